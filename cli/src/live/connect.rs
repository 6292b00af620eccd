//! The options that say where the chip is, and the link that they lead to.

use super::{
    link::{Link, OverI2c, OverSpi, Printer},
    note,
    session::Session,
};
use crate::{console::Failure, map, target::Target, transfer::Bus};
use regloom_model::{Bits, number::frequency};
use regloom_sim::Sim;
use std::path::{Path, PathBuf};

/// A command that flattens this makes `--device`, `--sim` or its own `--dry-run` required.
#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// A Linux device, such as /dev/i2c-1 or /dev/spidev0.0
    #[arg(long, value_name = "PATH", group = "chip_at", conflicts_with = "sim")]
    device: Option<PathBuf>,
    /// A simulated chip, just after power-up
    #[arg(long, group = "chip_at")]
    sim: bool,
    /// The clock of an SPI device [default: 1000000, or the chip's top speed if that is lower]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(1..))]
    spi_speed: Option<u32>,
    /// The most bytes that the adapter takes in one write or read, the I2C address byte aside
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u16).range(1..))]
    max_transfer: Option<u16>,
    /// Print each transfer on standard error
    #[arg(long)]
    trace: bool,
}

pub fn required() -> clap::ArgGroup {
    clap::ArgGroup::new("chip_at").required(true).multiple(true)
}

impl Options {
    /// Opens the device, unless `is_dry`, and says what was assumed. Nothing is sent yet.
    pub fn open<'a>(&self, target: &'a Target, is_dry: bool) -> Result<Session<'a>, Failure> {
        let mut assumed = target.assumptions();
        let bus = self.bus(target, &mut assumed)?;
        let address = match (target.address, target.straps()) {
            _ if bus == Bus::Spi => None,
            (None, [(name, address), _, ..]) => {
                assumed.push(format!("address 0x{address:02X}, {name} (--address)"));
                Some(*address)
            }
            (address, straps) => address.or(straps.first().map(|strap| strap.1)),
        };
        if !assumed.is_empty() {
            note(format!("assuming {}", assumed.join("; ")));
        }
        let link = match &self.device {
            _ if is_dry => None,
            Some(path) => Some(device(path, target, address, self.spi_speed(target, bus))?),
            None => Some(simulated(target, address).map_err(|error| Failure::new(error.to_string()))?),
        };
        let link = match link {
            Some(link) if !self.trace => link,
            link => Box::new(Printer { address, link }),
        };
        Ok(Session::new(target, bus, link, is_dry, self.max_transfer.map(usize::from)))
    }

    fn spi_speed(&self, target: &Target, bus: Bus) -> u32 {
        let top = target.chip.spi.as_ref().and_then(|spi| spi.max_speed).unwrap_or(u32::MAX);
        let speed = self.spi_speed.unwrap_or(top.min(1_000_000));
        if bus == Bus::Spi && speed > top {
            note(format!("{} is above the chip's top speed of {}", frequency(speed), frequency(top)));
        }
        speed
    }

    fn bus(&self, target: &Target, assumed: &mut Vec<String>) -> Result<Bus, Failure> {
        let name =
            self.device.as_ref().and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy();
        let named =
            [("i2c", Bus::I2c), ("spi", Bus::Spi)].into_iter().find(|(start, _)| name.starts_with(start));
        let bus = match (target.bus, named) {
            (Some(bus), Some((_, named))) if bus != named => {
                return Err(Failure::new(format!(
                    "{name} is an {named} device, but the options ask for {bus}"
                )));
            }
            (Some(bus), _) | (None, Some((_, bus))) => bus,
            (None, None) if !target.has(Bus::I2c) => Bus::Spi,
            (None, None) => {
                assumed.extend(target.has(Bus::Spi).then(|| "I2C (--bus)".to_owned()));
                Bus::I2c
            }
        };
        target.require(bus).map(|()| bus)
    }
}

#[cfg(all(target_os = "linux", feature = "linux"))]
fn device(path: &Path, target: &Target, address: Option<u8>, speed: u32) -> Result<Box<dyn Link>, Failure> {
    match address {
        Some(address) => super::linux::i2c(path, target, address),
        None => super::linux::spi(path, target, speed),
    }
}

#[cfg(not(all(target_os = "linux", feature = "linux")))]
fn device(path: &Path, _: &Target, _: Option<u8>, _: u32) -> Result<Box<dyn Link>, Failure> {
    Err(Failure::new(format!(
        "cannot open {}: this build has no Linux buses; use `--sim` or `--dry-run`",
        path.display()
    )))
}

fn simulated(target: &Target, address: Option<u8>) -> Result<Box<dyn Link>, regloom_sim::Error> {
    let chip = &target.chip;
    let sim = Sim::from_model(chip.clone()).with_part(&target.part.name)?;
    for setting in &chip.modes[target.mode].select {
        for element in
            map::elements(chip, setting.register).filter(|element| element.address == setting.address)
        {
            let bytes = sim.register_bytes(&element.name)?;
            let value = Bits::from_wire(&bytes, chip.byte_order).merged(&setting.mask, &setting.value);
            sim.set_register_bytes(&element.name, &value.to_wire(bytes.len(), chip.byte_order))?;
        }
    }
    let explain = Box::new(|error| Failure::new(format!("the simulated chip refused a transfer: {error}")));
    let delay = sim.delay();
    Ok(match address {
        Some(address) => Box::new(OverI2c { bus: sim.with_address(address).i2c(), address, delay, explain }),
        None => Box::new(OverSpi { bus: sim.spi(), delay, explain }),
    })
}
