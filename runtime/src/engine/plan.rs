//! Which bytes go next. The plan follows from the dirty bits alone, so a fault cannot upset it.

use super::{
    Engine, Slots, common,
    frame::{Burst, Reach},
    memory::{self, Storage},
    slots,
    state::State,
};
use crate::{
    Bus,
    tables::{Flip, Place},
    traits::MemoryMap,
};
use core::ops::Range;

impl<M: MemoryMap, B: Bus> Engine<M, B> {
    /// The next burst among the dirty slots of `window`, starting on the selected page. A latch or
    /// the flip waits while anything that it shows is dirty in `scope`, which holds the window.
    #[inline(always)]
    pub(crate) fn plan(&mut self, window: Slots, scope: &Slots) -> Option<Burst> {
        self.plan_from(self.page_start(), window, scope)
    }

    /// The first slot of the selected page. Going round from there selects each other page once.
    #[inline(always)]
    pub(super) fn page_start(&self) -> usize {
        let runs = if Self::SELECTS_PAGES { M::MAP.runs } else { &[] };
        if runs.len() > 8 {
            let first = runs.get(runs.partition_point(|run| run.page < self.state.page));
            return first.map_or(0, |run| run.slot.into());
        }
        runs.iter().rfold(0, |start, run| if run.page == self.state.page { run.slot.into() } else { start })
    }

    #[inline(always)]
    pub(super) fn plan_from(&mut self, from: usize, window: Slots, scope: &Slots) -> Option<Burst> {
        let (start, bound) = self.pick(from, &window, scope)?;
        let run = State::<M>::run_of(start);
        let mut bound = bound.min(run.end.into());
        for latch in M::MAP.latches {
            let own = slots(&latch.slots);
            if self.any_dirty_in(latch.commits, &(start..bound)) {
                self.state.mark(own.clone(), true);
            }
            // A burst may end in its latch only if it carries everything that the latch waits for.
            let is_early = [scope.start..start, own.end..scope.end]
                .iter()
                .any(|rest| self.any_dirty_in(latch.commits, rest));
            if own.start > start && is_early {
                bound = bound.min(own.start);
            }
        }
        if let Some(flip) = self.waiting_flip(scope).filter(|flip| usize::from(flip.register.start) > start) {
            bound = bound.min(flip.register.start.into());
        }

        let mut end = match self.reach() {
            Reach::Address => State::<M>::address_end(start),
            Reach::Register => State::<M>::register_end(start),
            Reach::Any => self.join(start, bound),
        };
        if let Some(split) = self.state.splitter {
            end = split(&self.state, start..end, self.overhead());
        }
        let offset = (start - usize::from(run.slot)).checked_div(State::<M>::size_in(run)).unwrap_or(0);
        Some(Self::burst(Place::new(run.page, run.address.wrapping_add(offset as u32)), start..end))
    }

    pub(super) fn burst(place: Place, slots: Slots) -> Burst {
        Burst { increments: slots.end > State::<M>::address_end(slots.start), ..Burst::new(place, slots) }
    }

    /// The slot to start at, and the slot that the burst must not reach.
    #[inline(always)]
    fn pick(&self, from: usize, window: &Slots, scope: &Slots) -> Option<(usize, usize)> {
        for first in M::MAP.firsts.iter().map(|first| common(&slots(first), window)) {
            let start = self.state.find(first.clone(), true);
            if start < first.end {
                return Some((start, if M::MAP.firsts.len() > 1 { first.end } else { window.end }));
            }
        }

        let mut start = self.next_ready(from.max(window.start), window, scope);
        if start >= window.end {
            start = self.next_ready(window.start, window, scope);
        }
        (start < window.end).then_some((start, window.end))
    }

    /// The first dirty slot from `from` on that waits for nothing, or else the window's end.
    #[inline(always)]
    fn next_ready(&self, mut from: usize, window: &Slots, scope: &Slots) -> usize {
        loop {
            let start = self.state.find(from..window.end, true);
            let latches = M::MAP.latches.iter().filter(|latch| slots(&latch.slots).contains(&start));
            let latch = latches.into_iter().find(|latch| self.any_dirty_in(latch.commits, scope));
            let page =
                self.waiting_flip(scope).map(|flip| &flip.page).filter(|page| slots(page).contains(&start));
            match latch.map(|latch| &latch.slots).or(page) {
                Some(waiting) if start < window.end => from = waiting.end.into(),
                _ => return start,
            }
        }
    }

    /// The flip, if it is dirty and so is a frame. A chip in shutdown shows neither.
    #[inline(always)]
    fn waiting_flip(&self, scope: &Slots) -> Option<&'static Flip> {
        M::MAP.flip.as_ref().filter(|flip| {
            self.state.any_dirty(slots(&flip.register))
                && self.any_dirty_in(flip.frames, scope)
                && (M::MAP.running.is_none() || !self.state.is_shut_down())
        })
    }

    fn any_dirty_in(&self, ranges: &[Range<u16>], scope: &Slots) -> bool {
        ranges.iter().any(|range| self.state.any_dirty(common(&slots(range), scope)))
    }

    /// Where a burst ends if it crosses each gap that costs no more than a new transfer.
    #[inline(always)]
    fn join(&self, start: usize, bound: usize) -> usize {
        let mut next = start;
        loop {
            let end = self.state.find(next..bound, false);
            let reach = bound.min(end + self.overhead() + 1);
            next = self.state.find(end..reach, true);
            let is_barred = || {
                M::MAP.barriers.iter().any(|barrier| !common(&slots(barrier), &(end..next)).is_empty())
                    || memory::any(self.state.memory.unknown(), end..next)
            };
            if next >= reach || is_barred() {
                return end;
            }
        }
    }

    /// What a transfer costs beyond its data.
    #[inline(always)]
    fn overhead(&self) -> usize {
        Self::WIRE_OVERHEAD + usize::from(self.state.transfer_cost)
    }
}
