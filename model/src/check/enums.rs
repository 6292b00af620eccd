//! Named values, in place or shared.

use super::{Checker, Limit, text_size};
use crate::{
    description::{
        self as d,
        map::each,
        read::{At, Either},
        scalars::{Int, Name},
    },
    diagnostic::Span,
    model::{Enum, EnumId, NamedValue, Notes, Type},
    names,
};
use std::collections::HashMap;

/// A number of bits, and where the file states it.
type Width = (usize, Option<Span>);

impl Checker<'_> {
    pub(super) fn shared_enums(&mut self) {
        for (name, values) in each(&self.file.enums) {
            match self.named_values(name, (values, name.span), (64, None), true) {
                Some(id) => drop(self.origins.shared_enums.insert(name, (id, values))),
                None => self.report.drop_name(name),
            }
        }
    }

    /// A number that must fit in some bits.
    pub(super) fn code(&mut self, code: &At<Int>, what: &str, (width, stated): Width) -> Option<u128> {
        let value = u128::try_from(code.0).ok().filter(|value| width >= 128 || value >> width == 0);
        if value.is_none() {
            let bits = if width == 1 { "1 bit".to_owned() } else { format!("{width} bits") };
            let error = self.report.error(code.span, format!("{what} {} does not fit in {bits}", code.0));
            error.help(format!("it lies between 0 and {}", u128::MAX >> (128 - width.min(128))));
            if let Some(span) = stated {
                error.also(span, format!("this gives {bits}"));
            }
        }
        value
    }

    pub(super) fn enum_type(
        &mut self,
        name: &At<Name>,
        values: &At<Either<At<Name>, d::Values>>,
        width: Width,
    ) -> Option<Type> {
        if width.0 > 64 {
            self.report
                .error(values.span, format!("`{}` is too wide for named values", name.0))
                .help("an enum has at most 64 bits");
            return None;
        }
        let shared = match &values.value {
            Either::Long(own) => {
                return self.named_values(name, (own, values.span), width, false).map(Type::Enum);
            }
            Either::Short(shared) => shared,
        };
        let Some(&(id, section)) = self.origins.shared_enums.get(&***shared) else {
            let known = each(&self.file.enums).iter().map(|(name, _)| &***name);
            self.report.unknown(shared.span, "enum", shared, known);
            return None;
        };
        self.spend(Limit::Fields, code_count(section), shared.span)?;
        let text = self.chip.enums[id].values.iter().map(|value| text_size(&value.name, &value.notes)).sum();
        self.spend(Limit::Text, text, shared.span)?;

        let mut all = section
            .0
            .iter()
            .flat_map(|(value, spelling)| codes(spelling).iter().map(move |code| (value, code)));
        if let Some((value, code)) = all.find(|(_, code)| (1 << width.0..1 << 64).contains(&code.0)) {
            self.report
                .error(
                    shared.span,
                    format!("value `{}` of `{}` does not fit in field `{}`", value.0, shared.0, name.0),
                )
                .also(code.span, format!("this needs {} bits", code.0.ilog2() + 1))
                .help("check the bits, or give this field values of its own");
            return None;
        }
        Some(Type::Enum(id))
    }

    fn named_values(
        &mut self,
        name: &At<Name>,
        (section, span): (&d::Values, Span),
        width: Width,
        shared: bool,
    ) -> Option<EnumId> {
        self.spend(Limit::Fields, code_count(section), name.span)?;
        self.distinct(&[], section.0.iter().map(|(name, _)| (&***name, name.span, names::pascal(name))));
        let mut owners = HashMap::new();
        let mut values = Vec::with_capacity(section.0.len());
        for (value, spelling) in &section.0 {
            let notes = match spelling {
                Either::Short(_) => Notes::default(),
                Either::Long(long) => notes!(long, alias),
            };
            self.spend(Limit::Text, text_size(value, &notes), name.span)?;
            if codes(spelling).is_empty() {
                self.report
                    .error(value.span, format!("value `{}` has no code", value.0))
                    .help("give a number");
            }
            let mut checked = Vec::new();
            for at in codes(spelling) {
                let Some(code) = self.code(at, "the code", width) else { continue };
                if let Some((other, span)) = owners.insert(code, (value, at.span)) {
                    self.report
                        .error(at.span, format!("values `{}` and `{}` have the same code", value.0, other.0))
                        .also(span, "also used here")
                        .help("a code has one name; put another spelling in `alias`");
                }
                checked.push(code as u64);
            }
            if checked.is_empty() {
                self.report.drop_name(value);
                self.report.mark_incomplete(span);
            } else {
                values.push(NamedValue { name: value.0.clone(), notes, codes: checked });
            }
        }
        if values.is_empty() {
            if self.report.is_complete(span) {
                self.report
                    .error(span, format!("`{}` has no named values", name.0))
                    .help("name one, or leave `values` out");
            }
            return None;
        }
        self.chip.enums.push(Enum { name: name.0.clone(), shared, values });
        let id = self.chip.enums.len() - 1;
        if !self.report.is_complete(span) {
            self.origins.partial_enums.insert(id);
        }
        Some(id)
    }
}

fn codes(value: &d::Value) -> &[At<Int>] {
    match value {
        Either::Short(codes) => &codes.0,
        Either::Long(long) => &long.code.0,
    }
}

fn code_count(values: &d::Values) -> usize {
    values.0.iter().map(|(_, value)| codes(value).len().max(1)).sum()
}
