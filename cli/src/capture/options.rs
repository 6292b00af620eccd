//! How to read a capture.

use regloom_model::{Chip, Increment};

/// Settles what a capture's text leaves open.
#[derive(clap::Args, Clone, Copy)]
#[group(id = "capture_options")]
#[command(next_help_heading = "Reading the capture")]
pub struct Options {
    /// I2C addresses include the read/write bit [default: once one is above 0x7F]
    #[arg(long)]
    pub(super) eight_bit_addresses: bool,
    /// In a Saleae export without packet IDs, bytes further apart than this are in two transfers
    #[arg(long, value_name = "MICROSECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) gap: Option<u32>,
    /// What the unlabelled lines of sigrok-cli's SPI decoder hold [default: inferred]
    #[arg(long, value_enum, value_name = "WIRES")]
    pub(super) spi_lines: Option<Wires>,
    /// The mask and the value of the fixed bits that start each of the chip's SPI transfers, if any is 1.
    #[arg(skip)]
    pub(super) spi_header: Option<(u8, u8)>,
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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Wires {
    /// One line for each transfer
    Mosi,
    /// Two lines for each transfer, MISO first
    Both,
}
