//! How a YAML node becomes a description type, reporting every mistake on the way.

use crate::{
    diagnostic::{Report, Span, shorten},
    yaml::{Entry, Node, Value},
};
use std::ops::Deref;

/// A type that a description spells in YAML.
pub trait Read: Sized {
    /// Returns `None` only after reporting why.
    fn read(node: &Node, report: &mut Report) -> Option<Self>;

    /// The value of a key that is left out; `None` if the key is required.
    fn absent() -> Option<Self> {
        None
    }

    /// What to go on with after a mistake in the key; `None` drops the section around it.
    fn stand_in() -> Option<Self> {
        Self::absent()
    }
}

/// Implements `JsonSchema` with a schema that stands in place.
macro_rules! inline_schema {
    ($(<$($param:ident),*>)? for $ty:ty, |$generator:ident| $schema:expr) => {
        #[cfg(feature = "schema")]
        impl$(<$($param: schemars::JsonSchema),*>)? schemars::JsonSchema for $ty {
            fn inline_schema() -> bool {
                true
            }
            fn schema_name() -> std::borrow::Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }
            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                $schema
            }
        }
    };
}
pub(super) use inline_schema;

/// Declares a map with fixed keys. The doc comments become the help in the JSON Schema.
macro_rules! section {
    ($(#[$meta:meta])* $name:ident { $($(#[$key_meta:meta])* $key:ident: $ty:ty,)* }) => {
        $(#[$meta])*
        #[derive(Debug)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(deny_unknown_fields))]
        pub struct $name {
            $($(#[$key_meta])* pub $key: $ty,)*
        }

        impl Read for $name {
            fn read(node: &$crate::yaml::Node, report: &mut $crate::diagnostic::Report) -> Option<Self> {
                let keys = $crate::description::keys::Keys::new(node, &[$(stringify!($key)),*], report)?;
                $(let $key = keys.read(stringify!($key), report);)*
                Some(Self { $($key: $key?,)* })
            }
        }
    };
}
pub(super) use section;

impl Entry {
    /// The value, with the span of its key unless it is a scalar, which has a useful one.
    pub(super) fn placed(&self) -> Node {
        let span = if matches!(self.node.value, Value::Text(_)) { self.node.span } else { self.span };
        Node { span, value: self.node.value.clone() }
    }
}

/// Reports a node of the wrong kind.
pub fn mismatch<T>(node: &Node, expected: &str, report: &mut Report) -> Option<T> {
    let found = match &node.value {
        Value::Null => "nothing".to_owned(),
        Value::Text(text) => format!("`{}`", shorten(text)),
        Value::List(_) => "a list".to_owned(),
        Value::Map(_) => "a map".to_owned(),
    };
    let help = match &node.value {
        Value::Null => "give it a value, or remove the key; `#` starts a comment unless it is in quotes",
        Value::Text(_) => {
            "write `{ key: value }`, or an indented line for each key, with a space after the colon"
        }
        Value::List(_) if expected.starts_with("a map") => {
            "write `key: value` for each entry, without `- ` or brackets"
        }
        Value::List(_) => {
            "this takes one value, not several; if the brackets are part of a text, put it in quotes"
        }
        Value::Map(_) => "check the indentation; put text that holds `: ` or starts with `{` in quotes",
    };
    report.error(node.span, format!("expected {expected}, found {found}")).help(help);
    None
}

/// Notes the registers and planes inside something that is left out, so their uses are not reported.
pub fn drop_contents(key: &str, node: &Node, report: &mut Report) {
    let Value::Map(entries) = &node.value else { return };
    for entry in entries.iter() {
        if matches!(key, "registers" | "planes") {
            report.drop_name(&entry.key);
        }
        drop_contents(&entry.key, &entry.node, report);
    }
}

/// A value and where the file states it.
#[derive(Clone, Copy, Debug)]
pub struct At<T> {
    /// The value.
    pub value: T,
    /// The scalar, or the key of a map or list.
    pub span: Span,
}

impl<T> Deref for At<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Read> Read for At<T> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        Some(Self { value: T::read(node, report)?, span: node.span })
    }
}
inline_schema!(<T> for At<T>, |generator| generator.subschema_for::<T>());

/// Reading a key as a node asks only that it is there.
impl Read for Node {
    fn read(node: &Node, _: &mut Report) -> Option<Self> {
        Some(node.clone())
    }
}

impl<T: Read> Read for Option<T> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        T::read(node, report).map(Some)
    }
    fn absent() -> Option<Self> {
        Some(None)
    }
}

/// A required key whose section is worth checking without it. `None` after a reported mistake.
#[derive(Debug)]
pub struct Needed<T>(pub Option<T>);

impl<T: Read> Read for Needed<T> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        T::read(node, report).map(|value| Self(Some(value)))
    }
    fn stand_in() -> Option<Self> {
        Some(Self(None))
    }
}
inline_schema!(<T> for Needed<T>, |generator| generator.subschema_for::<T>());

/// A list, or one item without the brackets.
#[derive(Debug)]
pub struct List<T>(pub Vec<T>);

impl<T: Read> Read for List<T> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        let items = match &node.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(node),
        };
        let mut all = Vec::with_capacity(items.len());
        all.extend(
            items
                .iter()
                .filter_map(|item| if report.has_overflowed() { None } else { T::read(item, report) }),
        );
        (all.len() == items.len()).then_some(Self(all))
    }
}
inline_schema!(<T> for List<T>, |generator| {
    let item = generator.subschema_for::<T>();
    schemars::json_schema!({ "anyOf": [item, { "type": "array", "items": item }] })
});

/// The items of a list that may be left out.
pub fn items<T>(list: &Option<List<T>>) -> &[T] {
    list.as_ref().map_or(&[], |list| &list.0)
}

/// A value with a short form, a scalar or a list, and a long form, a map.
#[derive(Debug)]
pub enum Either<S, L> {
    /// Not a map.
    Short(S),
    /// A map.
    Long(L),
}

impl<S: Read, L: Read> Read for Either<S, L> {
    fn read(node: &Node, report: &mut Report) -> Option<Self> {
        match node.value {
            Value::Map(_) | Value::Null => L::read(node, report).map(Self::Long),
            _ => S::read(node, report).map(Self::Short),
        }
    }
}
inline_schema!(<S, L> for Either<S, L>, |generator| {
    schemars::json_schema!({ "anyOf": [generator.subschema_for::<S>(), generator.subschema_for::<L>()] })
});
