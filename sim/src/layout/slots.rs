//! Hands out the bytes of a chip's memory.

use crate::wire::map;
use std::collections::HashMap;

/// An index into a chip's memory.
pub type Slot = usize;

/// The slots that have been handed out.
#[derive(Default)]
pub struct Slots {
    /// The size of the memory so far.
    pub count: usize,
    places: HashMap<(map::Slot, bool), Slot>,
}

impl Slots {
    /// A slot that nothing else has.
    pub fn private(&mut self) -> Slot {
        self.count += 1;
        self.count - 1
    }

    /// The slot of all that is at this byte of the chip.
    ///
    /// `read_side` is memory that writes there do not reach.
    pub fn shared(&mut self, byte: map::Slot, read_side: bool) -> Slot {
        *self.places.entry((byte, read_side)).or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }
}
