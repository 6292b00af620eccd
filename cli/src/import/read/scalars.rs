//! Numbers and keywords, as a manifest spells them.

use crate::import::manifest::{AddressType, Reset};
use regloom_model as model;
use regloom_model::{
    Access, ByteOrder,
    diagnostic::{Report, shorten},
    keys::Keys,
    limits,
    number::{self, NotANumber},
    read::{At, Read, mismatch},
    yaml::{Node, Value},
};

/// An integer that fits in `T`.
pub struct Number<T>(pub T);

impl<T: TryFrom<i128>> Read for Number<T> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        let value = parse(node, report, number::integer)?;
        let fitted = value.try_into().ok();
        if fitted.is_none() {
            report.error(node.span, format!("{value} is out of range here"));
        }
        fitted.map(Self)
    }
}

fn parse<T>(node: &Node, report: &mut Report, parse: fn(&str) -> Result<T, NotANumber>) -> Option<T> {
    let Value::Text(text) = &node.value else { return mismatch(node, "a number", report) };
    // A description refuses `010` as ambiguous, but in a manifest it is ten.
    let decimal = text.parse::<i64>().map(|value| value.to_string());
    parse(decimal.as_deref().unwrap_or(text))
        .map_err(|error| {
            report.error(node.span, error.message).help(error.help);
        })
        .ok()
}

impl Read for Reset {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        let Value::List(items) = &node.value else {
            return parse(node, report, number::unsigned).map(Self::Number);
        };
        items.iter().map(|item| Some(Number::read(item, report)?.0)).collect::<Option<_>>().map(Self::Bytes)
    }
}

pub struct Repeat(pub model::Repeat);

impl Read for Repeat {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        let keys = Keys::new(node, &["count", "stride"], report)?;
        let count = keys.read::<At<Number<u128>>>("count", report);
        let stride = keys.read::<Number<i64>>("stride", report);
        let count = count?;
        if count.0 > limits::PLACES as u128 {
            report
                .error(count.span, format!("a count of {} is over the limit of {}", count.0, limits::PLACES))
                .help("check the count; make a large memory a buffer");
            return None;
        }
        Some(Self(model::Repeat { count: count.0 as usize, stride: stride?.0 }))
    }
}

/// A set of keywords, and what each stands for.
pub trait Vocabulary: Copy + 'static {
    const WHAT: &str;
    const WORDS: &[(&str, Self)];
}

/// One keyword.
pub struct Word<T>(pub T);

impl<T: Vocabulary> Read for Word<T> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        let Value::Text(text) = &node.value else {
            return mismatch(node, &format!("the {}", T::WHAT), report);
        };
        let found = T::WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(text.trim()));
        if found.is_none() {
            let words: Vec<_> = T::WORDS.iter().map(|(word, _)| *word).collect();
            report
                .error(node.span, format!("unknown {} `{}`", T::WHAT, shorten(text)))
                .help(format!("expected one of {}", regloom_model::diagnostic::quoted_list(&words)));
        }
        found.map(|(_, value)| Self(*value))
    }
}

impl Vocabulary for Access {
    const WHAT: &str = "access";
    const WORDS: &[(&str, Self)] = &[
        ("RW", Self::ReadWrite),
        ("RO", Self::ReadOnly),
        ("WO", Self::WriteOnly),
        ("ReadWrite", Self::ReadWrite),
        ("ReadOnly", Self::ReadOnly),
        ("WriteOnly", Self::WriteOnly),
    ];
}

impl Vocabulary for ByteOrder {
    const WHAT: &str = "byte order";
    const WORDS: &[(&str, Self)] = &[("LE", Self::Little), ("BE", Self::Big)];
}

impl Vocabulary for AddressType {
    const WHAT: &str = "address type";
    const WORDS: &[(&str, Self)] = &[
        ("u8", Self { signed: false, bits: 8 }),
        ("u16", Self { signed: false, bits: 16 }),
        ("u32", Self { signed: false, bits: 32 }),
        ("i8", Self { signed: true, bits: 8 }),
        ("i16", Self { signed: true, bits: 16 }),
        ("i32", Self { signed: true, bits: 32 }),
        ("i64", Self { signed: true, bits: 64 }),
    ];
}

#[derive(Clone, Copy, PartialEq)]
pub enum BitOrder {
    Lsb0,
    Msb0,
}

impl Vocabulary for BitOrder {
    const WHAT: &str = "bit order";
    const WORDS: &[(&str, Self)] = &[("LSB0", Self::Lsb0), ("MSB0", Self::Msb0)];
}

#[derive(Clone, Copy, PartialEq)]
pub enum Base {
    Bool,
    Uint,
    Int,
}

impl Vocabulary for Base {
    const WHAT: &str = "base";
    const WORDS: &[(&str, Self)] = &[("bool", Self::Bool), ("uint", Self::Uint), ("int", Self::Int)];
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Block,
    Register,
    Command,
    Buffer,
    Ref,
}

impl Vocabulary for Type {
    const WHAT: &str = "type";
    const WORDS: &[(&str, Self)] = &[
        ("block", Self::Block),
        ("register", Self::Register),
        ("command", Self::Command),
        ("buffer", Self::Buffer),
        ("ref", Self::Ref),
    ];
}
