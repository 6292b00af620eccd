//! Fields and their named values.

use super::{Checker, Limit, RegisterOrigin, is_set, raised};
use crate::{
    description::{
        self as d,
        read::{At, Either, each},
        scalars::{Int, Name, Range},
    },
    diagnostic::Span,
    model::{
        Access, Bits, ClearOn, Effect, Enum, EnumId, Field, FieldRef, Kind, NamedValue, Notes, Register,
        RegisterId, Type,
    },
    names,
};

impl<'a> Checker<'a> {
    pub(super) fn shared_enums(&mut self) {
        for (name, values) in each(&self.file.enums) {
            if let Some(id) = self.named_values(name, values, 64, true) {
                self.origins.shared_enums.insert(name, id);
            } else {
                self.report.drop_name(name);
            }
        }
    }

    /// Fills in a register's fields, and returns where each is named.
    pub(super) fn fields(
        &mut self,
        id: RegisterId,
        register: &mut Register,
        key: &'a Option<At<d::Fields>>,
        origin: &RegisterOrigin<'a>,
    ) -> Vec<Span> {
        let inherited = Field {
            access: register.access,
            volatile: origin.section.is_some_and(|section| raised(&section.volatile).is_some()),
            self_clearing: origin.section.is_some_and(|section| raised(&section.self_clearing).is_some()),
            clear_on: origin.section.and_then(|section| section.clear_on).map(|clear_on| clear_on.value),
            ..Field::default()
        };
        let sets = each(&self.file.field_sets);
        let sections = match key.as_ref().map(|key| &key.value) {
            Some(Either::Long(fields)) => &fields.0,
            Some(Either::Short(name)) => match sets.iter().find(|(known, _)| known.0 == name.0) {
                Some((_, fields)) => &fields.0,
                None => {
                    self.report.unknown(name.span, "field set", name, sets.iter().map(|(name, _)| &***name));
                    return Vec::new();
                }
            },
            None => {
                let carries_no_value = register.size == 0
                    || register.kind == Kind::Fifo
                    || origin
                        .section
                        .is_some_and(|section| section.commits.is_some() || section.resets_chip.is_some());
                if carries_no_value {
                    return Vec::new();
                }
                let width = register.size * 8;
                let ty = if width > 128 {
                    Type::Bytes
                } else {
                    Type::Int { signed: false, range: None, fraction: 0 }
                };
                register.fields.push(Field { name: "value".into(), width, ty, ..inherited });
                return vec![origin.name];
            }
        };
        if self.spend(Limit::Fields, sections.len(), origin.name).is_none() {
            return Vec::new();
        }

        let mut spans = Vec::new();
        let mut owners: Vec<Option<(&str, &d::Field)>> = vec![None; register.size * 8];
        for (name, section) in sections {
            let Some(field) = self.field(name, section, register, inherited.clone()) else {
                self.report.drop_name(name);
                continue;
            };
            if !is_set(section.overlaps) {
                let bits = &mut owners[field.lsb..][..field.width];
                if let Some((other, first)) = bits.iter().flatten().next() {
                    self.report
                        .error(
                            section.bits.span,
                            format!("fields `{}` and `{other}` of `{}` overlap", field.name, register.name),
                        )
                        .label(format!("`{}` is here", field.name))
                        .also(first.bits.span, format!("`{other}` is here"))
                        .help(
                            "check the bits; if the datasheet means it, add `overlaps: true` to one of them",
                        );
                }
                bits.fill(Some((name, section)));
            }
            if section.unit.is_some()
                || section.fraction.is_some()
                || section.clears.is_some()
                || section.sets.is_some()
                || section.effect.is_some()
            {
                self.origins.fields.push((FieldRef { register: id, field: register.fields.len() }, section));
            }
            register.fields.push(field);
            spans.push(name.span);
        }
        spans
    }

    fn field(
        &mut self,
        name: &At<Name>,
        section: &'a d::Field,
        register: &Register,
        inherited: Field,
    ) -> Option<Field> {
        let (lsb, width) = (section.bits.lsb, section.bits.width);
        if lsb + width > register.size * 8 {
            self.report
                .error(
                    section.bits.span,
                    format!(
                        "field `{}` lies outside the {} bits of `{}`",
                        name.0,
                        register.size * 8,
                        register.name
                    ),
                )
                .help("bits count from 0; a wider register states its `width`");
            return None;
        }
        let access = section.access.map_or(register.access, |access| access.value);
        if let Some(stated) =
            section.access.filter(|_| register.access != Access::ReadWrite && access != register.access)
        {
            self.report
                .error(
                    stated.span,
                    format!(
                        "field `{}` is {}, but `{}` is {}",
                        name.0,
                        access.describe(),
                        register.name,
                        register.access.describe()
                    ),
                )
                .help("a field can only narrow the access of a read-write register");
            return None;
        }

        let effects = section.effect.as_ref().map_or(Vec::new(), |effects| effects.0.clone());
        let acts_once = section.clears.is_some()
            || effects.iter().any(|effect| matches!(effect, Effect::Reset | Effect::Sleep));
        let mut field = Field {
            name: name.0.clone(),
            notes: notes!(section, alias),
            lsb,
            width,
            access,
            volatile: section.volatile.map_or(inherited.volatile, |flag| flag.0),
            self_clearing: acts_once || section.self_clearing.map_or(inherited.self_clearing, |flag| flag.0),
            clear_on: section.clear_on.or(inherited.clear_on),
            effects,
            ..inherited
        };
        field.ty = self.field_type(name, section, &field)?;
        if field.is_fixed() {
            (field.volatile, field.self_clearing, field.clear_on) = (false, false, None);
        }

        let is_written =
            field.is_trigger() || acts_once || !field.effects.is_empty() || section.sets.is_some();
        if is_written && (!access.writable() || field.is_fixed()) {
            self.report
                .error(name.span, format!("field `{}` acts on a write, but cannot be written", name.0))
                .help("check `access`; a field that the chip changes by itself is `volatile`");
            return None;
        }
        if field.clear_on == Some(ClearOn::Read) && !access.readable() {
            self.report
                .error(name.span, format!("field `{}` is cleared by a read, but is write-only", name.0))
                .help("check `access`");
            return None;
        }
        Some(field)
    }

    fn field_type(&mut self, name: &At<Name>, section: &d::Field, field: &Field) -> Option<Type> {
        let width = field.width;
        let number = [
            ("signed", raised(&section.signed)),
            ("range", section.range.map(|key| key.span)),
            ("fraction", section.fraction.map(|key| key.span)),
        ];
        let kinds = [
            section.fixed.map(|key| ("fixed", key.span)),
            section.values.as_ref().map(|key| ("values", key.span)),
            raised(&section.bytes).map(|span| ("bytes", span)),
            number.into_iter().find_map(|(key, span)| Some((key, span?))),
        ];
        if let [(first, first_span), (second, span), ..] = kinds.into_iter().flatten().collect::<Vec<_>>()[..]
        {
            self.report
                .error(span, format!("field `{}` cannot have both `{first}` and `{second}`", name.0))
                .also(first_span, format!("`{first}` is here"))
                .help("a field is reserved, an enum, a string of bytes or a number");
            return None;
        }

        if let Some(fixed) = &section.fixed {
            return Some(Type::Fixed(self.code(fixed, "the fixed value", width)?.into()));
        }
        if let Some(values) = &section.values {
            return self.enum_type(name, values, width);
        }
        if raised(&section.bytes).is_some() || width > 128 {
            if !field.lsb.is_multiple_of(8) || !width.is_multiple_of(8) || kinds[3].is_some() {
                self.report
                    .error(section.bits.span, format!("field `{}` is not a string of whole bytes", name.0))
                    .help(
                        "a number has at most 128 bits, and a string of bytes starts and ends between bytes",
                    );
                return None;
            }
            return Some(Type::Bytes);
        }
        if width == 1 && kinds[3].is_none() {
            return Some(Type::Bool);
        }

        let signed = raised(&section.signed).is_some();
        let fraction = self.within_or(&section.fraction, "the number of fraction bits", 0..=32, 0)?;
        let (min, max) =
            Field { width, ty: Type::Int { signed, range: None, fraction }, ..Field::default() }.bounds();
        let range = match section.range {
            Some(At { value: Range(first, last), span }) if first < min || last > max => {
                self.report
                    .error(span, format!("the range does not fit in field `{}`", name.0))
                    .also(section.bits.span, format!("these bits hold {min} to {max}"))
                    .help("check the range and the bits");
                return None;
            }
            range => {
                range.map(|range| (range.0, range.1)).filter(|range| *range != (min, max) || width == 128)
            }
        };
        Some(Type::Int { signed, range, fraction })
    }

    /// A number that must fit in `width` bits.
    pub(super) fn code(&mut self, code: &At<Int>, what: &str, width: usize) -> Option<u128> {
        let value = u128::try_from(code.0).ok().filter(|value| width >= 128 || value >> width == 0);
        if value.is_none() {
            let bits = if width == 1 { "1 bit".to_owned() } else { format!("{width} bits") };
            self.report
                .error(code.span, format!("{what} {} does not fit in {bits}", code.0))
                .help(format!("it lies between 0 and {}", u128::MAX >> (128 - width.min(128))));
        }
        value
    }

    pub(super) fn enum_type(
        &mut self,
        name: &At<Name>,
        values: &At<Either<At<Name>, d::Values>>,
        width: usize,
    ) -> Option<Type> {
        if width > 64 {
            self.report
                .error(values.span, format!("`{}` is too wide for named values", name.0))
                .help("an enum has at most 64 bits");
            return None;
        }
        let shared = match &values.value {
            Either::Long(values) => return self.named_values(name, values, width, false).map(Type::Enum),
            Either::Short(shared) => shared,
        };
        let Some(&id) = self.origins.shared_enums.get(&***shared) else {
            self.report.unknown(
                shared.span,
                "enum",
                shared,
                each(&self.file.enums).iter().map(|(name, _)| &***name),
            );
            return None;
        };
        self.spend(Limit::Fields, self.chip.enums[id].values.len(), shared.span)?;
        let too_wide = |value: &&NamedValue| {
            value.codes.iter().any(|code| Bits::from(u128::from(*code)).width() > width)
        };
        if let Some(value) = self.chip.enums[id].values.iter().find(too_wide) {
            self.report
                .error(
                    shared.span,
                    format!(
                        "value `{}` of `{}` does not fit in the {width} bits of `{}`",
                        value.name, shared.0, name.0
                    ),
                )
                .help("check the bits, or give this field values of its own");
            return None;
        }
        Some(Type::Enum(id))
    }

    fn named_values(
        &mut self,
        name: &At<Name>,
        section: &d::Values,
        width: usize,
        shared: bool,
    ) -> Option<EnumId> {
        self.spend(Limit::Fields, section.0.len(), name.span)?;
        self.distinct(&[], section.0.iter().map(|(name, _)| (&***name, name.span, names::pascal(name))));
        let mut owners = std::collections::HashMap::new();
        let mut values = Vec::new();
        for (value, spelling) in &section.0 {
            let (stated, notes) = match spelling {
                Either::Short(codes) => (&codes.0, Notes::default()),
                Either::Long(long) => (&long.code.0, notes!(long, alias)),
            };
            if stated.is_empty() {
                self.report
                    .error(value.span, format!("value `{}` has no code", value.0))
                    .help("give a number");
            }
            let mut codes = Vec::new();
            for at in stated {
                let Some(code) = self.code(at, "the code", width) else { continue };
                if let Some((other, span)) = owners.insert(code, (value, at.span)) {
                    self.report
                        .error(at.span, format!("values `{}` and `{}` have the same code", value.0, other.0))
                        .also(span, "also used here")
                        .help("a code has one name; put another spelling in `alias`");
                }
                codes.push(code as u64);
            }
            if codes.is_empty() {
                self.report.drop_name(value);
            } else {
                values.push(NamedValue { name: value.0.clone(), notes, codes });
            }
        }
        if values.is_empty() && !self.report.has_errors() {
            self.report
                .error(name.span, format!("`{}` has no named values", name.0))
                .help("name one, or leave `values` out");
        }
        (!values.is_empty()).then(|| {
            self.chip.enums.push(Enum { name: name.0.clone(), shared, values });
            self.chip.enums.len() - 1
        })
    }
}
