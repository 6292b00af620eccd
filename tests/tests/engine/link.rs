//! The simulator as the bus of a driver whose tables are built at run time.

use embedded_hal::{
    i2c::I2c,
    spi::{Operation, SpiDevice},
};
use regloom::dynamic::{Kind, Link, Request};
use regloom_model::Chip;
use regloom_sim::{BusError, Sim};

pub struct Simulated {
    sim: Sim,
    /// `None` unless the chip has I2C.
    address: Option<u8>,
    has_spi: bool,
}

impl Simulated {
    pub fn new(chip: &Chip, sim: &Sim) -> Self {
        Self {
            sim: sim.clone(),
            address: chip.i2c.as_ref().map(|i2c| i2c.addresses[0].1),
            has_spi: chip.spi.is_some(),
        }
    }
}

impl Link for Simulated {
    type Error = BusError;

    fn kind(&self) -> Kind {
        match self.address {
            Some(_) => Kind::I2c,
            None if self.has_spi => Kind::Spi,
            None => Kind::Custom,
        }
    }

    fn transfer(&mut self, request: Request<'_>, reply: &mut [u8]) -> Result<(), BusError> {
        match (self.address, reply) {
            (Some(address), []) => self.sim.i2c().write(address, request.bytes),
            (Some(address), reply) => self.sim.i2c().write_read(address, request.bytes, reply),
            (None, reply) if self.has_spi => {
                self.sim.spi().transaction(&mut [Operation::Write(request.bytes), Operation::Read(reply)])
            }
            (None, []) => self.sim.write_at(request.address, request.bytes),
            (None, reply) => self.sim.read_at(request.address, reply),
        }
    }
}
