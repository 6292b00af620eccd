//! What the driver believes about the chip: the shadow, the page, and what is owed.

use super::{
    Slots, common,
    memory::{self, Storage},
    slots,
};
use crate::{
    Error,
    tables::{Bit, Place, Run},
    traits::MemoryMap,
    value::copy,
};

/// A value of `page` that no page has.
pub(crate) const UNKNOWN_PAGE: u16 = 0xFE00;
/// The same, after the unlock key has arrived.
pub(crate) const UNLOCKED: u16 = 0xFF00;

/// Ends a burst within a limit. It is a pointer so that firmware without a limit links none of it.
pub(crate) type Splitter<M> = fn(&State<M>, Slots, usize) -> usize;

#[repr(C)]
pub(crate) struct State<M: MemoryMap> {
    /// A call failed or was dropped, so the next one sends everything that is dirty.
    pub(crate) owed: bool,
    pub(crate) asleep: bool,
    /// The shadow has been given its reset values.
    pub(crate) is_loaded: bool,
    /// What a transfer costs the host, in bytes, beyond those on the wire.
    pub(crate) transfer_cost: u8,
    pub(crate) page: u16,
    /// Where a flush on a budget stopped, or 0.
    pub(crate) cursor: u16,
    /// The most data in one write, if there is a `splitter`.
    pub(crate) capacity: u16,
    /// How often flushes on a budget have gone round the shadow while a latch or the flip waited.
    pub(crate) laps: u8,
    pub(crate) splitter: Option<Splitter<M>>,
    pub(crate) memory: M::Storage,
}

impl<M: MemoryMap> State<M> {
    pub(crate) const ALL: Slots = slots(&M::MAP.slots);
    /// Where the data of a write that bypasses the shadow goes.
    pub(crate) const SCRATCH: Slots = M::MAP.select_slot as usize + 1..Self::ALL.start;
    pub(crate) const HAS_FOLLOWERS: bool = !M::MAP.latches.is_empty() || M::MAP.flip.is_some();

    /// All zeros. Loading the reset values here would have the compiler build the driver in a
    /// temporary and copy it, so the first call that needs them does that.
    #[inline(always)]
    pub(crate) fn zeroed() -> Self {
        let memory = M::Storage::zeroed();
        Self {
            owed: false,
            asleep: false,
            is_loaded: false,
            transfer_cost: 0,
            page: UNKNOWN_PAGE,
            cursor: 0,
            capacity: 0,
            laps: 0,
            splitter: None,
            memory,
        }
    }

    #[inline(always)]
    pub(crate) fn bytes(&self, range: Slots) -> &[u8] {
        self.memory.bytes().get(range).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn bytes_mut(&mut self, range: Slots) -> &mut [u8] {
        self.memory.parts().0.get_mut(range).unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn byte(&self, slot: usize) -> u8 {
        self.memory.bytes().get(slot).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn is_dirty(&self, slot: usize) -> bool {
        memory::is_set(self.memory.dirty(), slot)
    }

    /// The first slot in the range that is dirty, or clean; or else the range's end.
    #[inline(never)]
    pub(crate) fn find(&self, range: Slots, dirty: bool) -> usize {
        memory::find(self.memory.dirty(), range, dirty)
    }

    pub(crate) fn any_dirty(&self, range: Slots) -> bool {
        self.find(range.clone(), true) < range.end
    }

    #[inline(never)]
    pub(crate) fn mark(&mut self, range: Slots, dirty: bool) {
        memory::fill(self.memory.parts().1, range, dirty);
    }

    /// Sets bits of a slot, and marks it dirty if that may change the chip.
    #[inline(always)]
    pub(crate) fn stage(&mut self, slot: usize, mask: u8, value: u8) {
        let (bytes, dirty, unknown) = self.memory.parts();
        let Some(byte) = bytes.get_mut(slot) else { return };
        let new = (*byte & !mask) | value;
        if new != *byte || memory::is_set(unknown, slot) {
            *byte = new;
            memory::put(dirty, slot, true);
            memory::put(unknown, slot, false);
        }
    }

    /// Sets bits of a slot, and marks it dirty in any case.
    #[inline(always)]
    pub(crate) fn force(&mut self, slot: usize, mask: u8, value: u8) {
        let (bytes, _, unknown) = self.memory.parts();
        bytes.get_mut(slot).into_iter().for_each(|byte| *byte = (*byte & !mask) | value);
        memory::put(unknown, slot, false);
        self.mark(slot..slot + 1, true);
    }

    /// Stages a register: all of it is sent, or none.
    pub(crate) fn stage_register(&mut self, slot: usize, value: &[u8], forced: bool) {
        let range = slot..slot + value.len();
        if forced
            || !self.bytes(range.clone()).iter().eq(value)
            || memory::is_set(self.memory.unknown(), slot)
        {
            copy(self.bytes_mut(range.clone()), value);
            memory::fill(self.memory.parts().2, range.clone(), false);
            self.mark(range, true);
        }
    }

    /// Stages bytes that are each a register, gathering their dirty bits a word at a time.
    pub(crate) fn stage_bytes(&mut self, slot: usize, values: &[u8]) {
        let (bytes, dirty, unknown) = self.memory.parts();
        let Some(bytes) = bytes.get_mut(slot..slot + values.len()) else { return };
        let (mut bytes, mut values, mut at) = (bytes, values, slot);
        while let (Some(word), false) = (dirty.get_mut(at / 32), values.is_empty()) {
            let len = values.len().min(32 - at % 32);
            let (Some(own), Some(new)) = (bytes.split_at_mut_checked(len), values.split_at_checked(len))
            else {
                return;
            };
            *word |= replace_bytes(own.0, new.0) << (at % 32);
            (bytes, values, at) = (own.1, new.1, at + len);
        }
        if !unknown.is_empty() && memory::any(unknown, slot..at) {
            for slot in slot..at {
                self.stage(slot, 0, 0);
            }
        }
    }

    #[inline(always)]
    fn load_resets(&mut self, range: Slots) {
        self.bytes_mut(range.clone()).fill(0);
        for (filled, value) in M::MAP.resets {
            self.bytes_mut(common(&slots(filled), &range)).fill(*value);
        }
        for unknown in M::MAP.unknown {
            memory::fill(self.memory.parts().2, common(&slots(unknown), &range), true);
        }
    }

    /// Gives every slot its reset value, and forgets those that have none.
    #[inline(never)]
    pub(crate) fn reset(&mut self) {
        self.is_loaded = true;
        self.load_resets(Self::ALL);
    }

    /// Stages slots at their reset values.
    #[inline(always)]
    pub(crate) fn restore(&mut self, range: Slots) {
        if range == Self::ALL {
            self.reset()
        } else {
            self.load_resets(range.clone())
        }
        self.replay(range);
    }

    /// Marks every slot whose value is known as dirty.
    #[inline]
    pub(crate) fn replay(&mut self, range: Slots) {
        self.mark(range, true);
        let (_, dirty, unknown) = self.memory.parts();
        dirty.iter_mut().zip(unknown).for_each(|(dirty, unknown)| *dirty &= !*unknown);
    }

    /// How much of `wanted` data one transfer may carry; at least 1.
    pub(crate) fn room(&self, wanted: usize) -> usize {
        if self.splitter.is_some() { wanted.min(self.capacity.into()) } else { wanted }.max(1)
    }

    /// Whether the chip is known to have this bit, or known not to.
    pub(crate) fn is_certain(&self, bit: &Bit, holds: bool) -> bool {
        let slot = usize::from(bit.slot);
        let is_sure = !self.is_dirty(slot) && !memory::is_set(self.memory.unknown(), slot);
        is_sure && (self.byte(slot) & bit.mask == bit.value) == holds
    }

    /// Whether the chip runs once it has all of the shadow.
    pub(crate) fn is_set_to_run(&self) -> bool {
        M::MAP.running.as_ref().is_none_or(|bit| self.byte(bit.slot.into()) & bit.mask == bit.value)
    }

    /// Refuses a call that a sleeping chip would lose. It comes before the call changes anything.
    #[inline(always)]
    pub(crate) fn require_awake<E>(&self) -> Result<(), Error<E>> {
        if M::MAP.sleeps && self.asleep { Err(Error::Asleep) } else { Ok(()) }
    }

    /// The same, and refuses an access that `needs_shutdown`, unless the chip is stopped or that is owed.
    #[inline(always)]
    pub(crate) fn admit_access<E>(&self, needs_shutdown: bool) -> Result<(), Error<E>> {
        self.require_awake()?;
        let will_be_stopped = || self.is_shut_down() || (self.owed && !self.is_set_to_run());
        if needs_shutdown && !will_be_stopped() { Err(Error::NotInShutdown) } else { Ok(()) }
    }

    /// Refuses a flush while the chip sleeps, unless there is nothing to send.
    #[inline(always)]
    pub(crate) fn require_awake_to_flush<E>(&self) -> Result<(), Error<E>> {
        self.require_awake().or_else(|asleep| if self.any_dirty(Self::ALL) { Err(asleep) } else { Ok(()) })
    }

    /// Has the next flush on a budget start afresh.
    #[inline(always)]
    pub(crate) fn rewind(&mut self) {
        self.cursor = 0;
        if Self::HAS_FOLLOWERS {
            self.laps = 0;
        }
    }

    /// The registers that follow what they show: the latches and the flip.
    pub(crate) fn followers() -> impl Iterator<Item = Slots> {
        let latches = M::MAP.latches.iter().map(|latch| &latch.slots);
        latches.chain(M::MAP.flip.as_ref().map(|flip| &flip.register)).map(slots)
    }

    pub(crate) fn is_shut_down(&self) -> bool {
        M::MAP.running.as_ref().is_none_or(|running| self.is_certain(running, false))
    }

    /// The last run that `is_reached` holds for. It must hold for the first, and then stop holding.
    #[inline(always)]
    fn last_run(is_reached: impl Fn(&Run) -> bool) -> &'static Run {
        let runs = M::MAP.runs;
        let [first, ..] = runs else { return const { &Run::new(0, 0, 0..0, 1) } };
        if runs.len() > 8 {
            return runs.get(runs.partition_point(is_reached).wrapping_sub(1)).unwrap_or(first);
        }
        runs.iter().fold(first, |last, run| if is_reached(run) { run } else { last })
    }

    #[inline(always)]
    pub(crate) fn run_of(slot: usize) -> &'static Run {
        Self::last_run(|run| usize::from(run.slot) <= slot)
    }

    /// The bytes at each address of a run.
    #[inline(always)]
    pub(crate) fn size_in(run: &Run) -> usize {
        if M::MAP.per_byte || M::MAP.tails.is_empty() { 1 } else { run.size.max(1).into() }
    }

    /// The slot of a shadowed address.
    pub(crate) fn slot_of(place: Place) -> usize {
        let run = Self::last_run(|run| (run.page, run.address) <= (place.page, place.address));
        usize::from(run.slot) + place.address.wrapping_sub(run.address) as usize * Self::size_in(run)
    }

    /// Whether a register starts at this slot.
    #[inline(always)]
    pub(crate) fn is_boundary(slot: usize) -> bool {
        !memory::is_set(M::MAP.tails, slot)
    }

    /// Where the register that holds this slot ends.
    #[inline(always)]
    pub(crate) fn register_end(slot: usize) -> usize {
        let mut end = slot + 1;
        while !Self::is_boundary(end) {
            end += 1;
        }
        end
    }

    /// Where the address that starts at this slot ends: the least that one write can carry.
    #[inline(always)]
    pub(crate) fn address_end(slot: usize) -> usize {
        if M::MAP.per_byte { slot + 1 } else { Self::register_end(slot) }
    }
}

/// Copies up to 32 bytes, and gives a bit for each that changed. Out of line, it has all the registers.
#[inline(never)]
fn replace_bytes(bytes: &mut [u8], values: &[u8]) -> u32 {
    let mut changed = 0;
    for (byte, value) in bytes.iter_mut().zip(values).rev() {
        changed = (changed << 1) | u32::from(*byte != *value);
        *byte = *value;
    }
    changed
}
