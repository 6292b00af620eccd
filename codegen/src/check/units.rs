//! Physical units, and that their conversions cannot overflow.

use super::Checker;
use crate::{
    description::{
        self as d,
        read::{At, Either, each},
        scalars::Int,
    },
    diagnostic::Span,
    model::{Bits, Field, Ratio, Type, Unit},
    number,
};

const LARGEST: i128 = 1 << 40;

impl Checker<'_> {
    pub(super) fn units(&mut self) {
        // A field that is a factor of another has no factors itself, so it comes first.
        let mut fields = self.origins.fields.clone();
        fields.sort_by_key(|(_, section)| section.unit.as_ref().is_some_and(|unit| unit.times.is_some()));
        for (at, section) in fields {
            let field = self.chip.field(at).clone();
            self.chip.registers[at.register].fields[at.field].unit = match (&section.unit, &field.ty) {
                (Some(unit), _) => self.unit(unit, &field),
                (None, Type::Int { fraction: fraction @ 1.., .. }) if field.width <= 48 => {
                    let scale = Ratio { numerator: 1000, denominator: 1 << fraction };
                    let name = "milli".to_owned();
                    Some(Unit {
                        name,
                        scale,
                        offset: 0,
                        table: Vec::new(),
                        per_mode: Vec::new(),
                        times: None,
                        over: None,
                    })
                }
                _ => None,
            };
        }
        for id in 0..self.chip.planes.len() {
            if let Some(unit) = &self.origins.planes[id].1.unit {
                let field = self.chip.planes[id].field.clone();
                self.chip.planes[id].field.unit = self.unit(unit, &field);
            }
        }
    }

    fn unit(&mut self, section: &At<d::Unit>, field: &Field) -> Option<Unit> {
        let fraction = match field.ty {
            Type::Int { fraction, .. } if field.width <= 48 => fraction,
            Type::Enum(_) if field.width <= 48 => 0,
            _ => {
                self.report
                    .error(section.span, format!("`{}` cannot have a unit", field.name))
                    .help("a unit goes with named values, or a number of 2 to 48 bits");
                return None;
            }
        };
        let scale = section.scale.unwrap_or(Ratio { numerator: 1, denominator: 1 });
        let denominator = scale.denominator.checked_mul(1 << fraction).filter(|d| i128::from(*d) < LARGEST);
        let unit = Unit {
            name: section.name.0.clone(),
            scale: Ratio { denominator: denominator.unwrap_or(1), ..scale },
            offset: self.within_or(&section.offset, "an offset", -LARGEST..=LARGEST, 0)?,
            table: self.table(section, field)?,
            per_mode: section.per_mode.as_ref().map_or(Some(Vec::new()), |factors| self.per_mode(factors))?,
            times: match &section.times {
                Some(path) => Some(self.field_path(path)?),
                None => None,
            },
            over: section.over.as_ref().map(|name| name.0.clone()),
        };
        if let Some((at, path)) = unit.times.zip(section.times.as_ref())
            && !self.chip.field(at).unit.as_ref().is_some_and(Unit::is_absolute)
        {
            if !self.report.has_errors() {
                self.report
                    .error(path.span, format!("`{}` is not a plain quantity", path.0))
                    .help("a factor is a field with a `unit` that has no factors of its own");
            }
            return None;
        }
        if scale.numerator == 0 || denominator.is_none() || self.chip.quantity_bounds(field, &unit).is_none()
        {
            self.report
                .error(
                    section.span,
                    format!("the quantities of `{}` are all the same, or too large", field.name),
                )
                .help("check `scale`, or count in a larger unit");
            return None;
        }
        Some(unit)
    }

    fn table(&mut self, section: &d::Unit, field: &Field) -> Option<Vec<(i64, i64)>> {
        let Some(key) = &section.table else { return Some(Vec::new()) };
        let entries: Vec<(Option<i128>, Span, &At<Int>)> = match &key.value {
            Either::Short(list) => {
                list.0.iter().zip(0..).map(|(quantity, code)| (Some(code), quantity.span, quantity)).collect()
            }
            Either::Long(map) => {
                let code = |name: &str| match field.ty {
                    Type::Enum(_) => {
                        self.chip.parse_value(field, name).ok().and_then(|code| field.number(&code))
                    }
                    _ => number::integer(name).ok(),
                };
                map.0.iter().map(|(name, quantity)| (code(name), name.span, quantity)).collect()
            }
        };
        let (min, max) = field.bounds();
        let mut table = std::collections::BTreeMap::new();
        for (code, span, quantity) in entries {
            let is_value = |code: &i128| {
                (min..=max).contains(code) && self.chip.allows(field, &Bits::from_i128(*code, field.width))
            };
            let Some(code) = code.filter(is_value).filter(|code| !table.contains_key(&(*code as i64))) else {
                self.report
                    .error(span, format!("this entry is for no value of `{}`, or repeats one", field.name))
                    .help("a list gives a quantity for each code from 0; a map gives them for some");
                return None;
            };
            table.insert(code as i64, self.within(quantity, "a quantity", -LARGEST..=LARGEST)?);
        }

        let is_listed = |value: i128| table.contains_key(&(value as i64));
        let is_complete = match field.ty {
            Type::Enum(id) => self.chip.enums[id].values.iter().all(|value| is_listed(value.codes[0].into())),
            _ => (min..=max).all(is_listed),
        };
        if !is_complete && section.scale.is_none() {
            self.report
                .error(key.span, format!("the table lacks some values of `{}`", field.name))
                .help("list them all, or give a `scale` for the rest");
            return None;
        }
        Some(table.into_iter().collect())
    }

    fn per_mode(&mut self, factors: &At<d::read::Map<At<Int>>>) -> Option<Vec<i64>> {
        let modes = each(&self.file.modes);
        for (name, _) in factors.0.iter().filter(|(name, _)| modes.iter().all(|(mode, _)| mode.0 != name.0)) {
            self.report.unknown(name.span, "mode", name, modes.iter().map(|(name, _)| &***name));
        }
        let factor =
            |(mode, _): &(At<d::scalars::Name>, _)| match factors.0.iter().find(|(name, _)| name.0 == mode.0)
            {
                Some((_, factor)) => self.within(factor, "a factor", 1..=LARGEST),
                None if self.report.has_errors() => None,
                None => {
                    self.report
                        .error(factors.span, format!("mode `{}` has no factor", mode.0))
                        .help("give one for each mode");
                    None
                }
            };
        modes.iter().map(factor).collect()
    }
}
