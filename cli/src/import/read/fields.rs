//! Fields and their conversions.

use super::{
    entries::{body, label, optional, text},
    scalars::{Base, Number, Word},
};
use crate::import::manifest::{Conversion, Enum, Field, Label, Role, Variant};
use regloom_model::{
    diagnostic::{Report, Span, shorten},
    keys::Keys,
    read::{At, Read},
    yaml::{Entry, Node, Value},
};

const KEYS: &[&str] =
    &["description", "cfg", "base", "start", "end", "access", "conversion", "try_conversion"];

/// Reads a field of data whose size, `size_key`, is `bits`.
pub fn field(entry: &Entry, size_key: &str, bits: usize, report: &mut Report) -> Option<Field> {
    let node = body(entry);
    let keys = Keys::new(&node, KEYS, report)?;
    let label = label(entry, report)?;
    let base = keys.read::<Word<Base>>("base", report);
    let start = keys.read::<At<Number<u32>>>("start", report);
    let end = optional::<At<Number<u32>>>(&keys, "end", report);
    let (Word(base), start) = (base?, start?);

    let (first, span) = (u64::from(start.0), end.as_ref().map_or(start.span, |end| end.span));
    let end = match end.map(|end| u64::from(end.0)) {
        Some(end) if end != first || base != Base::Bool => end,
        _ => first + 1,
    };
    let mistake = if end <= first {
        Some(("has no bits".to_owned(), "`end` is the bit after the last, so it is greater than `start`"))
    } else if end > bits as u64 {
        Some((format!("reaches bit {}, but `{size_key}` is {bits}", end - 1), "bits count from 0"))
    } else if base == Base::Bool && end - first > 1 {
        Some((format!("is a `bool` of {} bits", end - first), "write `base: uint`, or remove `end`"))
    } else {
        None
    };
    if let Some((mistake, help)) = mistake {
        report.error(span, format!("field `{}` {mistake}", label.name)).help(help);
        return None;
    }

    let conversions = ["conversion", "try_conversion"].map(|key| optional::<Node>(&keys, key, report));
    if let [Some(first), Some(second)] = &conversions {
        report
            .error(second.span, "a field cannot have both `conversion` and `try_conversion`")
            .also(first.span, "`conversion` is here");
    }
    Some(Field {
        label,
        start: first as usize,
        width: (end - first) as usize,
        signed: base == Base::Int,
        access: optional::<At<Word<_>>>(&keys, "access", report).map(|at| At { value: at.0, span: at.span }),
        conversion: conversions.iter().flatten().next().and_then(|node| conversion(node, report)),
    })
}

/// What stands for the raw bytes of a register without fields.
pub fn whole(width: usize, span: Span) -> Field {
    let label = Label { name: "value".into(), span, doc: String::new(), cfg: None };
    Field { label, start: 0, width, signed: false, access: None, conversion: None }
}

fn conversion(node: &Node, report: &mut Report) -> Option<Conversion> {
    let Value::Map(entries) = &node.value else { return At::read(node, report).map(Conversion::Named) };
    let Some(name) = text(node, "name", report) else {
        report.error(node.span, "the enum has no `name`").help("add `name:` here");
        return None;
    };
    let mut variants: Vec<Variant> = Vec::new();
    for entry in entries.iter().filter(|entry| !matches!(&*entry.key, "name" | "description")) {
        let next = variants.last().map_or(0, |last| last.value + 1);
        variants.extend(variant(entry, next, report));
    }
    for (role, word) in [(Role::Default, "default"), (Role::CatchAll, "catch_all")] {
        let mut all = variants.iter().filter(|variant| variant.role == role);
        if let (Some(first), Some(second)) = (all.next(), all.next()) {
            report
                .error(second.label.span, format!("the enum has a second `{word}`"))
                .also(first.label.span, "the first is here");
        }
    }
    let doc = text(node, "description", report).map(|doc| doc.value.0).unwrap_or_default();
    Some(Conversion::Enum(Enum { name: shorten(&name.0), doc, variants }))
}

fn variant(entry: &Entry, next: i128, report: &mut Report) -> Option<Variant> {
    let (stated, keys) = match &entry.node.value {
        Value::Map(keys) => (entry.node.get("value"), &keys[..]),
        _ => (Some(&entry.node), &[][..]),
    };
    let (value, role) = match stated {
        None | Some(Node { value: Value::Null, .. }) => (next, Role::Plain),
        Some(Node { value: Value::Text(text), .. }) if &**text == "default" => (next, Role::Default),
        Some(Node { value: Value::Text(text), .. }) if &**text == "catch_all" => (next, Role::CatchAll),
        Some(node) => (Number::<i64>::read(node, report)?.0.into(), Role::Plain),
    };
    let stray_keys = keys.iter().filter(|entry| !matches!(&*entry.key, "value" | "description" | "cfg"));
    let stray_keys = stray_keys.map(|entry| At { value: entry.key.clone(), span: entry.span }).collect();
    Some(Variant { label: label(entry, report)?, value, role, stray_keys })
}
