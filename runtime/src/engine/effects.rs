//! What an access does to the rest of the chip.
//!
//! An effect is *foreseen* before its transfer: the shadow takes the result, as dirty. It is
//! *confirmed* once the transfer has arrived. So if it may or may not have happened, the next
//! flush brings about the same result by plain writes.

use super::{
    Slots, common, slots,
    state::{State, UNKNOWN_PAGE},
};
use crate::{
    tables::{Effect, Latch, Outcome, Place},
    traits::MemoryMap,
};

/// A read, or a write of the first `len` bytes of scratch.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub(crate) place: Place,
    pub(crate) is_read: bool,
    pub(crate) len: usize,
}

impl<M: MemoryMap> State<M> {
    fn causes(&self, access: Access, effect: &Effect) -> bool {
        let is_set =
            || effect.mask.iter().zip(self.bytes(Self::SCRATCH)).any(|(mask, byte)| mask & byte != 0);
        (effect.place, effect.on_read) == (access.place, access.is_read)
            && (effect.mask.is_empty() || is_set())
    }

    fn copies(slot: u16, count: u16, stride: u16, len: usize) -> impl Iterator<Item = Slots> {
        (0..usize::from(count))
            .map(move |i| usize::from(slot) + i * usize::from(stride))
            .map(move |start| start..start + len)
    }

    /// Whether reading this place changes what the shadow holds.
    pub(crate) fn read_has_effect(place: Place) -> bool {
        M::MAP.effects.iter().any(|effect| effect.on_read && effect.place == place)
    }

    /// Whether a latch commits `own`, the slots of the register at `place`, or what that is copied to.
    pub(crate) fn commits(latch: &Latch, place: Place, own: &Slots) -> bool {
        let is_committed =
            |range: &Slots| latch.commits.iter().any(|all| !common(&slots(all), range).is_empty());
        is_committed(own)
            || M::MAP.effects.iter().any(|effect| match effect.outcome {
                Outcome::Copy { slot, .. } => {
                    effect.place == place && is_committed(&slots(&(slot..slot + 1)))
                }
                _ => false,
            })
    }

    pub(crate) fn foresee(&mut self, access: Access) {
        for effect in M::MAP.effects {
            match effect.outcome {
                _ if !self.causes(access, effect) => {}
                Outcome::Reset => self.restore(Self::ALL),
                Outcome::Clear(ref range) => self.restore(slots(range)),
                Outcome::Copy { slot, count, stride } => {
                    for (to, from) in
                        Self::copies(slot, count, stride, access.len).flat_map(|copy| copy.zip(Self::SCRATCH))
                    {
                        self.force(to, 0xFF, self.byte(from));
                    }
                }
                Outcome::Sleep => {}
            }
        }
    }

    /// Comes just before the transfer, since the chip may sleep even if that seems to fail.
    pub(crate) fn foresee_sleep(&mut self, access: Access) {
        self.asleep |= M::MAP
            .effects
            .iter()
            .any(|effect| matches!(effect.outcome, Outcome::Sleep) && self.causes(access, effect));
    }

    pub(crate) fn confirm(&mut self, access: Access) {
        for effect in M::MAP.effects {
            match effect.outcome {
                _ if !self.causes(access, effect) => {}
                Outcome::Reset => {
                    self.page = UNKNOWN_PAGE;
                    self.mark(Self::ALL, false);
                    M::MAP.mode.iter().for_each(|range| self.mark(slots(range), true));
                }
                Outcome::Clear(ref range) => self.mark(slots(range), false),
                Outcome::Copy { slot, count, stride } => {
                    Self::copies(slot, count, stride, access.len).for_each(|copy| self.mark(copy, false));
                    for latch in
                        M::MAP.latches.iter().filter(|latch| Self::commits(latch, access.place, &(0..0)))
                    {
                        self.mark(slots(&latch.slots), true);
                    }
                }
                Outcome::Sleep => {}
            }
        }
    }
}
