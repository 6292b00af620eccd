//! Ranges of the shadow.

use core::ops::Range;

/// A range of the shadow.
pub(crate) type Slots = Range<usize>;

/// A range from a table.
pub(crate) const fn slots(range: &Range<u16>) -> Slots {
    range.start as usize..range.end as usize
}

/// The slots that are in both.
pub(crate) fn common(a: &Slots, b: &Slots) -> Slots {
    a.start.max(b.start)..a.end.min(b.end)
}
