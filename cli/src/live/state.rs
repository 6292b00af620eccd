//! Finds out what the chip holds, by reading it where that is possible and harmless.

use super::{note, session::Session};
use crate::{
    console::Failure,
    map::{self, Led, Map, Owner, Place},
    show,
};
use regloom_model::{
    Bits, Chip, Direction, Field, FieldRef, ModeId, PlaneId, Register, RegisterId, Setting, Step,
};
use std::collections::BTreeMap;

/// Whether a read of the register changes the chip, if only through another name for its address.
pub fn read_has_effect(chip: &Chip, register: &Register) -> bool {
    let addresses = |register: &Register| {
        let span = chip.span(register);
        register.instances().flat_map(|at| (0..span).map(move |i| at.address + i)).collect::<Vec<_>>()
    };
    let is_alias = |other: &&Register| {
        (other.overlaps || register.overlaps)
            && other.access.readable()
            && other.page.zip(register.page).is_none_or(|(a, b)| a == b)
    };
    let aliases = chip.registers.iter().filter(is_alias).filter(|other| other.read_has_effect());
    register.read_has_effect()
        || aliases.flat_map(addresses).any(|address| addresses(register).contains(&address))
}

impl Session<'_> {
    /// Reads a register, whatever that does. A dry run takes `assumed` for the answer.
    pub fn get(&mut self, id: RegisterId, address: u32, assumed: &Bits) -> Result<Bits, Failure> {
        let (chip, register) = (self.chip, &self.chip.registers[id]);
        let mut bytes = assumed.to_wire(register.size, chip.byte_order);
        self.read(&map::slots(chip, register, address).collect::<Vec<_>>(), &mut bytes)?;
        if register.resets_chip == Some(Direction::Read) {
            self.was_reset();
        }
        Ok(Bits::from_wire(&bytes, chip.byte_order))
    }

    /// Reads a register if that is possible and harmless.
    pub fn peek(&mut self, id: RegisterId, address: u32) -> Result<Option<Bits>, Failure> {
        self.peek_or(id, address, &self.blank(id, address))
    }

    /// The same, with the answer that a dry run takes.
    fn peek_or(&mut self, id: RegisterId, address: u32, assumed: &Bits) -> Result<Option<Bits>, Failure> {
        let register = &self.chip.registers[id];
        if !register.access.readable() || read_has_effect(self.chip, register) {
            return Ok(None);
        }
        // Whether such a register can be read could be learnt only by reading it.
        let is_power = self.chip.power.as_ref().is_some_and(|power| power.running.register == id);
        if register.shutdown_only == Some(Direction::Read) && (is_power || self.is_running()? != Some(false))
        {
            return Ok(None);
        }
        self.get(id, address, assumed).map(Some)
    }

    pub fn peek_field(&mut self, at: FieldRef) -> Result<Option<Bits>, Failure> {
        let field = self.chip.field(at);
        let value = self.peek(at.register, self.chip.registers[at.register].address)?;
        Ok(value.filter(|_| field.access.readable()).map(|value| field.extract(&value)))
    }

    pub fn is_running(&mut self) -> Result<Option<bool>, Failure> {
        self.chip.power.as_ref().map_or(Ok(None), |power| self.holds(&power.running))
    }

    /// The mode that the chip says it is in.
    pub fn actual_mode(&mut self) -> Result<Option<ModeId>, Failure> {
        'modes: for (id, mode) in self.chip.modes.iter().enumerate() {
            for setting in &mode.select {
                if self.holds(setting)? != Some(true) {
                    continue 'modes;
                }
            }
            return Ok(Some(id));
        }
        Ok(None)
    }

    /// An LED's address depends on the mode, so the wrong one would reach other LEDs.
    pub fn require_mode(&mut self) -> Result<(), Failure> {
        match self.actual_mode()?.filter(|mode| *mode != self.mode) {
            Some(mode) => {
                let (actual, wanted) = (self.target.mode_name(mode), self.target.mode_name(self.mode));
                Err(Failure::new(format!(
                    "the chip is in mode {actual}, not {wanted}; add `--mode {actual}`, or run its init in {wanted}"
                )))
            }
            None => Ok(()),
        }
    }

    /// What a write starts from: the reset value, with the mode's fields as the mode has them.
    pub fn blank(&self, id: RegisterId, address: u32) -> Bits {
        let settings = self.chip.modes[self.mode].select.iter();
        let settings = settings.filter(|setting| (setting.register, setting.address) == (id, address));
        settings.fold(self.chip.registers[id].idle(), |value, setting| {
            value.merged(&setting.mask, &setting.value)
        })
    }

    /// What `init` leaves in a register.
    fn after_init(&self, id: RegisterId, address: u32) -> Bits {
        let steps = self.chip.sequence("init").into_iter().flat_map(|init| &init.steps);
        let is_own = |setting: &Setting| (setting.register, setting.address) == (id, address);
        steps.fold(self.blank(id, address), |value, step| match step {
            Step::Write(setting) if is_own(setting) => {
                self.blank(id, address).merged(&setting.mask, &setting.value)
            }
            Step::Modify(setting) | Step::Stage(setting) if is_own(setting) => {
                value.merged(&setting.mask, &setting.value)
            }
            _ => value,
        })
    }

    /// What a write must carry to change nothing outside `changed`, and to repeat no trigger.
    /// Says which fields take their reset values because they cannot be read.
    pub fn present(&mut self, id: RegisterId, address: u32, changed: &Bits) -> Result<Bits, Failure> {
        let (chip, register) = (self.chip, &self.chip.registers[id]);
        let is_kept = |field: &Field| {
            field.access.writable()
                && !field.is_fixed()
                && !field.is_trigger()
                && !field.mask().without(changed).is_zero()
        };
        let mut readable = register.mask(|field| is_kept(field) && field.access.readable());
        if register.reset.is_none() && register.access.readable() {
            readable = &readable
                | &Bits::mask(0, register.size * 8).without(&register.mask(|_| true)).without(changed);
        }
        let mut value = self.blank(id, address);
        if self.follows_init {
            value = value.merged(&register.mask(is_kept), &self.after_init(id, address));
        }
        if let Some(known) = self.shadow.register(chip, id, address) {
            value = value.merged(&(&register.mask(is_kept) | &readable), &known);
            readable =
                register.mask(|field| is_kept(field) && field.access.readable() && field.is_transient());
        } else if readable.is_zero() {
            self.confess(register, register.fields.iter().filter(|field| is_kept(field)));
        }
        if readable.is_zero() {
            return Ok(value);
        }
        let read = self.peek_or(id, address, &value)?;
        if self.shadow.register(chip, id, address).is_none() || read.is_none() {
            let is_assumed = |field: &&Field| is_kept(field) && (read.is_none() || !field.access.readable());
            self.confess(register, register.fields.iter().filter(is_assumed));
        }
        if self.is_dry && read.is_some() {
            note(format!(
                "a dry run cannot read {}, so its other fields are shown {}",
                register.name,
                if self.follows_init { "as init leaves them" } else { "at their reset values" }
            ));
        }
        Ok(read.map_or(value.clone(), |read| value.merged(&readable, &read)))
    }

    /// Stages values for LEDs. Others that share a byte keep theirs, if the chip can be asked for them.
    pub fn stage_leds(
        &mut self,
        plane: PlaneId,
        values: &[(Led, u8)],
        may_assume: bool,
    ) -> Result<(), Failure> {
        let (chip, mode, shape) = (self.chip, self.mode, self.target.shape(self.mode));
        let mut changes: BTreeMap<Place, (u8, u8)> = BTreeMap::new();
        for (led, value) in values {
            for cell in led.cells(chip, mode) {
                let (change, mask) = (changes.entry(cell.into()).or_default(), led.mask(chip, cell.bit));
                *change = (change.0 | mask, change.1 & !mask | value << cell.bit);
            }
        }
        let (map, name, mut assumed) = (Map::new(chip, mode), &chip.planes[plane].field.name, Vec::new());
        for (place, (mask, value)) in changes {
            let Some((_, Owner::Leds(cells))) = map.find(place.page, place.address, Direction::Write) else {
                continue;
            };
            let is_other = |(led, bit): &&(Led, u8)| {
                led.mask(chip, *bit) & mask == 0 && shape.is_none_or(|shape| shape.has(led.row, led.col))
            };
            let others: Vec<_> = cells.iter().filter(is_other).map(|(led, _)| *led).collect();
            let used = cells.iter().fold(0, |used, (led, bit)| used | led.mask(chip, *bit));
            let mut byte = [cells
                .iter()
                .fold(0, |byte, (led, bit)| byte | chip.planes[led.plane].reset.unwrap_or(0) << bit)];
            match self.shadow.byte((place, 0)) {
                Some(known) => byte = [known],
                None if others.is_empty() => {}
                None if self.can_read_plane(plane)? => {
                    self.read(&[(place, 0)], &mut byte)?;
                    assumed.extend(others.into_iter().filter(|_| self.is_dry));
                }
                None if may_assume || !chip.planes[plane].field.access.readable() => assumed.extend(others),
                None => {
                    let others: Vec<_> = others.iter().map(|led| led.name(chip, mode)).collect();
                    return Err(Failure::new(format!(
                        "{name} can be read only in shutdown, so {} would lose their values; give those too, or \
                         shut the chip down first",
                        show::some_of(&others)
                    )));
                }
            }
            self.shadow.stage_byte((place, 0), plane, byte[0] & used & !mask | value);
        }
        assumed.sort();
        assumed.dedup();
        if !assumed.is_empty() {
            let names = show::some_of(&assumed.iter().map(|led| led.name(chip, mode)).collect::<Vec<_>>());
            let when =
                if self.is_dry && chip.planes[plane].field.access.readable() { " in a dry run" } else { "" };
            note(format!(
                "{name} cannot be read{when}, so LEDs in the same bytes take their reset values: {names}"
            ));
        }
        Ok(())
    }

    pub fn can_read_plane(&mut self, plane: PlaneId) -> Result<bool, Failure> {
        let plane = &self.chip.planes[plane];
        Ok(plane.field.access.readable()
            && (plane.shutdown_only != Some(Direction::Read) || self.is_running()? == Some(false)))
    }

    /// Whether the chip has a setting, from what was written or else from a read.
    fn holds(&mut self, setting: &Setting) -> Result<Option<bool>, Failure> {
        let register = &self.chip.registers[setting.register];
        let is_readable = setting.mask.without(&register.mask(|field| field.access.readable())).is_zero();
        if self.shadow.holds(self.chip, setting).is_none() && is_readable {
            let value = self.peek(setting.register, setting.address)?;
            return Ok(value.map(|value| {
                self.shadow.learn(self.chip, setting.register, setting.address, &value);
                setting.holds(&value)
            }));
        }
        Ok(self.shadow.holds(self.chip, setting))
    }

    fn confess<'f>(&self, register: &Register, fields: impl Iterator<Item = &'f Field>) {
        let names: Vec<_> = fields.map(|field| &*field.name).collect();
        let why = match () {
            () if !register.access.readable() => "is write-only",
            () if read_has_effect(self.chip, register) => "cannot be read without a side effect",
            () if register.shutdown_only == Some(Direction::Read) => "can be read only in shutdown",
            () => "cannot be read in full",
        };
        let values = if self.follows_init {
            "are taken to be as init leaves them"
        } else if register.reset.is_some() {
            "take their reset values"
        } else {
            "have no reset values, and are 0"
        };
        if !names.is_empty() {
            note(format!("{} {why}, so the other fields {values}: {}", register.name, names.join(", ")));
        }
    }
}
