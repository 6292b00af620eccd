//! What an access does to the rest of the chip.
//!
//! An effect is foreseen before its transfer: the shadow takes the result, as dirty. It is confirmed
//! once the transfer has arrived. So if it may or may not have happened, the repair brings about the
//! same result by plain writes.

use super::{
    slots::{Slots, common, slots},
    source::Tables,
    state::{State, UNKNOWN_PAGE},
};
use crate::tables::{Effect, Latch, Outcome, Place};

/// A read, or a write of the first `len` bytes of scratch.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub(crate) place: Place,
    pub(crate) is_read: bool,
    pub(crate) len: usize,
}

impl Access {
    pub(crate) fn read(place: Place) -> Self {
        Self { place, is_read: true, len: 0 }
    }

    pub(crate) fn write(place: Place, len: usize) -> Self {
        Self { place, is_read: false, len }
    }
}

/// The slots of each register that takes a copy of `len` bytes.
fn copies(slot: u16, count: u16, stride: u16, len: usize) -> impl Iterator<Item = Slots> {
    let starts = (0..usize::from(count)).map(move |i| usize::from(slot) + i * usize::from(stride));
    starts.map(move |start| start..start + len)
}

impl<T: Tables> State<T> {
    /// Whether an access has this effect by the time that the first `sent` of its bytes have arrived.
    fn causes(&self, access: Access, effect: &Effect, sent: usize) -> bool {
        let data = self.bytes(self.scratch()).iter().take(sent);
        let is_set = || effect.mask.iter().zip(data).any(|(mask, byte)| mask & byte != 0);
        (effect.place, effect.on_read) == (access.place, access.is_read)
            && (effect.mask.is_empty() || is_set())
    }

    /// Whether any read of this place, or any write to it, resets the chip.
    #[inline]
    pub(crate) fn always_resets(&self, place: Place, is_read: bool) -> bool {
        self.map().effects.iter().any(|effect| {
            matches!(effect.outcome, Outcome::Reset)
                && (effect.place, effect.on_read) == (place, is_read)
                && effect.mask.is_empty()
        })
    }

    /// Whether a latch commits `own`, the slots of the register at `place`, or what that is copied to.
    pub(crate) fn commits(&self, latch: &Latch, place: Place, own: &Slots) -> bool {
        let is_committed =
            |range: &Slots| latch.commits.iter().any(|all| !common(&slots(all), range).is_empty());
        is_committed(own)
            || self.map().effects.iter().any(|effect| match effect.outcome {
                Outcome::Copy { slot, .. } => {
                    effect.place == place && is_committed(&slots(&(slot..slot + 1)))
                }
                _ => false,
            })
    }

    pub(crate) fn foresee(&mut self, access: Access) {
        for effect in self.map().effects {
            match effect.outcome {
                Outcome::Sleep => {}
                _ if !self.causes(access, effect, usize::MAX) => {}
                Outcome::Reset => self.restore(self.all()),
                Outcome::Clear(ref range) => self.restore(slots(range)),
                Outcome::Copy { slot, count, stride } => {
                    for copy in copies(slot, count, stride, access.len) {
                        copy.zip(self.scratch()).for_each(|(to, from)| self.force(to, 0xFF, self.byte(from)));
                    }
                }
            }
        }
    }

    /// Comes just before the transfer that ends with byte `sent`, since the chip may sleep even if that seems to fail.
    pub(crate) fn foresee_sleep(&mut self, access: Access, sent: usize) {
        let sleeps =
            |effect: &Effect| matches!(effect.outcome, Outcome::Sleep) && self.causes(access, effect, sent);
        if self.map().sleeps && self.map().effects.iter().any(sleeps) {
            self.asleep = true;
        }
    }

    pub(crate) fn confirm(&mut self, access: Access) {
        for effect in self.map().effects {
            match effect.outcome {
                Outcome::Sleep => {}
                _ if !self.causes(access, effect, usize::MAX) => {}
                Outcome::Reset => {
                    self.page = UNKNOWN_PAGE;
                    self.mark(self.all(), false);
                    self.map().mode.iter().for_each(|range| self.mark(slots(range), true));
                }
                Outcome::Clear(ref range) => self.mark(slots(range), false),
                Outcome::Copy { slot, count, stride } => {
                    copies(slot, count, stride, access.len).for_each(|copy| self.mark_sent(copy));
                    for latch in self.map().latches {
                        if self.commits(latch, access.place, &(0..0)) {
                            self.mark(slots(&latch.slots), true);
                        }
                    }
                }
            }
        }
    }
}
