//! The engine on tables that are built at run time, for Regloom's own tools and tests. It can change
//! in any release.
//!
//! Each call here is that of a generated driver, with the tables as arguments and values as the bytes
//! on the wire.

pub use crate::{
    bus::{Kind, Request},
    engine::{memory::Storage, planes::Site},
};

use crate::{
    Error,
    bus::{BlockingBus, Bus, sealed::Sealed},
    engine::{
        frame::Engine,
        io::blocking,
        jobs::{
            budget::Budget,
            cells::{OpenPlane, ReadCells},
            read::{Get, Read},
            streams::{Command, ReadFifo, WriteFifo},
            write::Write,
        },
        script::{Progress, Purpose},
        source::Tables,
        state::State,
    },
    tables::{Map, Needs, Place, PlaneMap, Script, Spec, Step},
    value::copy,
};
use core::marker::PhantomData;
use embedded_hal::delay::DelayNs;

/// A bus of any kind.
pub trait Link {
    /// Why a transfer can fail.
    type Error;
    /// Which of the chip's buses it is.
    fn kind(&self) -> Kind;
    /// One transfer: the request, and then a read of `reply` unless that is empty.
    fn transfer(&mut self, request: Request<'_>, reply: &mut [u8]) -> Result<(), Self::Error>;
}

struct Linked<L>(L);

impl<L> Sealed for Linked<L> {}

impl<L: Link> Bus for Linked<L> {
    type Inner = L;

    fn kind(&self) -> Kind {
        self.0.kind()
    }

    fn into_inner(self) -> L {
        self.0
    }
}

impl<L: Link> BlockingBus for Linked<L> {
    type Error = L::Error;

    fn write(&mut self, request: Request<'_>) -> Result<(), L::Error> {
        self.0.transfer(request, &mut [])
    }

    fn read(&mut self, request: Request<'_>, data: &mut [u8]) -> Result<(), L::Error> {
        self.0.transfer(request, data)
    }
}

struct Loaded<S>(&'static Map, PhantomData<S>);

impl<S: Storage> Tables for Loaded<S> {
    type Storage = S;

    fn map(&self) -> &'static Map {
        self.0
    }
}

type FullProgress<'a, S, L> = Progress<'a, Loaded<S>, Linked<L>, { Needs::Checks as u8 }>;
type Outcome<L> = Result<(), Error<<L as Link>::Error>>;

/// Why a script ended early.
#[derive(Debug)]
pub struct Stopped<E> {
    /// What went wrong.
    pub error: Error<E>,
    /// The index of the step.
    pub step: usize,
}

/// A driver whose shadow is in `S`.
pub struct Driver<S: Storage, L>(Engine<Loaded<S>, Linked<L>>);

/// What a generated driver does.
impl<S: Storage, L: Link> Driver<S, L> {
    /// `memory` is all zeros, and has a byte and both bits for each of the map's slots.
    pub fn new(map: &'static Map, memory: S, link: L) -> Self {
        let mut state = State::new(Loaded(map, PhantomData), memory);
        state.load();
        Self(Engine { bus: Linked(link), state })
    }

    /// The bus.
    pub fn link(&mut self) -> &mut L {
        &mut self.0.bus.0
    }

    /// See [`crate::Driver::with_max_transfer`].
    pub fn set_max_transfer(&mut self, bytes: usize) {
        self.0.limit_writes(bytes);
    }

    /// See [`crate::Driver::init`].
    pub fn init(&mut self, steps: &'static [Step], delay: &mut dyn DelayNs) -> Result<(), Stopped<L::Error>> {
        self.admit(steps)?;
        self.0.state.start_over();
        self.act(steps, Purpose::Init, delay)
    }

    /// See [`crate::Driver::resync`].
    pub fn resync(
        &mut self,
        steps: &'static [Step],
        delay: &mut dyn DelayNs,
    ) -> Result<(), Stopped<L::Error>> {
        self.0.state.owe_all();
        self.act(steps, Purpose::Sequence, delay)
    }

    /// See [`crate::Driver::run`].
    pub fn run(&mut self, steps: &'static [Step], delay: &mut dyn DelayNs) -> Result<(), Stopped<L::Error>> {
        self.admit(steps)?;
        self.act(steps, Purpose::Sequence, delay)
    }

    fn admit(&self, steps: &'static [Step]) -> Result<(), Stopped<L::Error>> {
        let admitted =
            if Script::new(steps).needs_chip_awake() { self.0.state.require_awake() } else { Ok(()) };
        admitted.map_err(|error| Stopped { error, step: 0 })
    }

    fn act(
        &mut self,
        steps: &'static [Step],
        purpose: Purpose,
        delay: &mut dyn DelayNs,
    ) -> Result<(), Stopped<L::Error>> {
        let mut progress = FullProgress::new(&mut self.0, steps, purpose);
        let outcome = blocking::act(&mut progress, delay);
        outcome.map_err(|error| Stopped { error, step: steps.len() - progress.unfinished.len() })
    }

    /// See [`crate::Driver::flush`].
    pub fn flush(&mut self) -> Outcome<L> {
        blocking::flush(&mut self.0)
    }

    /// See [`crate::Driver::flush_within`].
    pub fn flush_within(&mut self, budget: usize) -> Result<bool, Error<L::Error>> {
        blocking::write(&mut self.0, Budget::new(budget))?;
        Ok(self.0.state.any_dirty(self.0.state.all()))
    }

    /// See [`crate::Reg::shadow`]. `value` starts as idle.
    pub fn shadow(&self, place: Place, spec: &Spec, value: &mut [u8]) {
        self.0.state.recall(place, spec, value);
    }

    /// See [`crate::Reg::read`].
    pub fn read(&mut self, place: Place, spec: &Spec, data: &mut [u8]) -> Outcome<L> {
        blocking::read(&mut self.0, Read::new(place, spec, data))
    }

    /// See [`crate::Reg::write`]. All of `value` is sent.
    pub fn write(&mut self, place: Place, spec: &Spec, value: &[u8]) -> Outcome<L> {
        blocking::write(&mut self.0, Write::new(place, spec, value))
    }

    /// See [`crate::Reg::stage`].
    pub fn stage(&mut self, place: Place, spec: &Spec, value: &[u8]) {
        self.0.state.stage_register(place, spec, value);
    }

    /// See [`crate::Command::send_with`].
    pub fn command(&mut self, place: Place, data: &[u8], response: &mut [u8]) -> Outcome<L> {
        blocking::command(&mut self.0, Command::new(place, data, response))
    }

    /// See [`crate::Fifo::read`].
    pub fn read_fifo(&mut self, place: Place, data: &mut [u8]) -> Outcome<L> {
        blocking::read(&mut self.0, ReadFifo::new(place, data))
    }

    /// See [`crate::Fifo::write`].
    pub fn write_fifo(&mut self, place: Place, data: &[u8], splits: bool) -> Outcome<L> {
        blocking::write_fifo(&mut self.0, WriteFifo { place, data, splits })
    }

    /// See [`crate::PlaneAccess::set`].
    pub fn stage_led(&mut self, site: Site, code: u8) {
        self.0.state.stage_led(site, |_| code);
    }

    /// As [`crate::PlaneAccess::read_set`], but gives `sink` the code of each cell, with the index of its LED.
    pub fn read_leds(
        &mut self,
        plane: &'static PlaneMap,
        sites: &[Site],
        sink: impl FnMut(usize, u8),
    ) -> Outcome<L> {
        blocking::write(&mut self.0, OpenPlane(plane))?;
        let cells =
            sites.iter().enumerate().flat_map(|(index, site)| site.spots().map(move |spot| (index, spot)));
        blocking::fetch(&mut self.0, ReadCells::new(cells, sink))
    }

    /// As [`crate::PlaneAccess::read`], but gives all of the byte.
    pub fn read_plane_byte(&mut self, plane: &'static PlaneMap, place: Place) -> Result<u8, Error<L::Error>> {
        let mut byte = [0];
        blocking::write(&mut self.0, OpenPlane(plane))?;
        blocking::fetch(&mut self.0, Get::new(place, &[], &mut byte)).map(|()| byte[0])
    }
}

/// What a tool needs, as it meets a chip that something else has set up.
impl<S: Storage, L: Link> Driver<S, L> {
    /// Takes every slot as unknown. A write then goes even if it seems to change nothing, and no burst
    /// rewrites a byte in order to cross it.
    pub fn doubt_all(&mut self) {
        let state = &mut self.0.state;
        state.mark(state.all(), false);
        state.mark_unknown(state.all(), true);
    }

    /// Gives the shadow what `init` leaves in the chip, as unknown. It sends nothing.
    pub fn suppose_init(&mut self, steps: &'static [Step]) {
        let mut progress = FullProgress::new(&mut self.0, steps, Purpose::Init);
        while progress.apply_next().is_some() {}
        drop(progress);
        self.0.state.owed = false;
        self.doubt_all();
    }

    /// Gives the shadow a value for a shadowed place, which `is_known` to be the chip's or only supposed to be.
    pub fn suppose(&mut self, place: Place, value: &[u8], is_known: bool) {
        let state = &mut self.0.state;
        let slot = state.slot_of(place);
        copy(state.bytes_mut(slot..slot + value.len()), value);
        state.mark_unknown(slot..slot + value.len(), !is_known);
    }

    /// Whether the shadow has what the chip holds at a shadowed place.
    pub fn knows(&self, place: Place) -> bool {
        !self.0.state.is_unknown(self.0.state.slot_of(place))
    }
}
