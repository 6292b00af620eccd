//! What every driver does, for one memory map and one bus. Only `io` touches the bus.

mod budget;
mod effects;
mod frame;
pub(crate) mod io;
pub(crate) mod memory;
mod plan;
pub(crate) mod script;
pub(crate) mod split;
pub(crate) mod state;

use core::ops::Range;
use state::State;

/// A range of the shadow.
pub(crate) type Slots = Range<usize>;

/// A range from a table.
#[inline(always)]
pub(crate) const fn slots(range: &Range<u16>) -> Slots {
    range.start as usize..range.end as usize
}

/// The slots that are in both.
#[inline(always)]
pub(crate) fn common(a: &Slots, b: &Slots) -> Slots {
    a.start.max(b.start)..a.end.min(b.end)
}

/// A driver without its part, so that the parts of a family share their machine code.
// Small fields first: a Cortex-M0 reaches them with short offsets.
#[repr(C)]
pub(crate) struct Engine<M: crate::traits::MemoryMap, B> {
    pub(crate) bus: B,
    pub(crate) state: State<M>,
}
