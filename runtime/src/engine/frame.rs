//! One transfer as bytes: its header, and the page selects before it.

use super::{
    Engine, Slots,
    memory::Storage,
    state::{State, UNKNOWN_PAGE, UNLOCKED},
};
use crate::{
    Bus,
    bus::{Kind, Request},
    tables::{Framing, GLOBAL, Increment, Place},
    traits::MemoryMap,
    value::get_bytes,
};
use core::marker::PhantomData;

/// Slots to send to an address.
pub(crate) struct Burst {
    pub(crate) place: Place,
    pub(crate) slots: Slots,
    /// The transfer goes on to further addresses.
    pub(crate) increments: bool,
    pub(crate) is_command: bool,
}

impl Burst {
    #[inline(always)]
    pub(crate) fn new(place: Place, slots: Slots) -> Self {
        Self { place, slots, increments: false, is_command: false }
    }
}

/// How far one transfer can go.
#[derive(PartialEq)]
pub(crate) enum Reach {
    Address,
    Register,
    Any,
}

impl<M: MemoryMap, B: Bus> Engine<M, B> {
    pub(crate) const FRAMING: &'static Framing = match B::KIND {
        Kind::I2c => &M::MAP.i2c,
        Kind::Spi => &M::MAP.spi,
        Kind::Custom => &Framing::NONE,
    };
    /// The bytes of a write before its data.
    pub(crate) const HEADER: usize =
        Self::FRAMING.header.is_some() as usize + Self::FRAMING.address_bytes as usize;
    /// The same on the wire, where I2C adds the chip's address.
    pub(crate) const WIRE_OVERHEAD: usize = Self::HEADER + matches!(B::KIND, Kind::I2c) as usize;
    pub(crate) const SELECTS_PAGES: bool = M::MAP.paging.is_some() && Self::FRAMING.page_shift.is_none();
    /// The bytes on the wire of a page select, with its key.
    pub(crate) const SELECT_COST: usize = match &M::MAP.paging {
        Some(paging) if Self::SELECTS_PAGES => (Self::WIRE_OVERHEAD + 1) << paging.unlock.is_some() as u8,
        _ => 0,
    };

    #[inline(always)]
    pub(crate) fn reach(&self) -> Reach {
        match &Self::FRAMING.increment {
            Increment::Always | Increment::Flag(_) => Reach::Any,
            Increment::When(switch) if self.state.is_certain(switch, true) => Reach::Any,
            Increment::WithinRegister => Reach::Register,
            Increment::Never | Increment::When(_) => Reach::Address,
        }
    }

    #[inline(always)]
    fn is_selected(&self, page: u16) -> bool {
        !Self::SELECTS_PAGES || page == self.state.page || (M::MAP.has_globals && page == GLOBAL)
    }

    /// The bytes on the wire that it takes to be on a page.
    pub(crate) fn select_cost(&self, page: u16) -> usize {
        if self.is_selected(page) { 0 } else { Self::SELECT_COST }
    }

    /// The next write that selecting a page takes, if any, and the state that it leads to.
    #[inline(always)]
    pub(crate) fn selection(&mut self, page: u16) -> Option<(Burst, u16)> {
        let paging = M::MAP.paging.as_ref().filter(|_| !self.is_selected(page))?;
        let (address, value, then) = match paging.unlock {
            Some((address, key)) if self.state.page != UNLOCKED => (address, key, UNLOCKED),
            _ => (paging.select, page as u8, page),
        };
        let slot = usize::from(M::MAP.select_slot);
        self.state.bytes_mut(slot..slot + 1).fill(value);
        Some((Burst::new(Place::new(GLOBAL, address), slot..slot + 1), then))
    }

    /// A write that does no harm on any page, and none if it is lost: the first of a page select,
    /// or else the running register as the shadow has it.
    #[inline(always)]
    pub(crate) fn nudge(&mut self) -> Option<Burst> {
        let (place, own) = M::MAP.nudge.as_ref()?;
        self.state.page = UNKNOWN_PAGE;
        if let Some((burst, _)) = self.selection(place.page) {
            return Some(burst);
        }
        let copy = State::<M>::SCRATCH.start..State::<M>::SCRATCH.start + own.len();
        for (to, from) in copy.clone().zip(super::slots(own)) {
            let byte = self.state.byte(from);
            self.state.bytes_mut(to..to + 1).fill(byte);
        }
        Some(Burst::new(*place, copy))
    }

    /// Puts the header in place. Until the transfer has arrived, the page is unknown.
    #[inline(always)]
    pub(crate) fn frame(&mut self, burst: &Burst, is_read: bool) -> Option<(Frame<'_, M, B>, &mut B)> {
        let framing = Self::FRAMING;
        let [a, b, c, d] = burst.place.address.to_be_bytes();
        let mut header: [u8; 5] = get_bytes(&[0, a, b, c, d], 5 - Self::HEADER);
        if let Some(pattern) = framing.header {
            header[0] = pattern | framing.page_shift.map_or(0, |shift| (burst.place.page as u8) << shift);
        }
        header[0] |= if is_read { framing.read } else { framing.write };
        if let (Increment::Flag(flag), true) = (&framing.increment, burst.increments) {
            header[0] |= flag;
        }

        self.state.page = UNKNOWN_PAGE;
        let bytes = self
            .state
            .memory
            .parts()
            .0
            .get_mut(burst.slots.start.wrapping_sub(Self::HEADER)..burst.slots.end)?;
        let mut frame = Frame { bytes, swapped: header, engine: PhantomData };
        frame.swap();
        Some((frame, &mut self.bus))
    }
}

/// A header that stands in the shadow, just before its data, so that a write needs no copy.
/// Dropping it, as a cancelled future does, puts back the bytes that it displaced.
pub(crate) struct Frame<'a, M: MemoryMap, B: Bus> {
    bytes: &'a mut [u8],
    swapped: [u8; 5],
    engine: PhantomData<fn() -> (M, B)>,
}

impl<M: MemoryMap, B: Bus> Frame<'_, M, B> {
    #[inline(always)]
    fn swap(&mut self) {
        if let (Some(own), Some(shadow)) =
            (self.swapped.get_mut(..Engine::<M, B>::HEADER), self.bytes.get_mut(..Engine::<M, B>::HEADER))
        {
            own.iter_mut().zip(shadow).for_each(|(own, shadow)| core::mem::swap(own, shadow));
        }
    }

    #[inline(always)]
    pub(crate) fn request(&self, burst: &Burst) -> Request<'_> {
        Request { bytes: self.bytes, address: burst.place.address, is_command: burst.is_command }
    }
}

impl<M: MemoryMap, B: Bus> Drop for Frame<'_, M, B> {
    #[inline(always)]
    fn drop(&mut self) {
        self.swap();
    }
}
