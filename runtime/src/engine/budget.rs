//! A flush that may send only so many bytes.
//!
//! Each call goes on from the cursor, where the last one stopped, so every slot gets its turn however
//! much is staged. A latch or the flip waits until all that it shows is sent. If the program draws
//! faster than that, it would wait for ever, so after a whole lap it goes at the end of the next call.

use super::{Engine, Slots, frame::Burst, state::State};
use crate::{Bus, traits::MemoryMap};

/// The cursor has passed every slot once it has come round this often.
const WHOLE_LAP: u8 = 2;

/// What is left of one call.
pub(crate) struct Budget {
    bytes: usize,
    /// Bytes kept back for the latches and the flip, if they are overdue; otherwise 0.
    reserve: usize,
    has_sent: bool,
    /// All but the reserve is spent.
    is_closing: bool,
}

impl<M: MemoryMap, B: Bus> Engine<M, B> {
    pub(crate) fn budget(&self, bytes: usize) -> Budget {
        let is_overdue = State::<M>::HAS_FOLLOWERS && self.state.laps >= WHOLE_LAP;
        let cost = |follower: Slots| Self::SELECT_COST + follower.len() * (Self::WIRE_OVERHEAD + 1);
        Budget {
            bytes,
            reserve: if is_overdue { State::<M>::followers().map(cost).sum() } else { 0 },
            has_sent: false,
            is_closing: false,
        }
    }

    /// The next burst that the budget pays for, with its page select.
    pub(crate) fn plan_within(&mut self, budget: &mut Budget) -> Option<Burst> {
        if !budget.is_closing {
            let cursor = usize::from(self.state.cursor);
            let from = if cursor == 0 { self.page_start() } else { cursor };
            let next = self.plan_from(from, State::<M>::ALL, &State::<M>::ALL)?;
            if let Some(burst) = self.afford(next, budget, budget.reserve) {
                if State::<M>::HAS_FOLLOWERS && burst.slots.start < cursor {
                    self.state.laps = self.state.laps.saturating_add(1);
                }
                self.state.cursor = burst.slots.end as u16;
                return Some(burst);
            }
        }
        budget.is_closing = true;
        let mut overdue = State::<M>::followers().filter(|_| budget.reserve > 0);
        let next = overdue.find_map(|own| self.plan_from(own.start, own.clone(), &own))?;
        self.afford(next, budget, 0)
    }

    /// As much of a burst as leaves `reserve` in the budget, in whole registers.
    fn afford(&self, burst: Burst, budget: &mut Budget, reserve: usize) -> Option<Burst> {
        let Slots { start, mut end } = burst.slots;
        let framing = self.select_cost(burst.place.page) + Self::WIRE_OVERHEAD;
        let room = budget.bytes.saturating_sub(framing + reserve);
        let register_end = State::<M>::register_end(start);
        let least = end.min(register_end);
        // A register that takes several transfers is not left half written between two calls.
        let later_pieces = (register_end - least) * (Self::WIRE_OVERHEAD + 1);
        let must_go = !State::<M>::is_boundary(start) || (!budget.has_sent && reserve == 0);
        if least - start + later_pieces > room && !must_go {
            return None;
        }
        if end - start > room {
            let is_end = |end: &usize| State::<M>::is_boundary(*end) && self.state.is_dirty(end - 1);
            end = (least..=start + room).rfind(is_end).unwrap_or(least);
        }
        budget.bytes = budget.bytes.saturating_sub(framing + (end - start));
        budget.has_sent = true;
        Some(Self::burst(burst.place, start..end))
    }

    /// Ends a call, and gives whether more remains.
    pub(crate) fn close_budget(&mut self) -> bool {
        if !State::<M>::followers().any(|follower| self.state.any_dirty(follower)) {
            self.state.laps = 0;
        }
        let remains = self.state.any_dirty(State::<M>::ALL);
        if !remains {
            self.state.rewind();
        }
        remains
    }
}
