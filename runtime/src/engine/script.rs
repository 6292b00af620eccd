//! A sequence's steps, as far as they concern the shadow.

use super::{Engine, Slots, effects::Access, state::State};
use crate::{
    tables::{Bit, Step},
    traits::MemoryMap,
};

/// Steps in progress. `BASIC` leaves out the code for steps that most `init`s lack.
///
/// If it is dropped early, by a fault or with a future, the remaining steps are still applied to
/// the shadow. So their values are owed to the chip, but their triggers are not repeated.
pub(crate) struct Progress<'a, M: MemoryMap, B, const BASIC: bool> {
    pub(crate) engine: &'a mut Engine<M, B>,
    pub(crate) steps: core::slice::Iter<'static, Step>,
}

impl<M: MemoryMap, B, const BASIC: bool> Progress<'_, M, B, BASIC> {
    /// Applies the next step to the shadow, and gives it for whatever I/O it needs.
    #[inline(never)]
    pub(crate) fn next(&mut self) -> Option<&'static Step> {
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
                if put.slot != 0 {
                    state.mark(put.slot.into()..usize::from(put.slot) + put.value.len(), true);
                }
                state.foresee(Access { place: put.place, is_read: false, len: put.value.len() });
            }
            Step::Get(get) if !BASIC => state.foresee(Access { place: get.place, is_read: true, len: 0 }),
            _ => {}
        }
        Some(step)
    }
}

impl<M: MemoryMap, B, const BASIC: bool> Drop for Progress<'_, M, B, BASIC> {
    #[inline(always)]
    fn drop(&mut self) {
        while self.next().is_some() {}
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
