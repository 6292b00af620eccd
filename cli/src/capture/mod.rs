//! Turns the text that an analyser or the simulator wrote into transfers, in bounded memory.

mod event;
mod i2c;
mod lines;
mod log;
mod row;
mod saleae_export;
mod saleae_table;
mod sigrok_i2c;
mod sigrok_line;
mod sigrok_spi;

pub use event::Event;

use crate::console::Failure;
use event::quoted;
use lines::{Line, Lines};
use regloom_model::{Chip, Increment};
use std::io::Read;

/// How far into a file the first line of a known form can be.
const PREAMBLE: usize = 200;

/// Settles what a capture's text leaves open.
#[derive(clap::Args, Clone, Copy)]
#[group(id = "capture_options")]
#[command(next_help_heading = "Reading the capture")]
pub struct Options {
    /// I2C addresses include the read/write bit [default: once one is above 0x7F]
    #[arg(long)]
    eight_bit_addresses: bool,
    /// In a Saleae export without packet IDs, bytes further apart than this are in two transfers
    #[arg(long, value_name = "MICROSECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    gap: Option<u32>,
    /// What the unlabelled lines of sigrok-cli's SPI decoder hold [default: inferred]
    #[arg(long, value_enum, value_name = "WIRES")]
    spi_lines: Option<sigrok_spi::Wires>,
    /// The mask and the value of the fixed bits that start each of the chip's SPI transfers, if any is 1.
    #[arg(skip)]
    spi_header: Option<(u8, u8)>,
}

impl Options {
    /// Adds what the description can settle.
    pub fn for_chip(self, chip: &Chip) -> Self {
        let spi_header = chip.spi.as_ref().and_then(|spi| {
            let header = spi.header.filter(|header| header.pattern != 0)?;
            let increment = if let Increment::Flag(flag) = spi.increment { flag } else { 0 };
            Some((!(spi.read_mask | spi.write_mask | increment | header.page_mask), header.pattern))
        });
        Self { spi_header, ..self }
    }
}

/// A reader of one form of capture. An error means that the rest cannot be read either.
trait Format {
    fn line(&mut self, line: &Line, out: &mut Vec<Event>) -> Result<(), String>;

    fn finish(&mut self, _out: &mut Vec<Event>) -> Result<(), String> {
        Ok(())
    }
}

/// Gives each event of the capture called `name` to `handle`.
pub fn read(
    name: &str,
    input: impl Read,
    options: Options,
    mut handle: impl FnMut(Event) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let fail = |why: String| Failure::new(format!("cannot read {name}: {why}"));
    let mut lines = Lines::new(input).map_err(|error| fail(error.to_string()))?;
    let mut events = Vec::new();
    let mut format = detect(&mut lines, options, &mut events).map_err(fail)?;
    loop {
        let line = lines.next().map_err(|error| fail(error.to_string()))?;
        let result = match &line {
            Some(line) => format.line(line, &mut events),
            None => format.finish(&mut events),
        };
        events.drain(..).try_for_each(&mut handle)?;
        result.map_err(fail)?;
        if line.is_none() {
            return Ok(());
        }
    }
}

/// Finds the first line of a known form, and leaves it to be read again.
fn detect(
    lines: &mut Lines<impl Read>,
    options: Options,
    events: &mut Vec<Event>,
) -> Result<Box<dyn Format>, String> {
    let mut first = None;
    while let Some(line) =
        lines.next().map_err(|error| error.to_string())?.filter(|_| events.len() < PREAMBLE)
    {
        let format = (log::detect(&line))
            .or_else(|| sigrok_i2c::detect(&line, options))
            .or_else(|| sigrok_spi::detect(&line, options))
            .or_else(|| saleae_table::detect(&line, options))
            .or_else(|| saleae_export::detect(&line, options));
        if let Some(format) = format {
            lines.put_back(line);
            return Ok(format);
        }
        if ["Packet ID", "start_time"].iter().any(|column| line.text.contains(column)) {
            return Err(format!(
                "line {}, {}, is the header of a Saleae export, but lacks a column that I2C needs: the address, the \
                 data, the direction or the ACK",
                line.number,
                quoted(&line.text)
            ));
        }
        events.push(line.unreadable("is not bus traffic"));
        first.get_or_insert(line);
    }
    Err(match first {
        None => "it is empty".to_owned(),
        Some(line) if line.text.contains(|c: char| c.is_control() && c != '\t') => {
            "it is not text; decode the waveform in the analyser's program, and export the result".to_owned()
        }
        Some(line) => format!(
            "line {}, {}, starts no known form of capture; `regloom decode --help` lists them",
            line.number,
            quoted(&line.text)
        ),
    })
}

/// Exactly two hex digits, so that a byte cut in half is not taken for a smaller one.
fn hex_byte(text: &str) -> Option<u8> {
    let is_hex = text.len() == 2 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(text, 16).ok().filter(|_| is_hex)
}
