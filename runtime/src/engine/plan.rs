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
    tables::{Latch, Place},
    traits::MemoryMap,
};

impl<M: MemoryMap, B: Bus> Engine<M, B> {
    /// The next burst among the dirty slots of `window`, starting on the selected page.
    #[inline(always)]
    pub(crate) fn plan(&mut self, window: Slots) -> Option<Burst> {
        self.plan_from(self.page_start(), window, true)
    }

    /// The first slot of the selected page. Going round from there selects each other page once.
    #[inline(always)]
    fn page_start(&self) -> usize {
        let runs = if Self::SELECTS_PAGES { M::MAP.runs } else { &[] };
        if runs.len() > 8 {
            let first = runs.get(runs.partition_point(|run| run.page < self.state.page));
            return first.map_or(0, |run| run.slot.into());
        }
        runs.iter().rfold(0, |start, run| if run.page == self.state.page { run.slot.into() } else { start })
    }

    /// If `is_patient`, a latch waits until all that it commits is clean.
    #[inline(always)]
    fn plan_from(&mut self, from: usize, window: Slots, is_patient: bool) -> Option<Burst> {
        let (start, bound) = self.pick(from, &window, is_patient)?;
        let run = State::<M>::run_of(start);
        let mut bound = bound.min(run.end.into());
        for latch in M::MAP.latches {
            let own = slots(&latch.slots);
            if self.waits(latch, &(start..bound)) {
                self.state.mark(own.clone(), true);
            }
            // A burst may end in its latch only if it carries everything that the latch waits for.
            if own.start >= start
                && (self.waits(latch, &(window.start..start)) || self.waits(latch, &(own.end..window.end)))
            {
                bound = bound.min(if own.start == start { own.end } else { own.start });
            }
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

    fn burst(place: Place, slots: Slots) -> Burst {
        Burst { increments: slots.end > State::<M>::address_end(slots.start), ..Burst::new(place, slots) }
    }

    /// The slot to start at, and the slot that the burst must not reach.
    #[inline(always)]
    fn pick(&self, from: usize, window: &Slots, is_patient: bool) -> Option<(usize, usize)> {
        for first in M::MAP.firsts.iter().map(|first| common(&slots(first), window)) {
            let start = self.state.find(first.clone(), true);
            if start < first.end {
                return Some((start, if M::MAP.firsts.len() > 1 { first.end } else { window.end }));
            }
        }

        let mut start = self.next_ready(from.max(window.start), window, is_patient);
        if start >= window.end {
            start = self.next_ready(window.start, window, is_patient);
        }
        (start < window.end).then_some((start, window.end))
    }

    #[inline(always)]
    fn next_ready(&self, mut from: usize, window: &Slots, is_patient: bool) -> usize {
        loop {
            let start = self.state.find(from..window.end, true);
            let is_waiting = |latch: &&Latch| {
                is_patient && slots(&latch.slots).contains(&start) && self.waits(latch, window)
            };
            match M::MAP.latches.iter().find(is_waiting) {
                Some(latch) if start < window.end => from = latch.slots.end.into(),
                _ => return start,
            }
        }
    }

    /// Whether anything that a latch commits is dirty in the range.
    fn waits(&self, latch: &Latch, range: &Slots) -> bool {
        latch.commits.iter().any(|committed| self.state.any_dirty(common(&slots(committed), range)))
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

    /// The next burst of a flush on a budget, which pays for it and for its page select.
    ///
    /// It goes on from where the last one ended, so every slot gets its turn however much is staged.
    pub(crate) fn plan_within(&mut self, budget: &mut usize, must_progress: bool) -> Option<Burst> {
        let is_resumed = self.state.cursor != 0;
        let from = if is_resumed { self.state.cursor.into() } else { self.page_start() };
        let Burst { place, slots: Slots { start, mut end }, .. } =
            self.plan_from(from, State::<M>::ALL, !is_resumed)?;

        let framing = self.select_cost(place.page) + Self::WIRE_OVERHEAD;
        let least = end.min(State::<M>::register_end(start));
        let room = budget.saturating_sub(framing);
        if least - start > room && !must_progress {
            return None;
        }
        if end - start > room {
            let is_end = |end: &usize| State::<M>::is_boundary(*end) && self.state.is_dirty(end - 1);
            end = (least..=start + room).rfind(is_end).unwrap_or(least);
        }
        *budget = room.saturating_sub(end - start);
        Some(Self::burst(place, start..end))
    }
}
