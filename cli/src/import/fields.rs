//! The fields of a register, a command or a response.

use super::{
    bits::{self, Frame, Piece},
    document::{Map, Value},
    findings::Findings,
    index::{Definition, Index},
    manifest::{Conversion, Enum, Field, Role},
    naming::{self, Namespace},
    values,
};
use regloom_model::{Access, Bits, ByteOrder, diagnostic::shorten, limits, names};
use std::collections::{HashMap, HashSet};

/// The name of the field that holds the end of a long command code.
const TAIL: &str = "rest_of_code";

/// Translates fields, and gathers the enums that they share.
pub struct Fields<'a, 'b> {
    index: &'b Index<'a>,
    /// The description's `enums`.
    pub enums: Map<'a>,
    /// Each one's name there, unless it has no values.
    shared: HashMap<*const Enum, Option<String>>,
    enum_names: Namespace,
    /// Fields and named values so far.
    used: usize,
}

/// What one field of a description holds.
enum Contents<'a> {
    Number { signed: bool },
    Bytes,
    Values(Map<'a>),
    Shared(String),
}

/// The state of one register's fields.
struct Register<'a> {
    map: Map<'a>,
    access: Access,
    byte_order: ByteOrder,
    may_overlap: bool,
    namespace: Namespace,
    /// The field that each bit belongs to.
    owners: Vec<Option<&'a Field>>,
}

impl<'a, 'b> Fields<'a, 'b> {
    pub fn new(index: &'b Index<'a>) -> Self {
        Self { index, enums: Map::block(), shared: HashMap::new(), enum_names: Namespace::default(), used: 0 }
    }

    /// Translates the fields of a layout, which follows the `tail` of a long command code.
    pub fn translate(
        &mut self,
        frame: Frame<'a>,
        access: Access,
        tail: &[u8],
        findings: &mut Findings,
    ) -> Map<'a> {
        let layout = frame.layout;
        if !layout.fields.iter().all(|field| self.spend(frame, field, findings)) {
            return Map::block();
        }
        let mut register = Register {
            map: Map::block(),
            access,
            byte_order: frame.byte_order,
            may_overlap: layout.may_overlap,
            namespace: Namespace::default(),
            owners: vec![None; (frame.lead + layout.bytes()) * 8],
        };
        ["from_raw", "to_raw"].into_iter().for_each(|name| register.namespace.reserve(name));

        if !tail.is_empty() {
            register.namespace.reserve(TAIL);
            register.map = tail_field(tail, layout.bytes(), frame.byte_order);
        }

        // A field's own enum is named for the field, and lives beside the shared ones that it uses.
        let own_enums = layout
            .fields
            .iter()
            .filter(|field| self.index.definition(field).is_some() && !self.is_sharable(frame, field));
        let own_enums = own_enums.map(|field| names::pascal(&naming::snake(&field.label.name))).collect();

        for field in &layout.fields {
            let definition = self.index.definition(field);
            let pieces = frame.pieces(field.start, field.width);
            register.map.comments(findings.lose_cfg(&field.label));
            let contents = self.conversion(frame, field, &own_enums, &mut register, findings);
            match contents.zip(bits::hull(&pieces)) {
                Some((contents, hull)) => register.add(field, hull, contents, definition, findings),
                None => register.add_number(field, pieces, findings),
            }
        }
        register.map
    }

    fn spend(&mut self, frame: Frame<'_>, field: &'a Field, findings: &mut Findings) -> bool {
        if self.used > limits::FIELDS {
            return false;
        }
        self.used += frame.pieces(field.start, field.width).len();
        if let Some(Definition { enumeration, .. }) = self.index.definition(field) {
            // Each use of an enum may copy its docs, so long ones count for more.
            let docs = enumeration
                .variants
                .iter()
                .map(|variant| &variant.label.doc)
                .chain([&enumeration.doc, &field.label.doc]);
            self.used += enumeration.variants.len() + docs.map(|doc| doc.len() / 256).sum::<usize>();
        }
        if self.used > limits::FIELDS {
            let limit = format!("{} fields and named values", limits::FIELDS);
            findings
                .errors
                .error(field.label.span, format!("the manifest expands past the limit of {limit}"));
        }
        self.used <= limits::FIELDS
    }

    /// The named values of a field, if it has any that a description can express.
    fn conversion(
        &mut self,
        frame: Frame<'_>,
        field: &'a Field,
        own_enums: &HashSet<String>,
        register: &mut Register<'a>,
        findings: &mut Findings,
    ) -> Option<Contents<'a>> {
        let (name, span) = (&field.label.name, field.label.span);
        let definition = match (field.conversion.as_ref()?, self.index.definition(field)) {
            (Conversion::Named(ty), None) => {
                let what = format!("`{name}` converts to the Rust type `{}`", shorten(&ty.0));
                let outcome = "the field gives its raw value until you add `values`";
                register.map.comment(findings.lose(ty.span, what, outcome));
                return None;
            }
            (_, definition) => definition?,
        };

        let (enumeration, pieces) = (definition.enumeration, &frame.pieces(field.start, field.width));
        let obstacle = if field.width > 64 {
            "has more than 64 bits"
        } else if bits::hull(pieces).is_none() {
            "is not in one piece"
        } else {
            if pieces.len() > 1 {
                register
                    .map
                    .comment("The codes are rearranged for this byte order, to be the same on the wire.");
            } else if self.is_sharable(frame, field) {
                let shared = self.share(definition, findings);
                if let Some(shared) = shared.filter(|shared| !own_enums.contains(&names::pascal(shared))) {
                    register.namespace.reserve(&format!("enum {}", names::pascal(&shared)));
                    return Some(Contents::Shared(shared));
                }
            }
            let values = values::values(definition, field, pieces, findings);
            if values.has_entries() {
                return Some(Contents::Values(values));
            }
            register.map.append(values);
            "has no variant with a code"
        };
        let what = format!("`{name}` converts to the enum `{}`, but {obstacle}", enumeration.name);
        register.map.comment(findings.lose(span, what, "the field gives its raw value"));
        if field.width > 64 || bits::hull(pieces).is_none() {
            let listed = enumeration.variants.iter().filter(|variant| variant.role != Role::CatchAll);
            register.map.comments(listed.map(|variant| {
                format!("{} is {}. {}", variant.label.name, variant.value, variant.label.doc)
            }));
        }
        None
    }

    /// Whether a field can take its values from `enums`.
    fn is_sharable(&self, frame: Frame<'_>, field: &'a Field) -> bool {
        self.index.definition(field).is_some_and(|definition| {
            self.index.is_reused(definition.enumeration)
                && frame.pieces(field.start, field.width).len() == 1
                && values::are_same(definition, field)
        })
    }

    /// The name of an enum under `enums`, where it is put when first used.
    fn share(&mut self, definition: Definition<'a>, findings: &mut Findings) -> Option<String> {
        let Definition { enumeration, field } = definition;
        let entry = self.shared.entry(std::ptr::from_ref(enumeration)).or_insert_with(|| {
            let whole = Piece { lsb: 0, width: field.width, offset: 0 };
            let values =
                Some(values::values(definition, field, &[whole], findings)).filter(Map::has_entries)?;
            let name =
                self.enum_names.take(&naming::snake(&enumeration.name), |name| vec![names::pascal(name)]);
            self.enums.push(&name, Value::Map(values));
            Some(name)
        });
        entry.clone()
    }
}

/// The fixed field that sends the end of a long command code, ahead of `bytes` of data.
pub fn tail_field<'a>(tail: &[u8], bytes: usize, byte_order: ByteOrder) -> Map<'a> {
    let lsb = if byte_order == ByteOrder::Big { bytes * 8 } else { 0 };
    let mut field = Map::inline();
    field.raw("bits", Piece { lsb, width: tail.len() * 8, offset: 0 }.bits());
    field.raw("fixed", Bits::from_wire(tail, byte_order).hex(tail.len()));
    let mut fields = Map::block();
    fields.push(TAIL, Value::Map(field));
    fields
}

impl<'a> Register<'a> {
    /// Adds a number: whole if it can be, or else as bytes, or else in pieces.
    fn add_number(&mut self, field: &'a Field, pieces: Vec<Piece>, findings: &mut Findings) {
        let why = match pieces[..] {
            [whole] if whole.width <= 128 => {
                return self.add(field, whole, Contents::Number { signed: field.signed }, None, findings);
            }
            [_] => "has more than 128 bits",
            _ => "is not one run of bits in the chip's byte order",
        };
        let sign = if field.signed { "signed " } else { "" };
        let what = format!("the {sign}number `{}` {why}", field.label.name);

        if let Some(hull) = bits::hull(&pieces).filter(|_| pieces.iter().all(|piece| piece.is_whole_bytes()))
        {
            let is_little = (self.byte_order == ByteOrder::Little) == (pieces.len() == 1);
            let outcome =
                format!("it becomes bytes, the {} first", if is_little { "lowest" } else { "highest" });
            self.map.comment(findings.lose(field.label.span, what, &outcome));
            return self.add(field, hull, Contents::Bytes, None, findings);
        }
        let outcome = "it becomes pieces, each named for the bits of the number that it holds";
        self.map.comment(findings.lose(field.label.span, what, outcome));
        for piece in pieces.into_iter().flat_map(|piece| piece.chunks(128)) {
            let signed = field.signed && piece.offset + piece.width == field.width;
            self.add(field, piece, Contents::Number { signed }, None, findings);
        }
    }

    fn add(
        &mut self,
        field: &'a Field,
        piece: Piece,
        contents: Contents<'a>,
        definition: Option<Definition<'a>>,
        findings: &mut Findings,
    ) {
        let label = &field.label;
        let mut wanted = naming::snake(&label.name);
        if piece.width < field.width {
            wanted = format!("{wanted}_{}", Piece { lsb: piece.offset, ..piece }.bits().replace(':', "_"));
        }
        let has_own_enum = matches!(contents, Contents::Values(_));
        let name = self.namespace.take(&wanted, |name| {
            let enumeration = has_own_enum.then(|| format!("enum {}", names::pascal(name)));
            [names::snake(name), format!("with_{name}")].into_iter().chain(enumeration).collect()
        });
        self.map.comments(naming::renamed(label, &wanted, &name, findings));

        let mut map = Map::inline();
        map.raw("bits", piece.bits());
        if let Some(access) = self.narrowed_access(field, findings) {
            map.access(access);
        }
        map.flag("signed", matches!(contents, Contents::Number { signed: true }));
        map.flag("bytes", matches!(contents, Contents::Bytes));
        map.flag("overlaps", self.claim(field, piece, findings));

        let enumeration = definition.map(|found| found.enumeration);
        let enum_alias =
            enumeration.filter(|_| has_own_enum).and_then(|found| naming::alias(&found.name, &name));
        map.aliases(naming::alias(&label.name, &name).into_iter().chain(enum_alias));
        // Named values have no doc of their own, so an enum's joins that of the field that defines it.
        match &field.conversion {
            Some(Conversion::Enum(Enum { doc, .. })) if !label.doc.contains(doc.as_str()) => {
                map.text("doc", format!("{}\n\n{doc}", label.doc).trim_start().to_owned());
            }
            _ => map.text("doc", &label.doc),
        }
        match contents {
            Contents::Values(values) => map.push("values", Value::Map(values)),
            Contents::Shared(shared) => map.text("values", shared),
            Contents::Number { .. } | Contents::Bytes => {}
        }
        self.map.push(&name, Value::Map(map));
    }

    /// A field's access, if it differs from its register's and may.
    fn narrowed_access(&mut self, field: &Field, findings: &mut Findings) -> Option<Access> {
        let stated = field.access.filter(|stated| ![Access::ReadWrite, self.access].contains(stated))?;
        if self.access == Access::ReadWrite {
            return Some(stated.value);
        }
        let (name, access) = (&field.label.name, self.access.describe());
        let what = format!("`{name}` is {} in data that is {access}", stated.describe());
        self.map.comment(findings.lose(stated.span, what, &format!("the field becomes {access}")));
        None
    }

    /// Takes the bits of a piece, and tells whether another field has any of them.
    fn claim(&mut self, field: &'a Field, piece: Piece, findings: &mut Findings) -> bool {
        let bits = &mut self.owners[piece.lsb..][..piece.width];
        let other = bits.iter().flatten().next().map(|other| &other.label);
        if let Some(other) = other.filter(|_| !self.may_overlap) {
            findings
                .errors
                .error(
                    field.label.span,
                    format!("fields `{}` and `{}` overlap", field.label.name, other.name),
                )
                .also(other.span, format!("`{}` is here", other.name))
                .help("check `start` and `end`, or add `allow_bit_overlap: true`");
        }
        bits.fill(Some(field));
        other.is_some()
    }
}
