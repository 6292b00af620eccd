//! Buses, and which addresses they can carry.

use super::Checker;
use crate::{
    description::{
        self as d,
        read::{At, Either},
        scalars::{Flag, Int},
    },
    diagnostic::Span,
    model::{Header, I2c, Increment, Spi},
    names,
};

/// What to do for a chip whose frames the format cannot describe.
pub(super) const NO_SHARED_BYTE: &str = "an address and data that share a byte are not supported on a bus, so leave \
    `buses` out and frame them in a `regloom::Transport`";

impl Checker<'_> {
    pub(super) fn buses(&mut self) {
        let (i2c, spi) =
            self.file.buses.as_ref().map_or((None, None), |buses| (buses.i2c.as_ref(), buses.spi.as_ref()));
        let is_stated = i2c.is_some() || spi.is_some();
        self.chip.address_bytes = match &self.file.address_width {
            None if is_stated => 1,
            None => 4,
            Some(width) if matches!(width.0, 8 | 16 | 24 | 32) => width.0 as usize / 8,
            Some(width) => {
                self.report
                    .error(width.span, format!("an address cannot be {} bits wide", width.0))
                    .help(format!("if it fills whole bytes with zeros or the bus's flag bits, write 8, 16, 24 or 32; {NO_SHARED_BYTE}"));
                4
            }
        };
        if self.report.lost(&["address_width"]) {
            self.chip.address_bytes = 4;
        }
        self.chip.i2c = i2c.map(|i2c| self.i2c(i2c));
        self.chip.spi = spi.map(|spi| self.spi(spi));
    }

    fn i2c(&mut self, i2c: &d::I2c) -> I2c {
        let straps = match &i2c.address.value {
            Either::Short(address) => {
                vec![("fixed", i2c.address.span, At { value: *address, span: i2c.address.span })]
            }
            Either::Long(straps) => {
                straps.0.iter().map(|(name, address)| (&***name, name.span, *address)).collect()
            }
        };
        if straps.is_empty() && self.report.is_complete(i2c.address.span) {
            self.report.error(i2c.address.span, "the chip has no I2C address").help("write `address: 0x50`");
        }
        self.distinct(&["Other"], straps.iter().map(|(name, span, _)| (*name, *span, names::pascal(name))));

        let mut addresses: Vec<(String, u8, Span)> = Vec::new();
        for (name, _, address) in straps {
            if (0x80..=0xFF).contains(&address.0) {
                self.report
                    .error(address.span, format!("0x{:02X} is an 8-bit I2C address", address.0))
                    .label("this includes the read/write bit")
                    .help(format!("write the 7-bit address, 0x{:02X}", address.0 >> 1));
            } else if let Some(value) = self.within(&address, "an I2C address", 0..=0x7F) {
                if let Some((other, _, span)) = addresses.iter().find(|other| other.1 == value) {
                    self.report
                        .error(address.span, format!("`{name}` and `{other}` have the same I2C address"))
                        .also(*span, "also used here")
                        .help("each strap gives an address of its own");
                } else {
                    addresses.push((name.to_owned(), value, address.span));
                }
            }
        }
        let addresses = addresses.into_iter().map(|(name, address, _)| (name, address)).collect();
        I2c {
            addresses,
            increment: self.increment(&i2c.auto_increment),
            max_speed: i2c.max_speed.map(|speed| speed.0),
        }
    }

    fn spi(&mut self, spi: &At<d::Spi>) -> Spi {
        let mut mask = |bit: &Option<At<Int>>| bit.as_ref().and_then(|bit| self.bit_mask(bit)).unwrap_or(0);
        let (read_mask, write_mask) = (mask(&spi.read_bit), mask(&spi.write_bit));
        let header = spi.header.as_ref().map(|header| {
            let page_mask = match header.page {
                Some(bits) if bits.lsb + bits.width <= 8 => (((1_u16 << bits.width) - 1) << bits.lsb) as u8,
                Some(bits) => {
                    self.report
                        .error(bits.span, "the page lies outside the header")
                        .help("the header is bits 7:0");
                    self.report.drop_key("spi");
                    0
                }
                None => 0,
            };
            Header {
                pattern: self.within_or(&header.pattern, "a header's pattern", 0..=0xFF, 0).unwrap_or(0),
                page_mask,
            }
        });
        let increment = self.increment(&spi.auto_increment);

        let Header { pattern, page_mask } = header.unwrap_or(Header { pattern: 0, page_mask: 0 });
        let parts = [read_mask, write_mask, flag_of(&increment), pattern, page_mask];
        if parts.iter().map(|part| part.count_ones()).sum::<u32>()
            != parts.iter().fold(0, |all, part| all | part).count_ones()
        {
            self.report
                .error(spi.span, "a bit of the first SPI byte has two meanings")
                .help("the read, write and increment bits, the pattern and the page must not overlap");
        }
        if spi.read_bit.is_none()
            && spi.write_bit.is_none()
            && self.is_readable()
            && self.report.is_complete(spi.span)
            && !self.report.lost(&["readable"])
        {
            self.report
                .error(spi.span, "nothing tells an SPI read from a write")
                .help("add `read_bit` or `write_bit`, or `readable: false` at the top if the chip cannot be read; for opcodes, leave `buses` out and use a `regloom::Transport`");
        }
        Spi {
            mode: self.within_or(&spi.mode, "an SPI mode", 0..=3, 0).unwrap_or(0),
            dummy_bytes: self
                .within_or(&spi.dummy_bytes, "the number of dummy bytes", 0..=16, 0)
                .unwrap_or(0),
            header,
            read_mask,
            write_mask,
            increment,
            max_speed: spi.max_speed.map(|speed| speed.0),
        }
    }

    fn bit_mask(&mut self, bit: &At<Int>) -> Option<u8> {
        self.within::<u8>(bit, "a bit of a byte", 0..=7).map(|bit| 1 << bit)
    }

    /// `when` names a register, so [`Self::power`] fills it in later.
    fn increment(&mut self, key: &Option<At<Either<Flag, d::Increment>>>) -> Increment {
        let Some(key) = key else { return Increment::Never };
        match &key.value {
            Either::Short(Flag(true)) => Increment::Always,
            Either::Short(Flag(false)) | Either::Long(d::Increment { bit: None, when: Some(_) }) => {
                Increment::Never
            }
            Either::Long(d::Increment { bit: Some(bit), when: None }) => {
                self.bit_mask(bit).map_or(Increment::Never, Increment::Flag)
            }
            Either::Long(_) if !self.report.is_complete(key.span) => Increment::Never,
            Either::Long(_) => {
                self.report
                    .error(key.span, "`auto_increment` needs one of `bit` and `when`")
                    .help("or write `true` or `false`");
                Increment::Never
            }
        }
    }

    pub(super) fn is_readable(&self) -> bool {
        self.file.readable.is_none_or(|readable| readable.0)
    }

    /// An address that the chip's buses can carry and that its page has.
    pub(super) fn address(&mut self, address: i128, page: Option<u8>, name: &str, span: Span) -> Option<u32> {
        let bits = self.chip.address_bytes * 8;
        let Some(address) = u32::try_from(address).ok().filter(|address| u64::from(*address) >> bits == 0)
        else {
            let sign = if address < 0 { "-" } else { "" };
            self.report
                .error(
                    span,
                    format!(
                        "`{name}` reaches address {sign}0x{:X}, which does not fit in {bits} bits",
                        address.unsigned_abs()
                    ),
                )
                .help(if address < 0 || bits == 32 {
                    "check the address, the count and the stride"
                } else {
                    "check the address, or state the chip's `address_width` at the top"
                });
            return None;
        };

        let i2c = self.chip.i2c.iter().map(|i2c| ("I2C", flag_of(&i2c.increment)));
        let spi = self.chip.spi.iter().map(|spi| {
            (
                "SPI",
                if spi.header.is_some() {
                    0
                } else {
                    spi.read_mask | spi.write_mask | flag_of(&spi.increment)
                },
            )
        });
        let clashes = |(bus, flags): (&'static str, u8)| (bus, (address >> (bits - 8)) as u8 & flags);
        let buses = i2c.chain(spi).map(clashes);
        if let Some((bus, clash)) = buses.clone().find(|(_, clash)| *clash != 0) {
            let help = match buses.clone().find(|(_, other)| *other != clash) {
                Some((other, _)) => format!(
                    "if {other} sends that bit as part of the address, keep it, and describe {bus} in a file of its own, \
                     without it; otherwise leave it out here"
                ),
                None => "give the address without the read, write and increment bits".to_owned(),
            };
            let address = self.chip.hex(address);
            self.report
                .error(span, format!("`{name}` reaches address {address}, which has a flag bit of {bus} set"))
                .help(help);
            return None;
        }

        if let Some(size) = page
            .and_then(|page| self.origins.page_sizes.get(&page))
            .filter(|size| u64::from(address) >= size.value)
        {
            self.report
                .error(
                    span,
                    format!("`{name}` reaches address {}, which is outside its page", self.chip.hex(address)),
                )
                .also(size.span, format!("the page ends at {}", self.chip.hex((size.value - 1) as u32)))
                .help("check the address and the strides");
            return None;
        }
        Some(address)
    }
}

fn flag_of(increment: &Increment) -> u8 {
    if let Increment::Flag(mask) = increment { *mask } else { 0 }
}
