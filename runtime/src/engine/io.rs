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
            engine::{
                Engine, Slots, common,
                effects::Access,
                frame::{Burst, Reach},
                script::{Pause, Progress},
                slots,
                state::State,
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
            if M::MAP.sleeps && engine.state.asleep {
                return Err(Error::Asleep);
            }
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
        #[inline(never)]
        $($async)? fn send<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, window: Slots) -> Outcome<B> {
            while let Some(burst) = engine.plan(window.clone()) {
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
            engine.state.owed = true;
            send_in_shutdown(engine)$(.$await)??;
            send(engine, State::<M>::ALL)$(.$await)??;
            engine.state.owed = false;
            Ok(())
        }

        pub(crate) $($async)? fn flush_within<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, mut budget: usize) -> Outcome<B, bool> {
            let was_owed = replace(&mut engine.state.owed, true);
            send_in_shutdown(engine)$(.$await)??;
            let mut is_first = true;
            while let Some(burst) = engine.plan_within(&mut budget, replace(&mut is_first, false)) {
                transmit(engine, &burst)$(.$await)??;
                engine.state.cursor = burst.slots.end as u16;
            }
            let remains = engine.state.any_dirty(State::<M>::ALL);
            engine.state.owed = was_owed && remains;
            if !remains {
                engine.state.cursor = 0;
            }
            Ok(remains)
        }

        /// Finishes what an earlier call could not.
        $($async)? fn repair<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>) -> Outcome<B> {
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
            repair(engine)$(.$await)??;
            if spec.read_in_shutdown && !engine.state.is_shut_down() {
                return Err(Error::NotInShutdown);
            }
            // Only a read that resets the chip leaves anything owed.
            engine.state.owed = M::MAP.effects.iter().any(|effect| effect.on_read && effect.place == place);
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
            if spec.shadowed && engine.state.is_dirty(State::<M>::slot_of(place)) {
                // A staged change wins, except in the bits that only the chip knows.
                let masks = spec.readback.iter().zip(spec.transient).map(|(read, transient)| read & transient);
                value.iter_mut().zip(&*spare).zip(masks).for_each(|((value, read), mask)| *value = (*value & !mask) | (read & mask));
            } else {
                merge(value, spare, spec.readback);
            }
            Ok(())
        }

        pub(crate) $($async)? fn write<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, spec: &Spec, value: &mut [u8]) -> Outcome<B> {
            if spec.write_in_shutdown && !engine.state.is_shut_down() {
                return Err(Error::NotInShutdown);
            }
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
                for window in firsts.chain([State::<M>::ALL.start..own.start, own.end..State::<M>::ALL.end]) {
                    send(engine, window)$(.$await)??;
                }
            }
            if bypasses {
                put(engine, place, len, false)$(.$await)??;
                engine.state.mark(own.clone(), false);
            } else {
                send(engine, own.clone())$(.$await)??;
            }
            for latch in M::MAP.latches {
                if was_owed || latch.commits.iter().any(|committed| !common(&slots(committed), &own).is_empty()) {
                    send(engine, slots(&latch.slots))$(.$await)??;
                }
            }
            engine.state.owed = false;
            Ok(())
        }

        pub(crate) $($async)? fn command<M: MemoryMap, B: $bus>(engine: &mut Engine<M, B>, place: Place, data: &[u8], response: &mut [u8]) -> Outcome<B> {
            repair(engine)$(.$await)??;
            copy(engine.state.bytes_mut(State::<M>::SCRATCH), data);
            let access = Access { place, is_read: false, len: data.len() };
            engine.state.owed = M::MAP.effects.iter().any(|effect| effect.place == place);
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

        /// Runs steps. `Step::Repair` sends everything dirty only if `was_owed`.
        pub(crate) $($async)? fn run<M: MemoryMap, B: $bus, D: $($delay)*, const BASIC: bool>(
            engine: &mut Engine<M, B>,
            steps: &'static [Step],
            delay: &mut D,
        ) -> Outcome<B> {
            advance(&mut Progress::<M, B, BASIC> { engine, steps: steps.iter() }, delay)$(.$await)?
        }

        #[inline(always)]
        $($async)? fn advance<M: MemoryMap, B: $bus, D: $($delay)*, const BASIC: bool>(
            progress: &mut Progress<'_, M, B, BASIC>,
            delay: &mut D,
        ) -> Outcome<B> {
            let was_owed = replace(&mut progress.engine.state.owed, true);
            while let Some(step) = progress.next() {
                let engine = &mut *progress.engine;
                match *step {
                    Step::Send(ref window) => send(engine, slots(window))$(.$await)??,
                    Step::Wait(time) => delay.delay_us(time)$(.$await)?,
                    Step::WakeUp(time) => {
                        let Some(burst) = engine.nudge() else { continue };
                        let _ = emit_parts(engine, burst.place, burst.slots, (false, false))$(.$await)?;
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
            repair(engine)$(.$await)??;
            for mode in M::MAP.mode {
                send(engine, slots(mode))$(.$await)??;
            }
            if plane.read_in_shutdown && !engine.state.is_shut_down() { Err(Error::NotInShutdown) } else { Ok(()) }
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
            flush(engine)$(.$await)??;
            let mut found = Ok(Faults::new());
            for (phase, is_short) in [(scan.open, false), (scan.short, true)] {
                let (Some((steps, plane)), Ok(faults)) = (phase, &mut found) else { continue };
                let Some(plane) = P::Map::MAP.planes.get(plane) else { continue };
                let mut outcome = run::<_, _, _, false>(engine, steps, delay)$(.$await)?.map(|()| LedSet::new());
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
