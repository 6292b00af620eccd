//! Names that stand for registers, fields and planes, and the values given to them.

use super::{Checker, Limit};
use crate::{
    description::{
        self as d,
        read::{At, Either, Map},
        scalars::{Name, Text},
    },
    diagnostic::Span,
    model::{Bits, Direction, Field, FieldRef, RegisterId, Setting, Target},
    number,
};

impl Checker<'_> {
    /// The registers or the plane that a name stands for.
    pub(super) fn target(&mut self, name: &str, span: Span) -> Option<Vec<Target>> {
        let found = self.origins.targets.get(name).cloned();
        if found.is_none() {
            let registers = self.chip.registers.iter().map(|register| register.name.as_str());
            let groups = self.chip.groups.iter().map(|group| group.name.as_str());
            let planes = self.chip.planes.iter().map(|plane| plane.field.name.as_str());
            self.report.unknown(span, "register", name, registers.chain(groups).chain(planes));
        }
        found
    }

    pub(super) fn targets(&mut self, names: &[At<Name>]) -> Vec<(Target, Span)> {
        let mut all = Vec::new();
        for name in names {
            let found = self.target(name, name.span).unwrap_or_default();
            let size: usize = found.iter().map(|target| self.target_size(*target)).sum();
            if self.spend(Limit::Steps, size.saturating_mul(self.chip.modes.len()), name.span).is_some() {
                all.extend(found.into_iter().map(|target| (target, name.span)));
            }
        }
        all
    }

    /// At most how many bytes a target has.
    pub(super) fn target_size(&self, target: Target) -> usize {
        match target {
            Target::Register(id) => {
                let register = &self.chip.registers[id];
                register.repeats.iter().map(|repeat| repeat.count).product::<usize>() * register.size.max(1)
            }
            Target::Plane(id) => {
                let blocks = self.chip.modes.iter().flat_map(|mode| &mode.planes[id]);
                blocks.map(|block| block.rows.len() * block.cols.len() * block.cells.len()).sum::<usize>()
                    * self.chip.planes[id].frames
            }
        }
    }

    pub(super) fn register_named(&mut self, name: &str, span: Span) -> Option<RegisterId> {
        match self.target(name, span)?[..] {
            [Target::Register(id)] if self.chip.registers[id].name == name => Some(id),
            _ => {
                self.report
                    .error(span, format!("`{name}` is a group or a plane"))
                    .help("name one register here");
                None
            }
        }
    }

    /// The register and the addresses that `name` or `name[2]` stands for.
    pub(super) fn elements(&mut self, name: &At<Name>) -> Option<(RegisterId, Vec<u32>)> {
        let (base, indices) = match name.split_once('[') {
            Some((base, indices)) if !self.origins.targets.contains_key(&***name) => (base, Some(indices)),
            _ => (&***name, None),
        };
        let id = self.register_named(base, name.span)?;
        self.spend(
            Limit::Steps,
            self.target_size(Target::Register(id)).saturating_mul(self.chip.drivers().count().max(1)),
            name.span,
        )?;
        let register = &self.chip.registers[id];
        let wanted = register
            .instances()
            .filter(|instance| indices.is_none() || register.instance_name(instance) == name.0);
        let addresses: Vec<_> = wanted.map(|instance| instance.address).collect();
        if addresses.is_empty() {
            let last =
                register.instances().last().map(|last| register.instance_name(&last)).unwrap_or_default();
            self.report
                .error(name.span, format!("`{base}` has no element `{}`", name.0))
                .help(format!("elements count from 0, and the last is `{last}`"));
            return None;
        }
        Some((id, addresses))
    }

    fn field_named(&mut self, register: RegisterId, name: &str, span: Span) -> Option<FieldRef> {
        let fields = &self.chip.registers[register].fields;
        let field = fields.iter().position(|field| field.name == name);
        if field.is_none() {
            self.report.unknown(span, "field", name, fields.iter().map(|field| field.name.as_str()));
        }
        Some(FieldRef { register, field: field? })
    }

    /// `register.field`.
    pub(super) fn field_path(&mut self, path: &At<Name>) -> Option<FieldRef> {
        let Some((register, field)) = path.rsplit_once('.') else {
            self.report
                .error(path.span, format!("`{}` does not name a field", path.0))
                .help("write `register.field`");
            return None;
        };
        let register = self.register_named(register, path.span)?;
        self.field_named(register, field, path.span)
    }

    pub(super) fn value(&mut self, field: &Field, text: &At<Text>) -> Option<Bits> {
        let parsed = self.chip.parse_value(field, &text.0);
        if let (Err(error), false) = (&parsed, self.report.was_dropped(&text.0)) {
            self.report.error(text.span, &error.message).help(&error.help);
        }
        parsed.ok()
    }

    /// The values that `{ register: { field: value } }` gives, one setting for each element.
    /// With a direction, the register and the fields must allow that access.
    pub(super) fn settings(
        &mut self,
        settings: &d::Settings,
        direction: Option<Direction>,
    ) -> Vec<At<Setting>> {
        settings
            .0
            .iter()
            .flat_map(|(name, values)| self.setting(name, values, direction).unwrap_or_default())
            .collect()
    }

    pub(super) fn setting(
        &mut self,
        name: &At<Name>,
        values: &Either<At<Text>, Map<At<Text>>>,
        direction: Option<Direction>,
    ) -> Option<Vec<At<Setting>>> {
        let (id, addresses) = self.elements(name)?;
        self.allowed(id, None, direction, name.span)?;
        let (mut mask, mut value) = (Bits::default(), Bits::default());
        match values {
            Either::Short(text) => (mask, value) = self.whole_value(id, text, direction)?,
            Either::Long(fields) => {
                let mut is_whole = true;
                for (field, text) in &fields.0 {
                    let found = self.field_named(id, field, field.span).and_then(|at| {
                        self.allowed(id, Some(at.field), direction, field.span)?;
                        let field = self.chip.field(at).clone();
                        Some((self.value(&field, text)?, field))
                    });
                    match found {
                        Some((code, field)) => {
                            (mask, value) = (&mask | &field.mask(), field.insert(&value, &code))
                        }
                        None => is_whole = false,
                    }
                }
                is_whole.then_some(())?;
            }
        }
        let setting = |address| Setting { register: id, address, mask: mask.clone(), value: value.clone() };
        Some(addresses.into_iter().map(|address| At { value: setting(address), span: name.span }).collect())
    }

    /// The mask and the value that one number gives to a register.
    fn whole_value(
        &mut self,
        id: RegisterId,
        text: &At<Text>,
        direction: Option<Direction>,
    ) -> Option<(Bits, Bits)> {
        let register = &self.chip.registers[id];
        let value = number::unsigned(&text.0)
            .map_err(|error| {
                self.report
                    .error(text.span, error.message)
                    .help("give a number, or fields: `{ field: value }`");
            })
            .ok()?;
        let is_write = direction == Some(Direction::Write);
        let mask =
            if is_write { register.mask(Field::is_settable) } else { Bits::mask(0, register.size * 8) };
        let refused = register.fields.iter().find(|field| {
            is_write && field.is_settable() && !self.chip.allows(field, &field.extract(&value))
        });
        let cause = match refused {
            _ if value.width() > register.size * 8 => {
                format!("does not fit in the {} bits of", register.size * 8)
            }
            Some(field) => format!("gives field `{}` a value that it does not have in", field.name),
            None if value.without(&mask) != register.idle().without(&mask) => {
                "changes bits that cannot be written in".to_owned()
            }
            None => return Some((mask.clone(), &value & &mask)),
        };
        self.report
            .error(text.span, format!("{value:?} {cause} `{}`", register.name))
            .help("name the fields: `{ field: value }`");
        None
    }

    /// Checks that a register, or one of its fields, allows an access.
    pub(super) fn allowed(
        &mut self,
        id: RegisterId,
        field: Option<usize>,
        direction: Option<Direction>,
        span: Span,
    ) -> Option<()> {
        let (register, origin) = (&self.chip.registers[id], &self.origins.registers[id]);
        let (name, access, declared) = match field {
            Some(field) => {
                (&register.fields[field].name, register.fields[field].access, origin.fields[field])
            }
            None => (&register.name, register.access, origin.name),
        };
        let (verb, why) = match direction {
            Some(Direction::Read) if !access.readable() => ("read", access.describe()),
            Some(Direction::Write) if !access.writable() => ("written", access.describe()),
            Some(Direction::Write) if field.is_some_and(|field| register.fields[field].selects_mode) => {
                ("written", "set by the mode")
            }
            _ => return Some(()),
        };
        self.report
            .error(span, format!("`{name}` is {why}, so it cannot be {verb} here"))
            .also(declared, "declared here")
            .help("check the name and its `access`");
        None
    }

    /// Checks that the driver always knows a register's value.
    pub(super) fn tracked(&mut self, id: RegisterId, purpose: &str, span: Span) -> Option<()> {
        let register = &self.chip.registers[id];
        let (lack, help) = match register {
            _ if !register.shadowed => ("has no shadow", "use a register that keeps what is written to it"),
            _ if register.reset.is_none() => ("has no reset value", "state its `reset`"),
            _ => return Some(()),
        };
        if !self.report.was_dropped("reset") {
            self.report
                .error(span, format!("`{}` {lack}, so {purpose}", register.name))
                .also(self.origins.registers[id].name, "declared here")
                .help(help);
        }
        None
    }
}
