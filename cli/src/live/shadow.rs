//! What one run of a tool has written or staged, and how it is sent.

use super::session::Session;
use crate::{
    console::Failure,
    map::{self, Led, Slot},
};
use regloom_model::{
    Bits, Chip, Direction, Effect, Field, Kind, ModeId, PlaneId, RegisterId, Setting, Target,
};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Shadow {
    /// What the chip is known to hold.
    known: BTreeMap<Slot, u8>,
    staged: BTreeMap<Slot, (u8, Target)>,
    /// The latches that something written waits for.
    owed: BTreeSet<RegisterId>,
}

impl Shadow {
    /// A byte as staged, or else as known.
    pub fn byte(&self, slot: Slot) -> Option<u8> {
        self.staged.get(&slot).map(|staged| staged.0).or(self.known.get(&slot).copied())
    }

    pub fn register(&self, chip: &Chip, id: RegisterId, address: u32) -> Option<Bits> {
        let bytes = map::slots(chip, &chip.registers[id], address).map(|slot| self.byte(slot));
        Some(Bits::from_wire(&bytes.collect::<Option<Vec<_>>>()?, chip.byte_order))
    }

    /// Whether the chip is known to have a setting; what is only staged does not count.
    pub fn holds(&self, chip: &Chip, setting: &Setting) -> Option<bool> {
        let slots = map::slots(chip, &chip.registers[setting.register], setting.address);
        let bytes = slots.map(|slot| self.known.get(&slot).copied());
        Some(setting.holds(&Bits::from_wire(&bytes.collect::<Option<Vec<_>>>()?, chip.byte_order)))
    }

    pub fn learn(&mut self, chip: &Chip, id: RegisterId, address: u32, value: &Bits) {
        self.known.extend(bytes(chip, id, address, value));
    }

    pub fn stage(&mut self, chip: &Chip, id: RegisterId, address: u32, value: &Bits) {
        self.staged
            .extend(bytes(chip, id, address, value).map(|(slot, byte)| (slot, (byte, Target::Register(id)))));
    }

    pub fn stage_byte(&mut self, slot: Slot, plane: PlaneId, byte: u8) {
        self.staged.insert(slot, (byte, Target::Plane(plane)));
    }

    /// Stages every shadowed register and every writable plane that has a reset value.
    pub fn stage_resets(&mut self, chip: &Chip, mode: ModeId) {
        let registers =
            (0..chip.registers.len()).filter(|id| chip.registers[*id].shadowed).map(Target::Register);
        for target in registers.chain((0..chip.planes.len()).map(Target::Plane)) {
            for (slot, mask, value) in reset_bits(chip, mode, target) {
                let staged = self.staged.entry(slot).or_insert((0, target));
                staged.0 = staged.0 & !mask | value;
            }
        }
        self.stage_mode(chip, mode);
    }

    /// Whether the mode's settings are staged or known.
    pub fn has_mode(&self, chip: &Chip, mode: ModeId) -> bool {
        chip.modes[mode].select.iter().all(|setting| {
            self.register(chip, setting.register, setting.address).is_some_and(|value| setting.holds(&value))
        })
    }

    fn stage_mode(&mut self, chip: &Chip, mode: ModeId) {
        for setting in &chip.modes[mode].select {
            let value = self.register(chip, setting.register, setting.address);
            let value = value.unwrap_or_else(|| chip.registers[setting.register].idle());
            self.stage(chip, setting.register, setting.address, &value.merged(&setting.mask, &setting.value));
        }
    }

    /// The chip has returned a register or a plane to its reset value.
    fn cleared(&mut self, chip: &Chip, mode: ModeId, target: Target) {
        for (slot, mask, value) in reset_bits(chip, mode, target) {
            self.staged.remove(&slot);
            let byte = self.known.entry(slot).or_default();
            *byte = *byte & !mask | value;
        }
    }

    fn owe_latches(&mut self, chip: &Chip, target: Target) {
        self.owed
            .extend((0..chip.registers.len()).filter(|id| chip.registers[*id].commits.contains(&target)));
    }
}

fn bytes(
    chip: &Chip,
    id: RegisterId,
    address: u32,
    value: &Bits,
) -> impl Iterator<Item = (Slot, u8)> + use<> {
    let register = &chip.registers[id];
    map::slots(chip, register, address).zip(value.to_wire(register.size, chip.byte_order))
}

/// The writable bits that have a reset value, as masks and values.
fn reset_bits(chip: &Chip, mode: ModeId, target: Target) -> Vec<(Slot, u8, u8)> {
    match target {
        Target::Register(id) => {
            let register = &chip.registers[id];
            let instances =
                register.instances().filter(|_| register.reset.is_some() && register.access.writable());
            let bytes = instances.flat_map(|instance| bytes(chip, id, instance.address, &register.idle()));
            bytes.map(|(slot, byte)| (slot, 0xFF, byte)).collect()
        }
        Target::Plane(id) => {
            let plane = &chip.planes[id];
            let Some(reset) = plane.reset.filter(|_| plane.field.access.writable()) else {
                return Vec::new();
            };
            let bits = |led: Led| {
                let cells = led.cells(chip, mode).into_iter();
                cells.map(move |cell| ((cell.into(), 0), led.mask(chip, cell.bit), reset << cell.bit))
            };
            map::leds(chip, mode, id).flat_map(bits).collect()
        }
    }
}

impl Session<'_> {
    /// Writes a register or sends a command now, and gives the command's response if it has one.
    /// A latch that commits the register is left for [`Self::latch`].
    pub fn put(&mut self, id: RegisterId, address: u32, value: &Bits) -> Result<Option<Bits>, Failure> {
        let (chip, register) = (self.chip, &self.chip.registers[id]);
        let (slots, data): (Vec<_>, Vec<_>) = bytes(chip, id, address, value).unzip();
        let mut answer = None;
        if let Kind::Command { response } = register.kind {
            let mut reply = vec![0; response.map_or(0, |id| chip.registers[id].size)];
            self.send(map::Place { page: register.page, address }, &data, &mut reply)?;
            answer = response.map(|_| Bits::from_wire(&reply, chip.byte_order));
        } else {
            self.write(&slots, &data)?;
            self.shadow.staged.retain(|slot, _| !slots.contains(slot));
            self.shadow.learn(chip, id, address, &value.without(&register.mask(Field::is_trigger)));
            self.shadow.owed.remove(&id);
            self.shadow.owe_latches(chip, Target::Register(id));
        }

        if let Some(to) = register.copies_to {
            for (slot, byte) in
                map::elements(chip, to).flat_map(|element| bytes(chip, to, element.address, value))
            {
                self.shadow.staged.remove(&slot);
                self.shadow.known.insert(slot, byte);
            }
            self.shadow.owe_latches(chip, Target::Register(to));
        }
        let mut started = register.fields.iter().filter(|field| !field.extract(value).is_zero());
        for target in started.clone().flat_map(|field| &field.clears) {
            self.shadow.cleared(chip, self.mode, *target);
        }
        if register.resets_chip == Some(Direction::Write)
            || started.any(|field| field.effects.contains(&Effect::Reset))
        {
            self.was_reset();
        }
        Ok(answer)
    }

    pub fn was_reset(&mut self) {
        let chip = self.chip;
        let owes_mode = self.shadow.has_mode(chip, self.mode);
        self.forget_page();
        self.shadow = Shadow::default();
        let registers = (0..chip.registers.len()).map(Target::Register);
        for target in registers.chain((0..chip.planes.len()).map(Target::Plane)) {
            self.shadow.cleared(chip, self.mode, target);
        }
        if owes_mode {
            self.shadow.stage_mode(chip, self.mode);
        }
    }

    /// Sends what is staged for `targets` without their latches, or, if there are none, everything.
    pub fn flush(&mut self, targets: &[Target]) -> Result<(), Failure> {
        let chip = self.chip;
        let (mut first, mut rest) = (Vec::new(), Vec::new());
        for (slot, (byte, target)) in self.shadow.staged.clone() {
            let register =
                if let Target::Register(id) = target { Some((id, &chip.registers[id])) } else { None };
            let is_switch = |id| self.increment_switch().is_some_and(|setting| setting.register == id);
            match register {
                Some((id, register))
                    if is_switch(id) || register.fields.iter().any(|field| field.selects_mode) =>
                {
                    first.push((slot, byte, target));
                }
                _ if !targets.is_empty() && !targets.contains(&target) => {}
                Some((id, register)) if !register.commits.is_empty() => drop(self.shadow.owed.insert(id)),
                _ => rest.push((slot, byte, target)),
            }
        }
        for group in [first, rest] {
            let (slots, data): (Vec<_>, Vec<_>) = group.iter().map(|(slot, byte, _)| (*slot, *byte)).unzip();
            self.write(&slots, &data)?;
            for (slot, byte, target) in group {
                self.shadow.staged.remove(&slot);
                self.shadow.known.insert(slot, byte);
                self.shadow.owe_latches(chip, target);
            }
        }
        if targets.is_empty() { self.latch(|_| true) } else { Ok(()) }
    }

    /// Writes each latch that is owed and that `is_due` picks by what it commits.
    pub fn latch(&mut self, is_due: impl Fn(&[Target]) -> bool) -> Result<(), Failure> {
        for id in self.shadow.owed.clone() {
            let register = &self.chip.registers[id];
            if is_due(&register.commits) {
                // A latch can have fields of its own, but usually its value means nothing.
                let has_fields =
                    register.fields.iter().any(|field| field.is_settable() && field.name != "value");
                let value = match has_fields {
                    true => self.present(id, register.address, &Bits::default())?,
                    false => self
                        .shadow
                        .register(self.chip, id, register.address)
                        .unwrap_or_else(|| register.idle()),
                };
                self.put(id, register.address, &value)?;
            }
        }
        Ok(())
    }
}
