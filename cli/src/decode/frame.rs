//! Takes a transfer apart into page, register address and data.

use crate::transfer::{Bus, Transfer};
use regloom_model::{Chip, Increment};

pub struct Frame<'a> {
    transfer: &'a Transfer,
    /// From an SPI header.
    pub page: Option<u8>,
    pub address: u32,
    /// The first byte asks for auto-increment.
    pub is_flagged: bool,
    is_spi_read: bool,
    /// Bytes up to the end of the register address.
    head: usize,
    dummy_bytes: usize,
}

/// The data of a read.
pub enum Reply<'a> {
    Bytes(&'a [u8]),
    /// So many bytes, on a wire that was not captured.
    Unseen(usize),
}

pub enum Flaw {
    /// The transfer ends inside the register address.
    Short,
    /// The first SPI byte is not one that the chip takes.
    Header(u8),
}

impl<'a> Frame<'a> {
    pub fn parse(chip: &Chip, transfer: &'a Transfer) -> Result<Self, Flaw> {
        let bus = transfer.bus();
        let spi = chip.spi.as_ref().filter(|_| bus == Bus::Spi);
        let header = spi.and_then(|spi| spi.header);
        let (read_mask, write_mask) = spi.map_or((0, 0), |spi| (spi.read_mask, spi.write_mask));
        let flag = if let Increment::Flag(mask) = bus.increment(chip) { *mask } else { 0 };
        let flags = read_mask | write_mask | flag;

        let first = *transfer.sent.first().ok_or(Flaw::Short)?;
        let direction = first & (read_mask | write_mask);
        let is_foreign = header.is_some_and(|header| first & !(flags | header.page_mask) != header.pattern);
        if is_foreign || (direction != read_mask && direction != write_mask) {
            return Err(Flaw::Header(first));
        }
        let head = usize::from(header.is_some()) + chip.address_bytes;
        let mut address = transfer.sent.get(head - chip.address_bytes..head).ok_or(Flaw::Short)?.to_vec();
        if header.is_none() {
            address[0] &= !flags;
        }
        let page_mask = bus.page_mask(chip);
        Ok(Self {
            transfer,
            page: (page_mask != 0).then(|| (first & page_mask) >> page_mask.trailing_zeros()),
            address: address.iter().fold(0, |address, byte| address << 8 | u32::from(*byte)),
            is_flagged: first & flag != 0,
            is_spi_read: direction != write_mask,
            head,
            dummy_bytes: spi.map_or(0, |spi| spi.dummy_bytes),
        })
    }

    /// The data that is written, and the data that is read. On SPI only the description can part
    /// the two: `question` is the size of the command at this address, if it has a response.
    pub fn data(&self, question: Option<usize>) -> (&'a [u8], Reply<'a>) {
        let Transfer { sent, received, duplex, address, .. } = self.transfer;
        let rest = &sent[self.head..];
        if address.is_some() {
            return (rest, Reply::Bytes(received));
        }
        let Some(written) = question.or(self.is_spi_read.then_some(0)) else {
            return (rest, Reply::Bytes(&[]));
        };
        let start = self.head + written + if self.is_spi_read { self.dummy_bytes } else { 0 };
        let (first_received, total) =
            if *duplex { (0, sent.len()) } else { (sent.len(), sent.len() + received.len()) };
        let reply = match start.checked_sub(first_received).and_then(|start| received.get(start..)) {
            Some(bytes) => Reply::Bytes(bytes),
            None if total <= start => Reply::Bytes(&[]),
            None => Reply::Unseen(total - start),
        };
        (&rest[..written.min(rest.len())], reply)
    }
}
