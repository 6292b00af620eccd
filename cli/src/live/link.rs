//! The way to a chip: an embedded-hal bus, or a printout of what would go over one.

use super::say;
use crate::{
    console::{self, Failure},
    transfer::hex,
};
use embedded_hal::{
    delay::DelayNs,
    i2c::I2c,
    spi::{Operation, SpiDevice},
};

pub trait Link {
    /// One transfer: `sent` as one buffer, then `received` unless it is empty.
    fn transfer(&mut self, sent: &[u8], received: &mut [u8]) -> Result<(), Failure>;

    fn wait(&mut self, micros: u32) -> Result<(), Failure>;
}

/// Turns a bus's error into words that say what to check.
pub type Explain<E> = Box<dyn Fn(E) -> Failure>;

pub struct OverI2c<B: I2c, D> {
    pub bus: B,
    pub address: u8,
    pub delay: D,
    pub explain: Explain<B::Error>,
}

pub struct OverSpi<B: SpiDevice, D> {
    pub bus: B,
    pub delay: D,
    pub explain: Explain<B::Error>,
}

impl<B: I2c, D: DelayNs> Link for OverI2c<B, D> {
    fn transfer(&mut self, sent: &[u8], received: &mut [u8]) -> Result<(), Failure> {
        match received {
            [] => self.bus.write(self.address, sent),
            _ => self.bus.write_read(self.address, sent, received),
        }
        .map_err(&self.explain)
    }

    fn wait(&mut self, micros: u32) -> Result<(), Failure> {
        self.delay.delay_us(micros);
        Ok(())
    }
}

impl<B: SpiDevice, D: DelayNs> Link for OverSpi<B, D> {
    fn transfer(&mut self, sent: &[u8], received: &mut [u8]) -> Result<(), Failure> {
        match received {
            [] => self.bus.write(sent),
            _ => self.bus.transaction(&mut [Operation::Write(sent), Operation::Read(received)]),
        }
        .map_err(&self.explain)
    }

    fn wait(&mut self, micros: u32) -> Result<(), Failure> {
        self.delay.delay_us(micros);
        Ok(())
    }
}

/// Prints the traffic in the form of the simulator's log, which `regloom decode` reads.
pub struct Printer {
    /// `None` on SPI.
    pub address: Option<u8>,
    /// Without a link this is a dry run, in which a read leaves its buffer as it is.
    pub link: Option<Box<dyn Link>>,
}

impl Printer {
    fn print(&self, line: String) -> Result<(), Failure> {
        if self.link.is_none() {
            return say(line);
        }
        console::note(line);
        Ok(())
    }
}

impl Link for Printer {
    fn transfer(&mut self, sent: &[u8], received: &mut [u8]) -> Result<(), Failure> {
        let result = self.link.as_mut().map_or(Ok(()), |link| link.transfer(sent, received));
        let bus = self.address.map_or_else(|| "spi".to_owned(), |address| format!("i2c {address:02X}"));
        let line = format!("{bus} w {}", hex(sent));
        self.print(match result {
            // A bus does not tell how much of a failed transfer arrived.
            Err(_) => {
                format!("{bus} {} # {}", if self.address.is_some() { "nack" } else { "error" }, hex(sent))
            }
            Ok(()) if received.is_empty() => line,
            Ok(()) if self.link.is_none() => format!("{line} r {} # assumed", hex(received)),
            Ok(()) => format!("{line} r {}", hex(received)),
        })?;
        result
    }

    fn wait(&mut self, micros: u32) -> Result<(), Failure> {
        self.print(format!("wait {micros}us"))?;
        self.link.as_mut().map_or(Ok(()), |link| link.wait(micros))
    }
}
