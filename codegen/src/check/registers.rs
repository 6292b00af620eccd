//! Registers, arrays, groups and commands.

use super::{Checker, Limit, RegisterOrigin, is_set, raised};
use crate::{
    description::{
        self as d,
        read::{At, Map, each},
        scalars::{Contents, Int, Name},
    },
    diagnostic::Span,
    limits,
    model::{Access, Bits, Direction, Group, Kind, Register, RegisterId, Repeat, Target},
};

/// What a register takes from the page and the groups around it.
#[derive(Clone, Default)]
struct Scope {
    page: Option<u8>,
    base: i128,
    repeats: Vec<Repeat>,
}

impl<'a> Checker<'a> {
    pub(super) fn registers(&mut self) {
        let file = self.file;
        self.members(each(&file.registers), &Scope::default());
        for (name, command) in each(&file.commands) {
            if self.command(name, command).is_none() {
                self.report.drop_name(name);
            }
        }
        if let (1.., Some(origin)) = (self.header_page_mask(), self.origins.registers.first()) {
            self.report
                .error(origin.name, "the SPI header carries a page, so this needs one")
                .help("move it under `pages`");
        }
        for (name, page) in each(&file.pages) {
            match self.chip.pages.iter().find(|known| known.name == name.0) {
                Some(known) => self
                    .members(each(&page.registers), &Scope { page: Some(known.number), ..Scope::default() }),
                None => each(&page.registers).iter().for_each(|(name, _)| self.report.drop_name(name)),
            }
        }
    }

    fn members(&mut self, members: &'a [(At<Name>, d::Register)], scope: &Scope) {
        for (name, section) in members {
            let first = self.chip.registers.len();
            let done = match &section.registers {
                _ if self.used.exhausted => return,
                Some(members) => self.group(name, section, members, scope),
                None => self.register(name, section, scope),
            };
            match done {
                Some(()) => self.name_target(name, first),
                None => self.report.drop_name(name),
            }
        }
    }

    /// Lets `name` stand for the registers from `first` on. `names_unique` reports a second use.
    fn name_target(&mut self, name: &'a str, first: RegisterId) {
        let all = (first..self.chip.registers.len()).map(Target::Register).collect();
        self.origins.targets.entry(name).or_insert(all);
    }

    fn group(
        &mut self,
        name: &'a At<Name>,
        section: &'a d::Register,
        members: &'a Map<d::Register>,
        scope: &Scope,
    ) -> Option<()> {
        macro_rules! stray {
            ($($key:ident)*) => { [$(section.$key.as_ref().map(|key| (stringify!($key), key.span))),*] };
        }
        let stray = stray!(access width reset fields volatile self_clearing clear_on resets_chip commits copies_to shutdown_only shadow fifo overlaps);
        for (key, span) in stray.into_iter().flatten() {
            self.report
                .error(span, format!("a group cannot have `{key}`"))
                .help("state it on the group's registers");
        }

        let extent = members.0.iter().map(|(_, member)| self.extent(member)).max().unwrap_or(1);
        let mut scope = Scope { base: scope.base + self.offset(&section.address)?, ..scope.clone() };
        scope.repeats.extend(self.repeat(&section.count, &section.stride, extent)?);
        let first = self.chip.registers.len();
        self.members(&members.0, &scope);

        let mut ids: Vec<_> = (first..self.chip.registers.len()).collect();
        let registers = &self.chip.registers;
        ids.sort_by_key(|id| registers[*id].address);
        let end = |register: &Register| u64::from(register.address) + u64::from(self.chip.span(register));
        let burst = ids.len() > 1
            && ids.windows(2).all(|pair| end(&registers[pair[0]]) == u64::from(registers[pair[1]].address))
            && ids.iter().map(|id| &registers[*id]).all(|register| {
                register.kind == Kind::Register
                    && register.access.readable()
                    && register.repeats == scope.repeats
                    && register.resets_chip != Some(Direction::Read)
            });
        self.chip.groups.push(Group {
            name: name.0.clone(),
            notes: notes!(section, alias),
            members: ids,
            burst,
        });
        self.origins.groups.push(name.span);
        Some(())
    }

    /// The first address past a member of a group, from the group's own.
    fn extent(&self, member: &d::Register) -> i128 {
        let stated = |key: Option<At<Int>>, default| key.map_or(default, |key| key.0.clamp(0, 1 << 32));
        let one = match &member.registers {
            Some(members) => members.0.iter().map(|(_, member)| self.extent(member)).max().unwrap_or(1),
            None if self.chip.per_byte && raised(&member.fifo).is_none() => stated(member.width, 8) / 8,
            None => 1,
        };
        (stated(Some(member.address), 0) + (stated(member.count, 1) - 1) * stated(member.stride, one) + one)
            .clamp(1, 1 << 32)
    }

    fn offset(&mut self, address: &At<Int>) -> Option<i128> {
        if (0..1 << 32).contains(&address.0) {
            Some(address.0)
        } else {
            self.address(address.0, None, "address", address.span).map(i128::from)
        }
    }

    fn repeat(
        &mut self,
        count: &Option<At<Int>>,
        stride: &Option<At<Int>>,
        extent: i128,
    ) -> Option<Option<Repeat>> {
        let Some(count) = count else {
            if let Some(stride) = stride.filter(|_| !self.report.has_errors()) {
                self.report
                    .error(stride.span, "`stride` needs `count`")
                    .help("add `count`, or remove `stride`");
            }
            return Some(None);
        };
        if count.0 > limits::PLACES as i128 {
            self.spend(Limit::Places, usize::MAX, count.span)?;
        }
        let count = self.within(count, "a count", 1..=limits::PLACES as i128);
        let stride = self.within_or(stride, "a stride", -(1 << 31)..=1 << 31, extent as i64);
        Some(Some(Repeat { count: count?, stride: stride? }))
    }

    /// A width in bits, as bytes.
    fn size(&mut self, width: &Option<At<Int>>, default: usize) -> Option<usize> {
        let Some(width) = width else { return Some(default) };
        let bits: usize = self.within(width, "a width", 1..=limits::REGISTER_BYTES as i128 * 8)?;
        if !bits.is_multiple_of(8) {
            self.report
                .error(width.span, format!("a width of {bits} bits is not a whole number of bytes"))
                .help(format!(
                    "write {}, and leave the spare bits out of `fields`",
                    bits.next_multiple_of(8)
                ));
            return None;
        }
        if bits > 8 && self.file.byte_order.is_none() && !self.report.was_dropped("byte_order") {
            self.report
                .error(width.span, "a register is wider than 8 bits, but the chip has no byte order")
                .help("add `byte_order: big` or `byte_order: little` at the top");
            self.report.drop_name("byte_order");
        }
        Some(bits / 8)
    }

    pub(super) fn access(&mut self, access: &Option<At<Access>>) -> Access {
        match access {
            Some(access) if access.readable() && !self.is_readable() => {
                self.report
                    .error(access.span, "this is readable, but the chip cannot be read")
                    .help("write `access: wo`, or remove `readable: false`");
                Access::WriteOnly
            }
            Some(access) => access.value,
            None if self.is_readable() => Access::ReadWrite,
            None => Access::WriteOnly,
        }
    }

    fn register(&mut self, name: &'a At<Name>, section: &'a d::Register, scope: &Scope) -> Option<()> {
        let mut register = Register {
            name: name.0.clone(),
            notes: notes!(section, alias),
            kind: if raised(&section.fifo).is_some() { Kind::Fifo } else { Kind::Register },
            page: scope.page,
            repeats: scope.repeats.clone(),
            size: self.size(&section.width, 1)?,
            access: self.access(&section.access),
            resets_chip: section.resets_chip.map(|direction| direction.value),
            shutdown_only: section.shutdown_only.map(|direction| direction.value),
            overlaps: raised(&section.overlaps).is_some(),
            ..Register::default()
        };
        let span = self.chip.span(&register).into();
        register.repeats.extend(self.repeat(&section.count, &section.stride, span)?);
        register.reset = section.reset.as_ref().and_then(|reset| self.reset(reset, register.size));
        for direction in section.resets_chip.iter().chain(&section.shutdown_only) {
            self.direction(direction, register.access, name);
        }
        if register.kind == Kind::Fifo {
            macro_rules! first {
                ($($key:ident)*) => { None$(.or(section.$key.as_ref().map(|key| (stringify!($key), key.span))))* };
            }
            if let Some((key, span)) = first!(width fields resets_chip commits copies_to shadow shutdown_only)
            {
                self.report
                    .error(span, format!("a FIFO cannot have `{key}`"))
                    .help("a FIFO is a plain stream of bytes");
                return None;
            }
        }
        let address = scope.base + self.offset(&section.address)?;
        let origin = RegisterOrigin {
            name: name.span,
            address: section.address.span,
            fields: Vec::new(),
            section: Some(section),
        };
        self.add(register, address, origin, &section.fields).map(drop)
    }

    /// Checks that the access which a key speaks of is possible.
    pub(super) fn direction(&mut self, direction: &At<Direction>, access: Access, name: &str) {
        if !(if direction.value == Direction::Read { access.readable() } else { access.writable() }) {
            self.report
                .error(direction.span, format!("`{name}` is {}, so this never happens", access.describe()))
                .help("check `access`");
        }
    }

    fn reset(&mut self, reset: &At<Contents>, size: usize) -> Option<Bits> {
        let value = match &reset.value {
            Contents::Number(value) => value.clone(),
            Contents::Bytes(bytes) => {
                let bytes: Option<Vec<u8>> = bytes.iter().map(|byte| byte.0.try_into().ok()).collect();
                let Some(bytes) = bytes.filter(|bytes| bytes.len() == size) else {
                    self.report
                        .error(reset.span, format!("the reset value is not a list of {size} bytes"))
                        .help("give one number from 0 to 0xFF for each byte of the register");
                    return None;
                };
                Bits::from_wire(&bytes, self.chip.byte_order)
            }
        };
        if value.width() > size * 8 {
            self.report
                .error(reset.span, format!("the reset value {value:?} does not fit in {} bits", size * 8))
                .label(format!("this needs {} bits", value.width()))
                .help("check the value, or state the register's `width`");
            return None;
        }
        Some(value)
    }

    fn command(&mut self, name: &'a At<Name>, section: &'a d::Command) -> Option<()> {
        let origin = || RegisterOrigin {
            name: name.span,
            address: section.address.span,
            fields: Vec::new(),
            section: None,
        };
        let command = Register {
            name: name.0.clone(),
            notes: notes!(section, alias),
            kind: Kind::Command { response: None },
            repeats: self.repeat(&section.count, &section.stride, 1)?.into_iter().collect(),
            size: self.size(&section.width, section.fields.is_some().into())?,
            access: Access::WriteOnly,
            resets_chip: is_set(section.resets_chip).then_some(Direction::Write),
            overlaps: is_set(section.overlaps),
            ..Register::default()
        };
        let id = self.add(command, section.address.0.clamp(-1 << 40, 1 << 40), origin(), &section.fields)?;
        self.name_target(name, id);

        if let Some(response) = &section.response {
            let register = Register {
                name: format!("{}_response", name.0),
                kind: Kind::Response,
                size: self.size(&response.width, 1)?,
                access: self.access(&Some(At { value: Access::ReadOnly, span: response.span })),
                ..Register::default()
            };
            let response = Some(self.add(register, section.address.0, origin(), &response.fields)?);
            self.chip.registers[id].kind = Kind::Command { response };
        }
        Some(())
    }

    /// Checks where the elements lie, reads the fields, and puts the register in the model.
    fn add(
        &mut self,
        mut register: Register,
        address: i128,
        mut origin: RegisterOrigin<'a>,
        fields: &'a Option<At<d::Fields>>,
    ) -> Option<RegisterId> {
        let span = self.chip.span(&register);
        let count =
            register.repeats.iter().fold(span as usize, |count, repeat| count.saturating_mul(repeat.count));
        self.spend(Limit::Places, count, origin.name)?;
        let reach = |repeat: &Repeat| (repeat.count as i128 - 1) * i128::from(repeat.stride);
        let lowest = address + register.repeats.iter().map(|repeat| reach(repeat).min(0)).sum::<i128>();
        let highest = address
            + register.repeats.iter().map(|repeat| reach(repeat).max(0)).sum::<i128>()
            + i128::from(span)
            - 1;
        let place = |checker: &mut Self, address| {
            checker.address(address, register.page, &register.name, origin.address)
        };
        let placed = place(self, lowest).and_then(|_| place(self, highest)).and_then(|_| {
            register.address = address as u32;
            let mut all =
                register.instances().flat_map(|instance| (0..span).map(move |i| instance.address + i));
            all.try_for_each(|address| {
                self.address(address.into(), register.page, &register.name, origin.address).map(drop)
            })
        });

        let id = self.chip.registers.len();
        let deferred = self.origins.fields.len();
        origin.fields = self.fields(id, &mut register, fields, &origin);
        if placed.is_none() {
            self.origins.fields.truncate(deferred);
            return None;
        }
        register.shadowed = self.is_shadowed(&register, &origin);
        self.chip.registers.push(register);
        self.origins.registers.push(origin);
        Some(id)
    }

    fn is_shadowed(&mut self, register: &Register, origin: &RegisterOrigin<'_>) -> bool {
        let Some(section) = origin.section else { return false };
        let obstacle = match () {
            () if !register.access.writable() => Some("is read-only"),
            () if register.resets_chip == Some(Direction::Write) => Some("resets the chip"),
            () if section.copies_to.is_some() => Some("is copied to others"),
            () if register.kind == Kind::Fifo => Some("is a FIFO"),
            () => None,
        };
        match (section.shadow, obstacle) {
            (Some(shadow), Some(obstacle)) if shadow.0 => {
                self.no_shadow(shadow.span, &register.name, obstacle);
                false
            }
            (Some(shadow), _) => shadow.0,
            (None, Some(_)) => false,
            (None, None) => {
                section.commits.is_some() || register.fields.iter().any(|field| !field.is_transient())
            }
        }
    }

    pub(super) fn no_shadow(&mut self, span: Span, name: &str, obstacle: &str) {
        self.report
            .error(span, format!("`{name}` {obstacle}, so it cannot have a shadow"))
            .help("remove `shadow`");
    }
}
