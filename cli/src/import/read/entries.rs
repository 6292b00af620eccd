//! The parts that every entry of a manifest can have.

use crate::import::manifest::Label;
use regloom_model::{
    diagnostic::{Report, shorten},
    keys::Keys,
    limits,
    read::{At, Read, mismatch},
    scalars::Text,
    yaml::{Entry, Node, Value},
};

/// The value of an entry, at the place of its key: a map's own span is that of its first key.
pub fn body(entry: &Entry) -> Node {
    Node { span: entry.span, value: entry.node.value.clone() }
}

/// The entries of a map that may be left out.
pub fn members<'a>(node: &'a Node, key: &str, report: &mut Report) -> &'a [Entry] {
    match node.get(key) {
        None | Some(Node { value: Value::Null, .. }) => &[],
        Some(Node { value: Value::Map(entries), .. }) => entries,
        Some(other) => mismatch(other, "a map of `name: value`", report).unwrap_or_default(),
    }
}

pub fn optional<T: Read>(keys: &Keys<'_>, key: &'static str, report: &mut Report) -> Option<T> {
    keys.read::<Option<T>>(key, report).flatten()
}

pub fn text(node: &Node, key: &str, report: &mut Report) -> Option<At<Text>> {
    At::read(node.get(key).filter(|node| !matches!(node.value, Value::Null))?, report)
}

pub fn label(entry: &Entry, report: &mut Report) -> Option<Label> {
    if entry.key.chars().count() > limits::NAME {
        report
            .error(entry.span, format!("`{}` is too long for a name", shorten(&entry.key)))
            .help(format!("a name has at most {} characters", limits::NAME));
        return None;
    }
    let doc = text(&entry.node, "description", report).map(|doc| doc.value.0).unwrap_or_default();
    Some(Label { name: entry.key.clone(), span: entry.span, doc, cfg: text(&entry.node, "cfg", report) })
}
