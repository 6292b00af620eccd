//! The YAML tree to a manifest. The result is whole only if the report has no errors.

mod entries;
mod fields;
mod scalars;

use super::manifest::{Config, Kind, Label, Layout, Manifest, Object, Place};
use entries::{body, label, members, optional};
use regloom_model::{
    Access, ByteOrder,
    diagnostic::Report,
    keys::Keys,
    read::{At, Read, mismatch},
    scalars::Flag,
    yaml::{Entry, Node, Value},
};
use scalars::{BitOrder, Number, Repeat, Type, Word};

macro_rules! keys {
    ($($key:ident)*) => { &[$(stringify!($key)),*] };
}

pub fn manifest(root: &Node, report: &mut Report) -> Option<Manifest> {
    let Value::Map(entries) = &root.value else {
        return mismatch(root, "a device-driver 1.x manifest: a map of `config` and named objects", report);
    };
    if let Some(Node { span, value: Value::Text(_) }) = root.get("format") {
        report
            .error(*span, "this is a Regloom description, not a device-driver manifest")
            .help("it needs no import: run `regloom check` on it");
        return None;
    }
    if let Some(Node { span, value: Value::Text(_) }) = root.get("register_address_type") {
        report
            .error(*span, "this key stands outside `config`, as it did before device-driver 1.0")
            .help("only a 1.x manifest can be imported: bring this one up to that version first");
        return None;
    }
    let (configs, objects): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| &*entry.key == "config");
    let config = configs.first().and_then(|entry| config(entry, report)).unwrap_or_default();
    let objects = objects.into_iter().filter_map(|entry| object(entry, &config, report)).collect();
    Some(Manifest { config, objects })
}

fn config(entry: &Entry, report: &mut Report) -> Option<Config> {
    let node = body(entry);
    let known = keys!(
        register_address_type command_address_type buffer_address_type default_register_access
        default_field_access default_buffer_access default_byte_order default_bit_order
        name_word_boundaries defmt_feature
    );
    let keys = Keys::new(&node, known, report)?;
    let mut unapplied = Vec::new();
    for key in ["default_register_access", "default_field_access", "default_buffer_access"] {
        let stated = optional::<At<Word<Access>>>(&keys, key, report).filter(|at| at.0 != Access::ReadWrite);
        unapplied.extend(stated.map(|at| At { value: key, span: at.span }));
    }
    let stated = optional::<At<Word<BitOrder>>>(&keys, "default_bit_order", report);
    let stated = stated.filter(|at| at.0 == BitOrder::Msb0);
    unapplied.extend(stated.map(|at| At { value: "default_bit_order", span: at.span }));

    Some(Config {
        address_types: ["register_address_type", "command_address_type", "buffer_address_type"].map(|key| {
            optional::<At<Word<_>>>(&keys, key, report).map(|at| At { value: at.0, span: at.span })
        }),
        byte_order: optional(&keys, "default_byte_order", report).map(|Word(order)| order),
        unapplied,
        code_style: ["name_word_boundaries", "defmt_feature"]
            .into_iter()
            .filter(|key| node.get(key).is_some())
            .collect(),
    })
}

fn type_of(node: &Node, report: &mut Report) -> Option<Type> {
    match (&node.value, node.get("type")) {
        (_, Some(stated)) => Word::read(stated, report).map(|Word(ty)| ty),
        (Value::Map(_), None) => {
            report
                .error(node.span, "the key `type` is missing")
                .help("an object is a `register`, a `command`, a `buffer`, a `block` or a `ref`");
            None
        }
        _ => mismatch(node, "an object, which is a map with a `type`", report),
    }
}

fn object(entry: &Entry, config: &Config, report: &mut Report) -> Option<Object> {
    let node = body(entry);
    let ty = type_of(&node, report)?;
    let known: &[&str] = match ty {
        Type::Block => keys!(type description cfg address_offset repeat objects),
        Type::Register => keys!(
            type description cfg address size_bits access byte_order bit_order reset_value repeat
            allow_bit_overlap allow_address_overlap fields
        ),
        Type::Command => keys!(
            type description cfg address size_bits_in size_bits_out byte_order bit_order repeat
            allow_bit_overlap allow_address_overlap fields_in fields_out
        ),
        Type::Buffer => keys!(type description cfg address access),
        Type::Ref => keys!(type description cfg target override),
    };
    let keys = Keys::new(&node, known, report)?;
    let label = label(entry, report)?;
    let kind = match ty {
        Type::Ref => return reference(label, &keys, report),
        Type::Block => {
            let members = members(&node, "objects", report);
            Kind::Block(members.iter().filter_map(|entry| object(entry, config, report)).collect())
        }
        Type::Buffer => Kind::Buffer,
        Type::Register => {
            keys.read::<Node>("size_bits", report)?;
            let mut layout = layout(&node, &keys, ["size_bits", "fields"], config, report)?;
            if layout.fields.is_empty() && layout.bits > 0 {
                layout.fields.push(fields::whole(layout.bits, entry.span));
                layout.is_raw = true;
            }
            Kind::Register(layout)
        }
        Type::Command => {
            let input = layout(&node, &keys, ["size_bits_in", "fields_in"], config, report);
            let output = layout(&node, &keys, ["size_bits_out", "fields_out"], config, report);
            Kind::Command { input: input?, output: output? }
        }
    };
    if ty != Type::Block {
        keys.read::<Node>("address", report)?;
    }
    Some(Object { label, place: place(ty, &keys, report), kind })
}

fn reference(label: Label, keys: &Keys<'_>, report: &mut Report) -> Option<Object> {
    let target = keys.read("target", report);
    let node: Node = keys.read("override", report)?;
    let ty = type_of(&node, report)?;
    let (kind, known): (_, &[&str]) = match ty {
        Type::Block => ("block", keys!(type address_offset repeat)),
        Type::Register => ("register", keys!(type address access reset_value repeat allow_address_overlap)),
        Type::Command => ("command", keys!(type address repeat allow_address_overlap)),
        Type::Buffer | Type::Ref => {
            report.error(node.span, "a ref stands for a block, a register or a command");
            return None;
        }
    };
    let place = place(ty, &Keys::new(&node, known, report)?, report);
    Some(Object { label, place, kind: Kind::Ref { target: target?, kind } })
}

fn place(ty: Type, keys: &Keys<'_>, report: &mut Report) -> Place {
    let address = if ty == Type::Block { "address_offset" } else { "address" };
    Place {
        address: optional::<At<Number<i64>>>(keys, address, report)
            .map(|at| At { value: at.0.into(), span: at.span }),
        repeat: optional(keys, "repeat", report).map(|Repeat(repeat)| repeat),
        access: optional(keys, "access", report).map(|Word(access)| access),
        reset: optional(keys, "reset_value", report),
        may_overlap: optional(keys, "allow_address_overlap", report).map(|Flag(flag)| flag),
    }
}

fn layout(
    node: &Node,
    keys: &Keys<'_>,
    [size, fields]: [&'static str; 2],
    config: &Config,
    report: &mut Report,
) -> Option<Layout> {
    let (bits, span) = match node.get(size) {
        Some(stated) => (Number::<u32>::read(stated, report)?.0 as usize, stated.span),
        None => (0, node.span),
    };
    let byte_order = optional(keys, "byte_order", report).map(|Word(order)| order).or(config.byte_order);
    // An order that is misspelt, here or under `config`, has been reported already.
    if byte_order.is_none()
        && bits > 8
        && !["byte_order", "default_byte_order"].iter().any(|key| report.was_dropped(key))
    {
        report
            .error(span, format!("{bits} bits need a byte order"))
            .help("add `byte_order` here, or `default_byte_order` under `config`");
    }
    let fields = members(node, fields, report);
    Some(Layout {
        bits,
        span,
        byte_order: byte_order.unwrap_or(ByteOrder::Little),
        msb0: matches!(optional(keys, "bit_order", report), Some(Word(BitOrder::Msb0))),
        may_overlap: matches!(optional(keys, "allow_bit_overlap", report), Some(Flag(true))),
        fields: fields.iter().filter_map(|entry| fields::field(entry, size, bits, report)).collect(),
        is_raw: false,
    })
}
