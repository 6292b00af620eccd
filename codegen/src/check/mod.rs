//! Description to model. Each step reports what is wrong and leaves it out, so that the later
//! steps can still find their own mistakes.

/// The [`Notes`](crate::model::Notes) of a section.
macro_rules! notes {
    ($section:expr $(, $alias:ident)?) => {{
        use $crate::description::{read::items, scalars::Text};
        let text = |text: &Text| text.0.clone();
        $crate::model::Notes {
            doc: $section.doc.as_ref().map(text).unwrap_or_default(),
            source: $section.source.as_ref().map(text).unwrap_or_default(),
            errata: items(&$section.errata).iter().map(text).collect(),
            aliases: [].iter()$(.chain(items(&$section.$alias)))?.map(text).collect(),
        }
    }};
}

mod addresses_disjoint;
mod buses;
mod effects;
mod fields;
mod leds;
mod names_unique;
mod pages;
mod parts;
mod references;
mod registers;
mod sequences;
mod units;

use crate::{
    description::{
        self as d, Description,
        read::At,
        scalars::{Addressing, Flag, Int, Name},
    },
    diagnostic::{Report, Span},
    limits,
    model::{Chip, EnumId, FieldRef, Target},
};
use std::{collections::HashMap, ops::RangeInclusive};

/// Checks a description. The model is whole only if the report has no errors.
pub fn check(file: &Description, report: &mut Report) -> Chip {
    let chip = Chip {
        name: file.chip.0.clone(),
        notes: notes!(file),
        byte_order: file.byte_order.unwrap_or_default(),
        per_byte: file.addressing == Some(Addressing::PerByte),
        ..Chip::default()
    };
    let mut checker = Checker { file, report, chip, origins: Origins::default(), used: Used::default() };
    checker.type_name(&file.chip);
    checker.buses();
    checker.pages();
    checker.shared_enums();
    checker.registers();
    checker.planes();
    checker.modes();
    if !checker.used.exhausted {
        checker.addresses_disjoint();
        checker.parts();
        checker.effects();
        checker.units();
        checker.power();
        checker.sequences();
        checker.names_unique();
    }
    checker.chip
}

struct Checker<'a> {
    file: &'a Description,
    report: &'a mut Report,
    chip: Chip,
    origins: Origins<'a>,
    used: Used,
}

/// Where the file states what the model holds, for the steps that come later.
#[derive(Default)]
struct Origins<'a> {
    /// One for each register of the model.
    registers: Vec<RegisterOrigin<'a>>,
    /// The name of each group of the model.
    groups: Vec<Span>,
    /// One for each plane of the model.
    planes: Vec<(Span, &'a d::Plane)>,
    /// For each mode and plane, each block.
    blocks: Vec<Vec<Vec<Span>>>,
    /// The fields that name other registers or have a unit.
    fields: Vec<(FieldRef, &'a d::Field)>,
    /// The first address past each page that states its size, by its number.
    page_sizes: HashMap<u8, At<u64>>,
    /// What each register, group and plane name stands for.
    targets: HashMap<&'a str, Vec<Target>>,
    shared_enums: HashMap<&'a str, EnumId>,
}

struct RegisterOrigin<'a> {
    name: Span,
    address: Span,
    /// The name of each field of the model.
    fields: Vec<Span>,
    section: Option<&'a d::Register>,
}

/// How much of each limit the description has taken.
#[derive(Default)]
struct Used {
    places: usize,
    fields: usize,
    steps: usize,
    exhausted: bool,
}

#[derive(Clone, Copy)]
enum Limit {
    Places,
    Fields,
    Steps,
}

impl Checker<'_> {
    /// Counts something against a limit before it is expanded.
    fn spend(&mut self, limit: Limit, amount: usize, span: Span) -> Option<()> {
        let (used, most, what) = match limit {
            Limit::Places => (&mut self.used.places, limits::PLACES, "registers and LED cells"),
            Limit::Fields => (&mut self.used.fields, limits::FIELDS, "fields and named values"),
            Limit::Steps => (&mut self.used.steps, limits::STEPS, "writes in its sequences"),
        };
        *used = used.saturating_add(amount);
        if *used > most && !std::mem::replace(&mut self.used.exhausted, true) {
            self.report
                .error(span, format!("the description expands to more than the limit of {most} {what}"))
                .label("the limit is passed here")
                .help("check the counts; describe a large memory as a `fifo` or a command");
        }
        (!self.used.exhausted).then_some(())
    }

    /// A number that must lie in a range.
    fn within<T: TryFrom<i128>>(
        &mut self,
        number: &At<Int>,
        what: &str,
        range: RangeInclusive<i128>,
    ) -> Option<T> {
        let value =
            Some(number.0).filter(|value| range.contains(value)).and_then(|value| value.try_into().ok());
        if value.is_none() {
            self.report.error(number.span, format!("{what} cannot be {}", number.0)).help(format!(
                "it lies between {} and {}",
                range.start(),
                range.end()
            ));
        }
        value
    }

    /// The same for a key that may be left out.
    fn within_or<T: TryFrom<i128>>(
        &mut self,
        number: &Option<At<Int>>,
        what: &str,
        range: RangeInclusive<i128>,
        default: T,
    ) -> Option<T> {
        number.as_ref().map_or(Some(default), |number| self.within(number, what, range))
    }

    /// A chip's or a part's name also names a crate or a type.
    fn type_name(&mut self, name: &At<Name>) {
        if let Some(c) = name.chars().find(|c| !c.is_ascii_alphanumeric() && !"_- ".contains(*c)) {
            self.report
                .error(name.span, format!("the name of a chip or a part cannot hold `{c}`"))
                .help("use letters, digits, `-` and `_`");
        }
    }
}

/// Where a flag is set to true, if it is.
fn raised(flag: &Option<At<Flag>>) -> Option<Span> {
    flag.filter(|flag| flag.0).map(|flag| flag.span)
}

fn is_set(flag: Option<Flag>) -> bool {
    flag.is_some_and(|flag| flag.0)
}
