//! A snapshot of a chip's contents.

use crate::{
    Sim,
    layout::{Layout, Slot, planes::PlaneMap},
};
use regloom_model::Kind;
use std::{fmt, sync::Arc};

/// The lines of a snapshot: a label, and the bytes that it stands for.
pub(crate) type Listing = Vec<(String, Vec<Slot>)>;

const BYTES_PER_LINE: usize = 16;

pub(crate) fn listing(layout: &Layout, map: &PlaneMap) -> Listing {
    let is_view = |slot: &Slot| [layout.select_view, layout.lock_view].contains(&Some(*slot));
    let mut lines = Listing::new();
    for (id, element) in layout.elements.iter().enumerate() {
        let register = layout.register(id);
        // What is only passed on to other registers is not state.
        let is_state =
            register.kind == Kind::Register && (register.copies_to.is_none() || register.access.readable());
        if is_state && !element.slots.iter().any(is_view) {
            lines.push((element.name.clone(), element.slots.clone()));
        }
    }
    for (id, plane) in layout.chip.planes.iter().enumerate() {
        let mut bytes: Vec<_> = map.all_cells(id).map(|cell| (cell.page, cell.address, cell.slot)).collect();
        bytes.sort_unstable();
        bytes.dedup();
        let runs = bytes.chunk_by(|a, b| a.0 == b.0 && b.1 - a.1 == 1);
        for line in runs.flat_map(|run| run.chunks(BYTES_PER_LINE)) {
            let label = format!("{} at {}", plane.field.name, layout.place(line[0].0, line[0].1));
            lines.push((label, line.iter().map(|byte| byte.2).collect()));
        }
    }
    lines
}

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
