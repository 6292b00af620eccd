//! A snapshot of a chip's contents.

use crate::{
    Sim,
    layout::{Listing, Slot},
};
use std::{fmt, sync::Arc};

/// Every register, and every plane of the current mode: what was written, and what is in effect.
///
/// The selected page and its lock are no part of it. `Debug` gives a line to each register, and to each
/// 16 bytes of a plane.
#[derive(Clone, PartialEq, Eq)]
pub struct Memory {
    written: Vec<u8>,
    effective: Vec<u8>,
    listing: Arc<Listing>,
}

impl Sim {
    /// A snapshot of the chip's contents, to compare with another.
    pub fn memory(&self) -> Memory {
        self.with(|chip| {
            let listing = chip.layout.listings[chip.state.mode].clone();
            let copy =
                |memory: &[u8]| listing.iter().flat_map(|line| &line.1).map(|slot| memory[*slot]).collect();
            Memory { written: copy(&chip.state.written), effective: copy(&chip.state.effective), listing }
        })
    }
}

impl Memory {
    /// The lines that only one of the two snapshots has: this one's after `-`, the other's after `+`.
    /// It is empty if they are equal.
    pub fn diff(&self, other: &Self) -> String {
        let (ours, theirs) = (self.lines(), other.lines());
        let only = |mark: char, lines: &[String], others: &[String]| -> String {
            let others: std::collections::HashSet<_> = others.iter().collect();
            lines
                .iter()
                .filter(|line| !others.contains(line))
                .map(|line| format!("{mark} {line}\n"))
                .collect()
        };
        only('-', &ours, &theirs) + &only('+', &theirs, &ours)
    }

    fn lines(&self) -> Vec<String> {
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!(" {byte:02X}")).collect::<String>();
        let mut end = 0;
        let line = |(label, slots): &(String, Vec<Slot>)| {
            let bytes = end..end + slots.len();
            end = bytes.end;
            match (&self.written[bytes.clone()], &self.effective[bytes]) {
                (written, effective) if written == effective => format!("{label}:{}", hex(written)),
                (written, effective) => format!("{label}:{} (in effect:{})", hex(written), hex(effective)),
            }
        };
        self.listing.iter().map(line).collect()
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Memory {\n")?;
        self.lines().iter().try_for_each(|line| writeln!(f, "    {line}"))?;
        f.write_str("}")
    }
}
