//! A sequence's steps, as far as they concern the shadow.

use super::{Engine, Slots, effects::Access, slots, state::State};
use crate::{
    tables::{Bit, Step},
    traits::MemoryMap,
};

/// What a script is run for, which decides what it leaves owed if it stops at a check.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// `init`, which finds all of the shadow staged at its reset values.
    Init,
    Sequence,
    /// A phase of a scan, whose writes must be undone however it ends.
    Scan,
}

/// Steps in progress. `BASIC` leaves out the code for steps that most `init`s lack.
///
/// If it is dropped early, by a fault or with a future, the remaining steps up to the next check
/// are still applied to the shadow. So their values are owed to the chip, but their triggers are
/// not repeated. What follows a check that has not passed never happens.
pub(crate) struct Progress<'a, M: MemoryMap, B, const BASIC: bool> {
    pub(crate) engine: &'a mut Engine<M, B>,
    /// An earlier call left something owed.
    pub(crate) was_owed: bool,
    purpose: Purpose,
    steps: core::slice::Iter<'static, Step>,
    /// The step that is under way, and those after it.
    unfinished: &'static [Step],
}

impl<'a, M: MemoryMap, B, const BASIC: bool> Progress<'a, M, B, BASIC> {
    #[inline(always)]
    pub(crate) fn new(engine: &'a mut Engine<M, B>, steps: &'static [Step], purpose: Purpose) -> Self {
        let was_owed = core::mem::replace(&mut engine.state.owed, true);
        Self { engine, was_owed, purpose, steps: steps.iter(), unfinished: steps }
    }

    /// Applies the next step to the shadow, and gives it for whatever I/O it needs.
    #[inline(never)]
    pub(crate) fn next(&mut self) -> Option<&'static Step> {
        if !BASIC {
            self.unfinished = self.steps.as_slice();
        }
        let step = self.steps.next()?;
        let state = &mut self.engine.state;
        match *step {
            Step::Set { slot, count, stride, mask, value } => {
                for i in 0..usize::from(count) {
                    state.force(usize::from(slot) + i * usize::from(stride), mask, value);
                }
            }
            Step::Put(put) if !BASIC => {
                for (i, (mask, value)) in put.mask.iter().zip(put.value).enumerate() {
                    let kept = if put.slot == 0 { 0 } else { state.byte(usize::from(put.slot) + i) & !mask };
                    let at = State::<M>::SCRATCH.start + i;
                    state.bytes_mut(at..at + 1).fill(kept | value);
                }
                state.mark(written(step), true);
                state.foresee(Access { place: put.place, is_read: false, len: put.value.len() });
            }
            Step::Get(get) if !BASIC => state.foresee(Access { place: get.place, is_read: true, len: 0 }),
            Step::EndIfStopped if !BASIC && !state.is_set_to_run() => self.steps = [].iter(),
            _ => {}
        }
        Some(step)
    }

    /// Applies the steps `before` a check that has not passed, and leaves only those owed.
    fn stop_at(&mut self, before: &'static [Step], check: &Step) {
        self.steps = before.get(1..).unwrap_or_default().iter();
        while self.next().is_some() {}

        let state = &mut self.engine.state;
        let leaves_owed = |step: &Step| match step {
            Step::Send(_) | Step::Put(_) => true,
            Step::Get(get) => State::<M>::read_has_effect(get.place),
            Step::Repair => self.was_owed,
            _ => false,
        };
        match self.purpose {
            Purpose::Scan => {}
            Purpose::Sequence => state.owed = before.iter().any(leaves_owed) || leaves_owed(check),
            Purpose::Init => {
                // The flush that was to send the reset values comes after the check too.
                let is_withheld = |slot: &usize| !before.iter().any(|step| written(step).contains(slot));
                State::<M>::ALL.filter(is_withheld).for_each(|slot| state.mark(slot..slot + 1, false));
                state.owed = state.any_dirty(State::<M>::ALL);
            }
        }
    }
}

/// The slots that a step sends.
fn written(step: &Step) -> Slots {
    match step {
        Step::Send(window) => slots(window),
        Step::Put(put) if put.slot != 0 => put.slot.into()..usize::from(put.slot) + put.value.len(),
        _ => 0..0,
    }
}

impl<M: MemoryMap, B, const BASIC: bool> Drop for Progress<'_, M, B, BASIC> {
    #[inline(always)]
    fn drop(&mut self) {
        let check = if BASIC { None } else { self.unfinished.iter().position(Step::is_check) };
        match check.and_then(|index| self.unfinished.split_at_checked(index)) {
            Some((before, [check, ..])) => self.stop_at(before, check),
            _ => while self.next().is_some() {},
        }
    }
}

/// Software shutdown in the shadow, until it is dropped.
pub(crate) struct Pause<'a, M: MemoryMap, B> {
    pub(crate) engine: &'a mut Engine<M, B>,
    running: &'static Bit,
    register: Slots,
    before: u8,
}

impl<'a, M: MemoryMap, B> Pause<'a, M, B> {
    pub(crate) fn new(engine: &'a mut Engine<M, B>, running: &'static Bit, register: Slots) -> Self {
        let before = engine.state.byte(running.slot.into()) & running.mask;
        engine.state.stage(running.slot.into(), running.mask, running.value ^ running.mask);
        engine.state.mark(register.clone(), true);
        Self { engine, running, register, before }
    }
}

impl<M: MemoryMap, B> Drop for Pause<'_, M, B> {
    fn drop(&mut self) {
        self.engine.state.stage(self.running.slot.into(), self.running.mask, self.before);
        self.engine.state.mark(self.register.clone(), true);
    }
}
