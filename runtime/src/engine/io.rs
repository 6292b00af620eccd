//! The loops that touch the bus. They are written once, and expanded as blocking and as async.

/// The widest register, in bytes.
const WIDEST: usize = 128;
/// The most bytes of a plane that are read at once.
const PLANE_CHUNK: usize = 32;

macro_rules! io {
    ($bus:ident, [$($delay:tt)*] $(, $async:ident, $await:ident)?) => {
        use super::{PLANE_CHUNK, WIDEST};
        use crate::{
            Error, $bus,
            bus::{Kind, Request},
            engine::{
                Engine, Slots, common,
                effects::Access,
                frame::{Burst, Reach},
                script::{Pause, Progress, Purpose},
                slots,
                state::{State, UNKNOWN_PAGE},
            },
            leds::{map, set::{Faults, LedSet}},
            tables::{Get, Place, PlaneMap, Scan, Spec, Step},
            traits::{MemoryMap, Part},
            value::{copy, merge},
        };
        use core::mem::replace;

        type Outcome<B, T = ()> = Result<T, Error<<B as $bus>::Error>>;

        /// One write. Once it has arrived, the chip is on page `then`.
        #[inline(always)]
        $($async)? fn emit<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, burst: &Burst, then: u16) -> Outcome<B> {
            let Burst { place, ref slots, increments, is_command } = *burst;
            emit_parts(engine, place, slots.clone(), (increments, is_command))$(.$await)??;
            engine.state.page = then;
            Ok(())
        }

        /// Takes the burst in parts, so that the compiler can drop those that a bus does not use.
        #[inline(never)]
        $($async)? fn emit_parts<M: MemoryMap, B: $bus>(
            engine: &mut Engine<M, B>,
            place: Place,
            slots: Slots,
            (increments, is_command): (bool, bool),
        ) -> Outcome<B> {
            let burst = Burst { place, slots, increments, is_command };
            let Some((frame, bus)) = engine.frame(&burst, false) else { return Ok(()) };
            bus.write(frame.request(&burst))$(.$await)?.map_err(Error::Bus)
        }

        #[inline(always)]
        $($async)? fn select<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, page: u16) -> Outcome<B> {
            engine.state.require_awake()?;
            while let Some((burst, then)) = engine.selection(page) {
                emit(engine, &burst, then)$(.$await)??;
            }
            Ok(())
        }

        /// Selects the page and writes. Once that has arrived, the slots are clean.
        #[inline(always)]
        $($async)? fn transmit<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, burst: &Burst) -> Outcome<B> {
            select(engine, burst.place.page)$(.$await)??;
            emit(engine, burst, engine.state.page)$(.$await)??;
            engine.state.mark(burst.slots.clone(), false);
            Ok(())
        }

        /// One read, or a command with its data and its response, which is framed as a write.
        $($async)? fn receive<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, mut burst: Burst, data: &mut [u8]) -> Outcome<B> {
            select(engine, burst.place.page)$(.$await)??;
            if !burst.is_command {
                burst.slots.end += usize::from(Engine::<M, B>::FRAMING.dummy_bytes);
                engine.state.bytes_mut(burst.slots.clone()).fill(0);
            }
            let page = engine.state.page;
            if let Some((frame, bus)) = engine.frame(&burst, !burst.is_command) {
                bus.read(frame.request(&burst), data)$(.$await)?.map_err(Error::Bus)?;
            }
            engine.state.page = page;
            Ok(())
        }

        /// A transfer whose data is the first `len` bytes of scratch.
        fn from_scratch<M: MemoryMap>(place: Place, len: usize) -> Burst {
            Burst::new(place, State::<M>::SCRATCH.start..State::<M>::SCRATCH.start + len)
        }

        /// Sends what is dirty in the window.
        #[inline(always)]
        $($async)? fn send<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, window: Slots) -> Outcome<B> {
            send_part(engine, window.clone(), window)$(.$await)?
        }

        /// The same, but for a latch or a flip that waits for something else in `scope`.
        #[inline(never)]
        $($async)? fn send_part<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, window: Slots, scope: Slots) -> Outcome<B> {
            while let Some(burst) = engine.plan(window.clone(), &scope) {
                transmit(engine, &burst)$(.$await)??;
            }
            Ok(())
        }

        /// Stops the chip to send what it takes only in shutdown, which a fault can leave owed.
        #[inline(always)]
        $($async)? fn send_in_shutdown<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>) -> Outcome<B> {
            let (Some(running), Some((register, windows))) = (&M::MAP.running, &M::MAP.shutdown_only) else { return Ok(()) };
            if !engine.state.is_shut_down() && windows.iter().any(|window| engine.state.any_dirty(slots(window))) {
                let pause = Pause::new(engine, running, slots(register));
                for window in [register].into_iter().chain(*windows) {
                    send(pause.engine, slots(window))$(.$await)??;
                }
            }
            Ok(())
        }

        #[inline]
        pub(crate) $($async)? fn flush<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>) -> Outcome<B> {
            engine.state.require_awake_to_flush()?;
            engine.state.owed = true;
            engine.state.rewind();
            send_in_shutdown(engine)$(.$await)??;
            send(engine, State::<M>::ALL)$(.$await)??;
            engine.state.owed = false;
            Ok(())
        }

        pub(crate) $($async)? fn flush_within<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, bytes: usize) -> Outcome<B, bool> {
            engine.state.require_awake_to_flush()?;
            let was_owed = replace(&mut engine.state.owed, true);
            send_in_shutdown(engine)$(.$await)??;
            let mut budget = engine.budget(bytes);
            while let Some(burst) = engine.plan_within(&mut budget) {
                transmit(engine, &burst)$(.$await)??;
            }
            let remains = engine.close_budget();
            engine.state.owed = was_owed && remains;
            Ok(remains)
        }

        /// Finishes what an earlier call could not.
        $($async)? fn repair<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>) -> Outcome<B> {
            engine.state.require_awake()?;
            if engine.state.owed { flush(engine)$(.$await)? } else { Ok(()) }
        }

        /// Writes scratch to a register or a command, whose effects have been foreseen.
        $($async)? fn put<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, len: usize, is_command: bool) -> Outcome<B> {
            let access = Access { place, is_read: false, len };
            let is_divisible = M::MAP.per_byte && !is_command;
            let piece = match engine.reach() {
                Reach::Address if is_divisible => 1,
                _ if is_divisible && engine.state.splitter.is_some() => engine.state.capacity.into(),
                _ => len,
            };
            select(engine, place.page)$(.$await)??;
            engine.state.foresee_sleep(access);
            let mut burst = Burst { is_command, ..from_scratch::<M>(place, 0) };
            let end = burst.slots.start + len;
            loop {
                burst.slots = burst.slots.end..end.min(burst.slots.end + piece);
                burst.increments = is_divisible && burst.slots.len() > 1;
                emit(engine, &burst, engine.state.page)$(.$await)??;
                if burst.slots.end >= end {
                    engine.state.confirm(access);
                    return Ok(());
                }
                burst.place.address = burst.place.address.wrapping_add(piece as u32);
            }
        }

        /// Reads a register, or a group with `members` of these sizes, whose effects have been foreseen.
        $($async)? fn get<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, members: &[u8], mut data: &mut [u8]) -> Outcome<B> {
            let (mut sizes, mut next) = (members.iter(), place);
            while !data.is_empty() {
                let reach = engine.reach();
                let len = match reach {
                    Reach::Any => data.len(),
                    Reach::Address if M::MAP.per_byte => 1,
                    _ => sizes.next().map_or(data.len(), |size| usize::from(*size)),
                };
                let Some((piece, rest)) = data.split_at_mut_checked(len) else { break };
                let increments = if M::MAP.per_byte { len > 1 } else { reach == Reach::Any && members.len() > 1 };
                receive(engine, Burst { increments, ..from_scratch::<M>(next, 0) }, piece)$(.$await)??;
                next.address = next.address.wrapping_add(if M::MAP.per_byte { len as u32 } else { 1 });
                data = rest;
            }
            engine.state.confirm(Access { place, is_read: true, len: 0 });
            Ok(())
        }

        pub(crate) $($async)? fn read<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, spec: &Spec, data: &mut [u8]) -> Outcome<B> {
            engine.state.admit_access(spec.read_in_shutdown)?;
            // A reset makes what was owed moot, and is itself owed until it has happened.
            let resets = State::<M>::read_has_effect(place);
            if !resets || spec.read_in_shutdown {
                repair(engine)$(.$await)??;
            }
            engine.state.owed = resets;
            engine.state.foresee(Access { place, is_read: true, len: 0 });
            get(engine, place, spec.members, data)$(.$await)??;
            engine.state.owed = false;
            Ok(())
        }

        /// Brings the shadow's `value` up to date for a `modify`, with `spare` as room for a read.
        pub(crate) $($async)? fn refresh<M: MemoryMap, B: $bus>(
            engine: &mut Engine<M, B>,
            place: Place,
            spec: &Spec,
            value: &mut [u8],
            spare: &mut [u8],
        ) -> Outcome<B> {
            if spec.readback.is_empty() {
                return Ok(());
            }
            read(engine, place, spec, spare)$(.$await)??;
            let slot = State::<M>::slot_of(place);
            if spec.shadowed && engine.state.any_dirty(slot..slot + value.len()) {
                // A staged change wins, except in the bits that only the chip knows.
                let masks = spec.readback.iter().zip(spec.transient).map(|(read, transient)| read & transient);
                value.iter_mut().zip(&*spare).zip(masks).for_each(|((value, read), mask)| *value = (*value & !mask) | (read & mask));
            } else {
                merge(value, spare, spec.readback);
            }
            Ok(())
        }

        pub(crate) $($async)? fn write<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, spec: &Spec, value: &mut [u8]) -> Outcome<B> {
            engine.state.admit_access(spec.write_in_shutdown)?;
            let was_owed = replace(&mut engine.state.owed, true);
            let len = value.len();
            let bypasses = !spec.shadowed || spec.transient.iter().zip(spec.settable).any(|(transient, settable)| transient & settable != 0);
            if bypasses {
                copy(engine.state.bytes_mut(State::<M>::SCRATCH), value);
            }
            let mut own = State::<M>::ALL.end..State::<M>::ALL.end;
            if spec.shadowed {
                let slot = State::<M>::slot_of(place);
                own = slot..slot + len;
                merge(value, spec.idle, spec.transient);
                engine.state.stage_register(slot, value, true);
            }
            if bypasses {
                engine.state.foresee(Access { place, is_read: false, len });
            }

            if was_owed {
                send_in_shutdown(engine)$(.$await)??;
                // What failed earlier goes before this register, so that writes keep their order.
                let firsts = M::MAP.firsts.iter().map(slots).filter(|first| *first != own);
                let flip = M::MAP.flip.as_ref().map(|flip| slots(&flip.page)).into_iter();
                let flip = flip.flat_map(|page| [common(&page, &(0..own.start)), common(&page, &(own.end..page.end))]);
                for window in firsts.chain([State::<M>::ALL.start..own.start, own.end..State::<M>::ALL.end]).chain(flip) {
                    send_part(engine, window, State::<M>::ALL)$(.$await)??;
                }
            }
            if bypasses {
                put(engine, place, len, false)$(.$await)??;
                engine.state.mark(own.clone(), false);
            } else {
                send(engine, own.clone())$(.$await)??;
            }
            for latch in M::MAP.latches {
                if was_owed || State::<M>::commits(latch, place, &own) {
                    send(engine, slots(&latch.slots))$(.$await)??;
                }
            }
            engine.state.owed = false;
            Ok(())
        }

        pub(crate) $($async)? fn command<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, data: &[u8], response: &mut [u8]) -> Outcome<B> {
            engine.state.require_awake()?;
            let mut effects = M::MAP.effects.iter().filter(|effect| effect.place == place);
            if !effects.clone().any(|effect| effect.mask.is_empty() && matches!(effect.outcome, crate::tables::Outcome::Reset)) {
                repair(engine)$(.$await)??;
            }
            copy(engine.state.bytes_mut(State::<M>::SCRATCH), data);
            let access = Access { place, is_read: false, len: data.len() };
            engine.state.owed = effects.next().is_some();
            engine.state.foresee(access);
            if response.is_empty() {
                put(engine, place, data.len(), true)$(.$await)??;
            } else {
                receive(engine, Burst { is_command: true, ..from_scratch::<M>(place, data.len()) }, response)$(.$await)??;
                engine.state.confirm(access);
            }
            engine.state.owed = false;
            Ok(())
        }

        pub(crate) $($async)? fn read_fifo<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, data: &mut [u8]) -> Outcome<B> {
            repair(engine)$(.$await)??;
            if data.is_empty() { Ok(()) } else { receive(engine, from_scratch::<M>(place, 0), data)$(.$await)? }
        }

        pub(crate) $($async)? fn write_fifo<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, data: &[u8]) -> Outcome<B> {
            repair(engine)$(.$await)??;
            for chunk in data.chunks(engine.state.room(State::<M>::SCRATCH.len())) {
                copy(engine.state.bytes_mut(State::<M>::SCRATCH), chunk);
                transmit(engine, &from_scratch::<M>(place, chunk.len()))$(.$await)??;
            }
            Ok(())
        }

        /// Writes a FIFO in one transfer. Only a transport takes more than scratch holds, as it needs no header.
        pub(crate) $($async)? fn write_whole<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, data: &[u8]) -> Outcome<B> {
            let is_transport = matches!(B::KIND, Kind::Custom);
            if data.len() > engine.state.room(if is_transport { usize::MAX } else { State::<M>::SCRATCH.len() }) {
                return Err(Error::TooLong);
            }
            if !is_transport || data.is_empty() {
                return write_fifo(engine, place, data)$(.$await)?;
            }
            repair(engine)$(.$await)??;
            select(engine, place.page)$(.$await)??;
            let page = replace(&mut engine.state.page, UNKNOWN_PAGE);
            let request = Request { bytes: data, address: place.address, is_command: false };
            engine.bus.write(request)$(.$await)?.map_err(Error::Bus)?;
            engine.state.page = page;
            Ok(())
        }

        /// Runs steps. `Step::Repair` sends everything dirty only if `was_owed`.
        pub(crate) $($async)? fn run<M: MemoryMap, B: $bus, D: $($delay)*, const BASIC: bool>(
            engine: &mut Engine<M, B>,
            steps: &'static [Step],
            purpose: Purpose,
            delay: &mut D,
        ) -> Outcome<B> {
            advance(&mut Progress::<M, B, BASIC>::new(engine, steps, purpose), delay)$(.$await)?
        }

        #[inline(always)]
        $($async)? fn advance<M: MemoryMap, B: $bus, D: $($delay)*, const BASIC: bool>(
            progress: &mut Progress<'_, M, B, BASIC>,
            delay: &mut D,
        ) -> Outcome<B> {
            let was_owed = progress.was_owed;
            while let Some(step) = progress.next() {
                let engine = &mut *progress.engine;
                match *step {
                    Step::Send(ref window) => send(engine, slots(window))$(.$await)??,
                    Step::Wait(time) => delay.delay_us(time)$(.$await)?,
                    Step::WakeUp(time) => {
                        let Some(burst) = engine.nudge() else { continue };
                        let outcome = emit_parts(engine, burst.place, burst.slots.clone(), (false, false))$(.$await)?;
                        // A chip cannot fail an SPI transfer, so this one may not have reached it. It would
                        // then lose the next, and nothing would show that.
                        if outcome.is_err() && matches!(B::KIND, Kind::Spi) {
                            emit_parts(engine, burst.place, burst.slots, (false, false))$(.$await)??;
                        }
                        delay.delay_us(time)$(.$await)?;
                        engine.state.asleep = false;
                    }
                    Step::Repair if !BASIC && was_owed => {
                        send_in_shutdown(engine)$(.$await)??;
                        send(engine, State::<M>::ALL)$(.$await)??
                    }
                    Step::Hold(ref held) if !BASIC => engine.state.mark(slots(held), false),
                    Step::Put(step) if !BASIC => put(engine, step.place, step.value.len(), step.is_command)$(.$await)??,
                    Step::Get(step) if !BASIC => poll(engine, step, delay)$(.$await)??,
                    _ => {}
                }
            }
            progress.engine.state.owed = false;
            Ok(())
        }

        $($async)? fn poll<M: MemoryMap, B: $bus, D: $($delay)*>(engine: &mut Engine<M, B>, step: &Get, delay: &mut D) -> Outcome<B> {
            let mut buffer = [0; WIDEST];
            let data = buffer.get_mut(..step.mask.len()).unwrap_or_default();
            let mut left = step.within.unwrap_or(0);
            let interval = (left / 16).clamp(1, 1000);
            loop {
                get(engine, step.place, &[], data)$(.$await)??;
                if data.iter().zip(step.mask).map(|(byte, mask)| byte & mask).eq(step.value.iter().copied()) {
                    return Ok(());
                }
                if left == 0 {
                    return Err(if step.within.is_some() { Error::Timeout } else { Error::Unexpected });
                }
                delay.delay_us(interval)$(.$await)?;
                left = left.saturating_sub(interval);
            }
        }

        /// Does what must come before a plane is read.
        pub(crate) $($async)? fn open_plane<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, plane: &PlaneMap) -> Outcome<B> {
            engine.state.admit_access(plane.read_in_shutdown)?;
            repair(engine)$(.$await)??;
            for mode in M::MAP.mode {
                send(engine, slots(mode))$(.$await)??;
            }
            Ok(())
        }

        pub(crate) $($async)? fn read_cells<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, data: &mut [u8]) -> Outcome<B> {
            receive(engine, Burst { increments: data.len() > 1, ..from_scratch::<M>(place, 0) }, data)$(.$await)?
        }

        /// The part's LEDs that are not zero in a plane, reading consecutive bytes together.
        pub(crate) $($async)? fn read_set<P: Part, B: $bus>(engine: &mut Engine<P::Map, B>, plane: &'static PlaneMap, frame: u8) -> Outcome<B, LedSet<P>> {
            let most = if engine.reach() == Reach::Any { engine.state.room(PLANE_CHUNK) } else { 1 };
            let (mut set, mut buffer) = (LedSet::new(), [0; PLANE_CHUNK]);
            let mut cells = map::first_cells::<P>(plane, frame);
            while let Some((place, leds, len)) = map::stretch(cells.clone(), most) {
                let data = buffer.get_mut(..len).unwrap_or_default();
                read_cells(engine, place, data)$(.$await)??;
                for (led, cell) in cells.by_ref().take(leds) {
                    let byte = data.get(cell.place.address.wrapping_sub(place.address) as usize);
                    set.put(led, byte.is_some_and(|byte| byte & cell.mask != 0));
                }
            }
            Ok(set)
        }

        pub(crate) $($async)? fn scan<P: Part, B: $bus, D: $($delay)*>(engine: &mut Engine<P::Map, B>, scan: &Scan, delay: &mut D) -> Outcome<B, Faults<P>> {
            engine.state.require_awake()?;
            flush(engine)$(.$await)??;
            let mut found = Ok(Faults::new());
            for (phase, is_short) in [(scan.open, false), (scan.short, true)] {
                let (Some((steps, plane)), Ok(faults)) = (phase, &mut found) else { continue };
                let Some(plane) = P::Map::MAP.planes.get(plane) else { continue };
                let mut outcome = run::<_, _, _, false>(engine, steps, Purpose::Scan, delay)$(.$await)?.map(|()| LedSet::new());
                // What the steps overrode is dirty, so from here any call restores it.
                engine.state.owed = true;
                if outcome.is_ok() {
                    outcome = read_set(engine, plane, 0)$(.$await)?;
                }
                match outcome {
                    Ok(set) => *faults.kind_mut(is_short) = map::only_enabled(&engine.state, scan.enable, set),
                    Err(error) => found = Err(error),
                }
            }
            let restored = flush(engine)$(.$await)?;
            if restored.is_ok() && scan.start_time > 0 {
                delay.delay_us(scan.start_time)$(.$await)?;
            }
            found.and_then(|faults| restored.map(|()| faults))
        }
    };
}

pub(crate) mod blocking {
    io!(BlockingBus, [embedded_hal::delay::DelayNs + ?Sized]);
}

pub(crate) mod asynch {
    io!(AsyncBus, [embedded_hal_async::delay::DelayNs], async, await);
}
