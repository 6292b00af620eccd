//! `regloom import`.

use crate::{
    console::{self, Failure},
    import::{self, Options},
};
use regloom_model::{number, pipeline};
use std::path::PathBuf;

/// Print a device-driver 1.x manifest, in YAML, JSON or TOML, as a description
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  regloom import device.yaml --chip MyChip --i2c 0x34 > mychip.yaml\n  \
    regloom import device.yaml --chip MyChip > mychip.yaml")]
pub struct Args {
    /// The manifest
    file: PathBuf,
    /// The name of the chip, which names its crate and its driver
    #[arg(long, value_name = "NAME", value_parser = chip_name)]
    chip: String,
    /// The chip's 7-bit I2C address. Without it, the driver takes a transport that you implement
    #[arg(long, value_name = "ADDRESS", value_parser = i2c_address)]
    i2c: Option<u8>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let options = Options { chip: &args.chip, i2c: args.i2c };
    let imported = import::import(&args.file.display().to_string(), &pipeline::read(&args.file)?, options)?;
    console::report(&imported.warnings);
    console::print(imported.text)
}

fn chip_name(name: &str) -> Result<String, &'static str> {
    if import::is_chip_name(name) {
        Ok(name.trim().to_owned())
    } else {
        Err("use ASCII letters, digits, `-` and `_`, and no name that a driver needs, such as `Address`")
    }
}

fn i2c_address(text: &str) -> Result<u8, String> {
    match number::integer(text).map_err(|error| format!("{}; {}", error.message, error.help))? {
        address @ 0..=0x7F => Ok(address as u8),
        address @ 0x80..=0xFF => Err(format!(
            "0x{address:02X} is an 8-bit I2C address, with the read/write bit; write the 7-bit address, 0x{:02X}",
            address >> 1
        )),
        _ => Err("an I2C address lies between 0x00 and 0x7F".into()),
    }
}
