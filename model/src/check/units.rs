//! Physical units, and that their conversions cannot overflow.

use super::{Checker, Limit, references::bare};
use crate::{
    description::{
        self as d,
        map::each,
        read::{At, Either},
        scalars::Int,
    },
    diagnostic::Span,
    model::{Field, Ratio, Type, Unit},
    number,
};
use std::collections::{BTreeMap, HashMap, HashSet};

const LARGEST: i128 = 1 << 40;

/// A unit's numbers, counted in the fewest parts of it that make them all whole.
struct Whole {
    parts: i64,
    step: i64,
    offset: i64,
    table: Vec<(i64, i64)>,
}

impl Whole {
    fn new(step: i64, offset: Ratio, table: &[(i64, Ratio)]) -> Option<Self> {
        let small = |number: i64| (i128::from(number).abs() <= LARGEST).then_some(number);
        let mut denominators = table.iter().map(|entry| entry.1.denominator);
        let parts = denominators.try_fold(offset.denominator, |parts, next| {
            small(parts.checked_mul(next / greatest_common_divisor(parts, next))?)
        })?;
        let count = |ratio: Ratio| small(ratio.numerator.checked_mul(parts / ratio.denominator)?);
        Some(Self {
            parts,
            step: small(step.checked_mul(parts)?)?,
            offset: count(offset)?,
            table: table
                .iter()
                .map(|(code, quantity)| Some((*code, count(*quantity)?)))
                .collect::<Option<_>>()?,
        })
    }
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

impl Checker<'_> {
    pub(super) fn units(&mut self) {
        // A field that is a factor of another has no factors itself, so it comes first.
        let mut fields = self.origins.fields.clone();
        fields.sort_by_key(|(_, section)| section.unit.as_ref().is_some_and(|unit| unit.times.is_some()));
        let mut failed = HashSet::new();
        for (at, section) in fields {
            let field = bare(self.chip.field(at));
            self.chip.registers[at.register].fields[at.field].unit = match (&section.unit, &field.ty) {
                (Some(unit), _) => {
                    let checked = self.unit(unit, &field, &failed);
                    if checked.is_none() {
                        failed.insert((at.register, at.field));
                    }
                    checked
                }
                (None, Type::Int { fraction: fraction @ 1.., .. }) if field.width <= 48 => {
                    let scale = Ratio { numerator: 1000, denominator: 1 << fraction };
                    let name = "milli".to_owned();
                    Some(Unit {
                        name,
                        scale,
                        offset: 0,
                        parts: 1,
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
                self.chip.planes[id].field.unit = self.unit(unit, &field, &failed);
            }
        }
    }

    /// `failed` has the register and the index of each field whose unit had a mistake.
    fn unit(
        &mut self,
        section: &At<d::Unit>,
        field: &Field,
        failed: &HashSet<(usize, usize)>,
    ) -> Option<Unit> {
        let entries = section.table.as_ref().map_or(0, |table| match &table.value {
            Either::Short(list) => list.0.len(),
            Either::Long(map) => map.0.len(),
        });
        let factors =
            section.per_mode.as_ref().map_or(0, |factors| factors.0.len().max(self.chip.modes.len()));
        self.spend(Limit::Fields, 1 + entries + factors, section.span)?;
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
        let denominator = scale.denominator.checked_mul(1 << fraction).filter(|d| i128::from(*d) <= LARGEST);
        let table = self.table(section, field);
        let per_mode = section.per_mode.as_ref().map_or(Some(Vec::new()), |factors| self.per_mode(factors));
        let times = section.times.as_ref().map_or(Some(None), |path| self.field_path(path).map(Some));
        let (table, per_mode, times) = (table?, per_mode?, times?);
        let offset = section.offset.map_or(Ratio { numerator: 0, denominator: 1 }, |offset| offset.value);
        let (Some(denominator), Some(whole)) = (denominator, Whole::new(scale.numerator, offset, &table))
        else {
            self.report
                .error(
                    section.span,
                    format!("the numbers in the unit of `{}` have too many digits", field.name),
                )
                .help("round them, or count in another unit");
            return None;
        };
        let unit = Unit {
            name: section.name.0.clone(),
            scale: Ratio { numerator: whole.step, denominator },
            offset: whole.offset,
            table: whole.table,
            parts: whole.parts,
            per_mode,
            times,
            over: section.over.as_ref().map(|name| name.0.clone()),
        };
        if let Some((at, path)) = unit.times.zip(section.times.as_ref())
            && !self.chip.field(at).unit.as_ref().is_some_and(Unit::is_absolute)
        {
            if !failed.contains(&(at.register, at.field)) && !self.report.lost(&["unit"]) {
                self.report
                    .error(path.span, format!("`{}` is not a plain quantity", path.0))
                    .help("a factor is a field with a `unit` that has no factors of its own");
            }
            return None;
        }
        if let Some(factor) = unit.times.map(|at| self.chip.field(at)) {
            let entries = self.code_count(factor) + factor.unit.as_ref().map_or(0, |unit| unit.table.len());
            self.spend(Limit::Fields, entries, section.span)?;
        }
        if scale.numerator == 0 {
            self.report
                .error(
                    section.span,
                    format!("a `scale` of 0 gives every value of `{}` the same quantity", field.name),
                )
                .help("write the size of one step, or leave `scale` out beside a whole `table`");
            return None;
        }
        if self.chip.quantity_bounds(field, &unit).is_none() {
            self.report
                .error(section.span, format!("the quantities of `{}` are too large", field.name))
                .help("check `scale`, or count in a larger unit");
            return None;
        }
        Some(unit)
    }

    fn table(&mut self, section: &At<d::Unit>, field: &Field) -> Option<Vec<(i64, Ratio)>> {
        let Some(key) = &section.table else { return Some(Vec::new()) };
        let values = match field.ty {
            Type::Enum(id) if self.origins.partial_enums.contains(&id) => return None,
            Type::Enum(id) => &self.chip.enums[id].values[..],
            _ => &[],
        };
        let codes: HashSet<_> =
            values.iter().flat_map(|value| &value.codes).map(|code| i128::from(*code)).collect();
        let entries: Vec<(Option<i128>, Span, &At<Ratio>)> = match &key.value {
            Either::Short(list) => {
                list.0.iter().zip(0..).map(|(quantity, code)| (Some(code), quantity.span, quantity)).collect()
            }
            Either::Long(map) => {
                let named: HashMap<_, _> = values
                    .iter()
                    .map(|value| (value.name.to_ascii_lowercase(), i128::from(value.codes[0])))
                    .collect();
                // Where names are numbers, a number that is no name is more likely a slip than a code.
                let is_numeric = values.iter().any(|value| number::integer(&value.name).is_ok());
                let code = |name: &str| {
                    named
                        .get(&name.to_ascii_lowercase())
                        .copied()
                        .or_else(|| number::integer(name).ok().filter(|_| !is_numeric))
                };
                map.0.iter().map(|(name, quantity)| (code(name), name.span, quantity)).collect()
            }
        };
        let (min, max) = field.bounds();
        let mut table = BTreeMap::new();
        for (code, span, quantity) in entries {
            let is_value =
                |code: &i128| (min..=max).contains(code) && (codes.is_empty() || codes.contains(code));
            let Some(code) = code.filter(is_value).filter(|code| !table.contains_key(&(*code as i64))) else {
                self.report
                    .error(span, format!("this entry is for no value of `{}`, or repeats one", field.name))
                    .help("a list gives a quantity for each code from 0; a map gives them for some");
                return None;
            };
            table.insert(code as i64, quantity.value);
        }

        let is_listed = |value: i128| table.contains_key(&(value as i64));
        let is_complete = match field.ty {
            Type::Enum(id) => self.chip.enums[id].values.iter().all(|value| is_listed(value.codes[0].into())),
            _ => (min..=max).all(is_listed),
        };
        if !is_complete
            && section.scale.is_none()
            && self.report.is_complete(section.span)
            && self.report.is_complete(key.span)
        {
            self.report
                .error(key.span, format!("the table lacks some values of `{}`", field.name))
                .help("list them all, or give a `scale` for the rest");
            return None;
        }
        Some(table.into_iter().collect())
    }

    fn per_mode(&mut self, factors: &At<d::map::Map<At<Int>>>) -> Option<Vec<i64>> {
        let modes = each(&self.file.modes);
        let mut is_whole = self.report.is_complete(factors.span);
        for (name, _) in factors.0.iter().filter(|(name, _)| modes.iter().all(|(mode, _)| mode.0 != name.0)) {
            is_whole = false;
            self.report.unknown(name.span, "mode", name, modes.iter().map(|(name, _)| &***name));
        }
        let factor =
            |(mode, _): &(At<d::scalars::Name>, _)| match factors.0.iter().find(|(name, _)| name.0 == mode.0)
            {
                Some((_, factor)) => self.within(factor, "a factor", 1..=LARGEST),
                None if !is_whole => None,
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
