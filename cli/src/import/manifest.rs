//! A manifest as plain data.

use regloom_model::{Access, Bits, ByteOrder, Repeat, diagnostic::Span, read::At, scalars::Text};
use std::rc::Rc;

pub struct Manifest {
    pub config: Config,
    pub objects: Vec<Object>,
}

#[derive(Default)]
pub struct Config {
    /// One for each [`Space`].
    pub address_types: [Option<At<AddressType>>; 3],
    pub byte_order: Option<ByteOrder>,
    /// Defaults that would change something if `device-driver` applied them.
    pub unapplied: Vec<At<&'static str>>,
    /// The keys that concern the generated Rust and not the chip.
    pub code_style: Vec<&'static str>,
}

#[derive(Clone, Copy)]
pub struct AddressType {
    pub signed: bool,
    pub bits: usize,
}

/// A manifest numbers each of these by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Register,
    Command,
    Buffer,
}

impl Space {
    pub const ALL: [Self; 3] = [Self::Register, Self::Command, Self::Buffer];

    pub fn name(self) -> &'static str {
        ["register", "command", "buffer"][self as usize]
    }
}

/// What objects, fields and variants all have.
pub struct Label {
    pub name: Rc<str>,
    pub span: Span,
    pub doc: String,
    pub cfg: Option<At<Text>>,
}

pub struct Object {
    pub label: Label,
    pub place: Place,
    pub kind: Kind,
}

/// The keys that a ref can override.
pub struct Place {
    /// A block's is its offset.
    pub address: Option<At<i128>>,
    pub repeat: Option<Repeat>,
    pub access: Option<Access>,
    pub reset: Option<At<Reset>>,
    pub may_overlap: Option<bool>,
}

pub enum Reset {
    /// Follows the register's byte order.
    Number(Bits),
    /// As on the wire.
    Bytes(Vec<u8>),
}

pub enum Kind {
    Block(Vec<Object>),
    Register(Layout),
    Command { input: Layout, output: Layout },
    Buffer,
    Ref { target: At<Text>, kind: &'static str },
}

impl Kind {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Block(_) => "block",
            Self::Ref { .. } => "ref",
            _ => self.space().map_or("", Space::name),
        }
    }

    pub fn space(&self) -> Option<Space> {
        match self {
            Self::Register(_) => Some(Space::Register),
            Self::Command { .. } => Some(Space::Command),
            Self::Buffer => Some(Space::Buffer),
            Self::Block(_) | Self::Ref { .. } => None,
        }
    }

    pub fn layouts(&self) -> Vec<&Layout> {
        match self {
            Self::Register(layout) => vec![layout],
            Self::Command { input, output } => vec![input, output],
            _ => Vec::new(),
        }
    }
}

/// The data of a register, or of one direction of a command.
pub struct Layout {
    pub bits: usize,
    /// Where the size is stated.
    pub span: Span,
    pub byte_order: ByteOrder,
    /// Bits count from the top of each byte.
    pub msb0: bool,
    pub may_overlap: bool,
    pub fields: Vec<Field>,
    /// The manifest gives no fields, and one called `value` stands in for them.
    pub is_raw: bool,
}

impl Layout {
    pub fn bytes(&self) -> usize {
        self.bits.div_ceil(8)
    }
}

pub struct Field {
    pub label: Label,
    pub start: usize,
    pub width: usize,
    pub signed: bool,
    pub access: Option<At<Access>>,
    pub conversion: Option<Conversion>,
}

pub enum Conversion {
    /// A Rust type: the user's own, or an enum that another field defines.
    Named(At<Text>),
    Enum(Enum),
}

pub struct Enum {
    pub name: String,
    pub doc: String,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub label: Label,
    pub value: i128,
    pub role: Role,
    /// Keys that `device-driver` passes over.
    pub stray_keys: Vec<At<Rc<str>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// Stands for every unnamed code, and is written as its own value.
    Default,
    /// Carries an unnamed code. Its own value never reaches the wire.
    CatchAll,
}
