//! The value type of each register, and the accessors under `regs()`.

use super::{
    docs,
    fields::{Fields, Storage},
    tokens::{self, Expr, hex, int, unsigned, wire},
};
use crate::lower::{self, Spec};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use regloom_model::{ByteOrder, Chip, Direction, Field, Group, Kind, Register, Repeat, Target, Type, names};

/// The items of the `regs` module for some registers, each made only when it is asked for.
pub fn values(fields: &Fields<'_>, registers: &[Register]) -> impl Iterator<Item = TokenStream> {
    registers.iter().filter(|register| register.size > 0).map(|register| {
        if register.kind == Kind::Fifo { fifo(fields.chip, register) } else { value(fields, register) }
    })
}

/// The items of the `regs` module for the groups.
pub fn groups(chip: &Chip) -> Vec<TokenStream> {
    chip.groups.iter().filter(|group| group.burst).map(|group| group_value(chip, group)).collect()
}

fn value(fields: &Fields<'_>, register: &Register) -> TokenStream {
    let chip = fields.chip;
    let (name, storage) = (tokens::pascal(&register.name), Storage::of(register));
    let docs = docs::item(&name, &register.notes, "", [facts(chip, register), bit_table(chip, register)]);
    let visible = || register.fields.iter().filter(|field| !field.is_fixed());
    let accessors = visible().map(|field| fields.accessors(register, field));
    let reset = register.reset.as_ref().map(|reset| {
        let value = match storage {
            Storage::Integer(_) => {
                quote::ToTokens::into_token_stream(hex(reset.to_u128().unwrap_or(0), register.size))
            }
            Storage::Bytes(size) => wire(chip, reset, size),
        };
        let doc = docs::line("The value after a reset.");
        quote!(#doc pub const RESET: Self = Self(#value);)
    });
    let methods =
        (reset.is_some() || visible().next().is_some()).then(|| quote!(impl #name { #reset #(#accessors)* }));

    let (raw, getters) = (storage.ty(), visible().map(|field| tokens::snake(&field.name)));
    let (abilities, spec) = (abilities(register), spec(lower::register_spec(chip, register)));
    let module = fields.module(&register.name, &register.fields);
    quote! {
        #docs
        pub struct #name(#raw);
        #methods
        ::regloom::register!(#name(#raw): fields(#(#getters),*), is(#(#abilities),*) #spec);
        #module
    }
}

fn abilities(register: &Register) -> Vec<Ident> {
    let all = [
        ("Readable", register.access.readable()),
        ("Writable", register.access.writable()),
        ("Modifiable", register.shadowed || lower::reads_back(register)),
        ("Shadowed", register.shadowed),
        ("Stageable", register.is_plain()),
    ];
    all.into_iter()
        .filter(|ability| ability.1 && register.kind == Kind::Register)
        .map(|ability| format_ident!("{}", ability.0))
        .collect()
}

/// The arguments of `register!` that make its `Spec`.
fn spec(spec: Spec) -> TokenStream {
    let keys = [
        ("idle", spec.idle),
        ("settable", spec.settable),
        ("readback", spec.readback),
        ("transient", spec.transient),
        ("mode", spec.mode),
        ("members", spec.members.iter().map(|size| *size as u8).collect()),
    ];
    let keys = keys.into_iter().filter(|(_, bytes)| !bytes.is_empty()).map(|(key, bytes)| {
        let (key, bytes) = (format_ident!("{key}"), tokens::byte_string(bytes));
        quote!(, #key(#bytes))
    });
    let flags = [
        ("shadowed", spec.shadowed),
        ("read_in_shutdown", spec.read_in_shutdown),
        ("write_in_shutdown", spec.write_in_shutdown),
    ];
    let flags: Vec<_> =
        flags.into_iter().filter(|flag| flag.1).map(|flag| format_ident!("{}", flag.0)).collect();
    let flags = (!flags.is_empty()).then(|| quote!(; #(#flags),*));
    quote!(#(#keys)* #flags)
}

fn place_and_repeats(chip: &Chip, register: &Register, repeats: &[Repeat]) -> String {
    let repeats =
        repeats.iter().map(|repeat| format!(", {} times with a stride of {}", repeat.count, repeat.stride));
    docs::place(chip, register.page, register.address) + &repeats.collect::<String>()
}

fn facts(chip: &Chip, register: &Register) -> String {
    let place = place_and_repeats(chip, register, &register.repeats);
    let mut facts = match (register.kind, &register.reset) {
        (Kind::Command { .. }, _) => format!("A command. {place}."),
        (Kind::Response, _) => "What the chip answers to the command.".to_owned(),
        (Kind::Fifo, _) if register.is_unsplit => {
            format!("A FIFO whose write is never split. {place}; {}.", register.access.describe())
        }
        (Kind::Fifo, _) => format!("A FIFO. {place}; {}.", register.access.describe()),
        (_, Some(reset)) => {
            format!("{place}; {}; reset value {}.", register.access.describe(), reset.hex(register.size))
        }
        _ if !register.access.writable() || register.fields.is_empty() => {
            format!("{place}; {}.", register.access.describe())
        }
        _ => format!(
            "{place}; {}; no stated reset value, so a closure starts from zero.",
            register.access.describe()
        ),
    };
    let verb = |direction| if direction == Direction::Read { "read" } else { "write" };
    facts.extend(register.resets_chip.map(|direction| format!(" A {} resets the chip.", verb(direction))));
    facts.extend(
        register
            .shutdown_only
            .map(|direction| format!(" A {} works only in software shutdown.", verb(direction))),
    );
    facts.extend(
        register.copies_to.map(|to| format!(" A write goes to every `{}`.", chip.registers[to].name)),
    );
    if !register.commits.is_empty() {
        let name = |target: &Target| match *target {
            Target::Register(id) => format!("`{}`", chip.registers[id].name),
            Target::Plane(id) => format!("`{}`", chip.planes[id].field.name),
        };
        facts +=
            &format!(" It commits {}.", register.commits.iter().map(name).collect::<Vec<_>>().join(", "));
    }
    facts
}

fn bit_table(chip: &Chip, register: &Register) -> String {
    let mut fields: Vec<_> = register.fields.iter().collect();
    fields.sort_by_key(|field| std::cmp::Reverse(field.lsb));
    let row = |field: &Field| {
        let reset = register
            .reset
            .as_ref()
            .map_or("-".to_owned(), |reset| docs::markdown(&chip.show_value(field, &field.extract(reset))));
        let (name, access) = match &field.ty {
            Type::Fixed(value) => {
                ("reserved".to_owned(), format!("always {}", chip.show_value(field, value)))
            }
            _ => (format!("`{}`", names::words(&field.name)), field.access.describe().to_owned()),
        };
        format!("\n| {} | {name} | {access} | {reset} |", field.bit_range())
    };
    let rows: String = fields.into_iter().map(row).collect();
    if rows.is_empty() { rows } else { format!("| Bits | Field | Access | Reset |\n|---|---|---|---|{rows}") }
}

fn fifo(chip: &Chip, register: &Register) -> TokenStream {
    let name = tokens::pascal(&register.name);
    let docs = docs::item(&name, &register.notes, "", [facts(chip, register)]);
    let readable = register.access.readable().then(|| quote!(impl ::regloom::private::Readable for #name {}));
    let splits = register.is_unsplit.then(|| {
        quote!(
            const SPLITS: bool = false;
        )
    });
    let writable =
        register.access.writable().then(|| quote!(impl ::regloom::private::Writable for #name { #splits }));
    quote!(#docs #[derive(Debug)] pub enum #name {} #readable #writable)
}

/// A group is read as one wide register whose fields are its members.
fn group_value(chip: &Chip, group: &Group) -> TokenStream {
    let members: Vec<_> = group.members.iter().map(|id| &chip.registers[*id]).collect();
    let (name, total) =
        (tokens::pascal(&group.name), members.iter().map(|member| member.size).sum::<usize>());
    let place = place_and_repeats(chip, members[0], &members[0].repeats);
    let docs = docs::item(&name, &group.notes, "", [format!("Registers that are read together. {place}.")]);
    let big = chip.byte_order == ByteOrder::Big;

    let mut offset = 0;
    let getters = members.iter().map(|member| {
        let (getter, ty, doc) =
            (member_getter(member), tokens::pascal(&member.name), docs::line(format!("`{}`.", member.name)));
        let (lsb, width, start) = (
            int(if big { total - offset - member.size } else { offset } * 8),
            int(member.size * 8),
            int(offset),
        );
        offset += member.size;
        let raw = match Storage::of(member) {
            Storage::Integer(bits) => {
                Expr::atom(quote!(::regloom::private::get_bits(&self.0, #big, #lsb, #width)), None)
                    .cast(&unsigned(bits))
            }
            Storage::Bytes(_) => Expr::atom(quote!(::regloom::private::get_bytes(&self.0, #start)), None),
        };
        quote!(#doc pub const fn #getter(self) -> #ty { #ty::from_raw(#raw) })
    });
    let getters: Vec<_> = getters.collect();
    let names = members.iter().map(|member| member_getter(member));
    let (raw, spec) = (Storage::Bytes(total).ty(), spec(lower::group_spec(chip, group)));
    quote! {
        #docs
        pub struct #name(#raw);
        impl #name { #(#getters)* }
        ::regloom::register!(#name(#raw): fields(#(#names),*), is(Readable) #spec);
    }
}

/// A group has `from_raw` and `to_raw`, as any register does.
fn member_getter(member: &Register) -> Ident {
    let name = names::snake(&member.name);
    tokens::ident(&if name == "from_raw" || name == "to_raw" { name + "_" } else { name })
}

/// `Regs` and its methods.
pub fn accessors(chip: &Chip) -> Vec<TokenStream> {
    let ty = |register: &Register| match tokens::pascal(&register.name) {
        name if register.size > 0 => quote!(regs::#name),
        _ => quote!(()),
    };
    let registers = chip.registers.iter().filter_map(|register| {
        let own = ty(register);
        let (handle, parameters) = match register.kind {
            Kind::Register => (quote!(Reg), own),
            Kind::Fifo => (quote!(Fifo), own),
            Kind::Command { response } => {
                let response = response.map_or(quote!(()), |id| ty(&chip.registers[id]));
                (quote!(Command), quote!(#own, #response))
            }
            Kind::Response => return None,
        };
        let name = tokens::snake(&register.name);
        // A command without data has no type to carry its docs.
        let docs = if register.size == 0 {
            docs::item(&name, &register.notes, "", [facts(chip, register)])
        } else {
            summary(chip, register, &register.notes)
        };
        Some(accessor(register, docs, &name, &handle, &parameters))
    });
    let groups = chip.groups.iter().filter(|group| group.burst).map(|group| {
        let (first, ty) = (&chip.registers[group.members[0]], tokens::pascal(&group.name));
        accessor(
            first,
            summary(chip, first, &group.notes),
            &tokens::snake(&group.name),
            &quote!(Reg),
            &quote!(regs::#ty),
        )
    });
    let methods: Vec<_> = registers.chain(groups).collect();
    let doc = docs::line(
        "The chip's registers by name, from the driver's `regs()`. An array takes an index from 0.",
    );
    let unused = methods.is_empty().then(|| quote!(#[allow(dead_code)]));
    let definition =
        quote!(#doc #unused pub struct Regs<'a, P: ::regloom::Part, B>(&'a mut ::regloom::Driver<P, B>););
    let methods = (!methods.is_empty())
        .then(|| quote!(impl<'a, P: ::regloom::Part, B> Regs<'a, P, B> { #(#methods)* }));
    [definition].into_iter().chain(methods).collect()
}

fn summary(chip: &Chip, register: &Register, notes: &regloom_model::Notes) -> TokenStream {
    let first = docs::markdown(notes.doc.split("\n\n").next().unwrap_or_default());
    docs::line(if first.is_empty() {
        docs::place(chip, register.page, register.address) + "."
    } else {
        first
    })
}

fn accessor(
    register: &Register,
    docs: TokenStream,
    name: &Ident,
    handle: &TokenStream,
    parameters: &TokenStream,
) -> TokenStream {
    let page = register.page.map(int).map_or(quote!(None), |page| quote!(Some(#page)));
    let (ty, address) = (quote!(::regloom::#handle<'a, P, B, #parameters>), hex(register.address, 1));
    let first = quote!(::regloom::#handle::new(self.0, #page, #address));
    let indices: Vec<_> = match register.repeats.len() {
        0 => return quote!(#docs pub fn #name(self) -> #ty { #first }),
        1 => vec![format_ident!("index")],
        count => (0..count).map(|level| format_ident!("index{level}")).collect(),
    };
    let (counts, strides) = (
        register.repeats.iter().map(|repeat| int(repeat.count)),
        register.repeats.iter().map(|repeat| int(repeat.stride)),
    );
    let many = (indices.len() > 6).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote! {
        #docs
        #many
        pub fn #name(self #(, #indices: usize)*) -> ::core::result::Result<#ty, ::regloom::OutOfRange> {
            #first #(.element(#indices, #counts, #strides))?*
        }
    }
}
