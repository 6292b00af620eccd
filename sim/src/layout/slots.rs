//! Hands out the bytes of a chip's memory.

use std::collections::HashMap;

/// An index into a chip's memory.
pub type Slot = usize;

/// The slots that have been handed out.
#[derive(Default)]
pub struct Slots {
    /// The size of the memory so far.
    pub count: usize,
    places: HashMap<(Option<u8>, u32, usize, bool), Slot>,
}

impl Slots {
    /// A slot that nothing else has.
    pub fn private(&mut self) -> Slot {
        self.count += 1;
        self.count - 1
    }

    /// `lane` counts the bytes at one address. `read_side` is memory that writes there do not reach.
    pub fn shared(&mut self, page: Option<u8>, address: u32, lane: usize, read_side: bool) -> Slot {
        *self.places.entry((page, address, lane, read_side)).or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }
}
