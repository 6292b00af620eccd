//! A manifest has three address spaces, each of its own type. A description has one.

use super::{
    findings::Findings,
    index::Index,
    item::{Item, Shape},
    manifest::{AddressType, Config, Space},
    options::Options,
};
use regloom_model::{Bits, limits};
use std::collections::HashMap;

pub struct Widths {
    /// One for each [`Space`].
    types: [AddressType; 3],
    /// The description's `address_width`.
    pub bits: usize,
    pub comments: Vec<String>,
}

impl Widths {
    pub fn new(config: &Config, index: &Index<'_>, options: Options<'_>, findings: &mut Findings) -> Self {
        let stated = |space: Space| config.address_types[space as usize];
        let fallback = stated(Space::Register).map_or(AddressType { signed: false, bits: 8 }, |ty| ty.value);
        let types = Space::ALL.map(|space| stated(space).map_or(fallback, |ty| ty.value));
        let first = |space| index.objects.iter().find(|object| object.kind.space() == Some(space));
        let used: Vec<_> = Space::ALL.into_iter().filter_map(|space| Some((space, first(space)?))).collect();

        // A transport is handed a number, but a bus sends every byte: there the registers decide.
        let mut widths = used.iter().map(|(space, _)| types[*space as usize].bits.min(32));
        let bits = if options.i2c.is_some() { widths.next() } else { widths.max() }.unwrap_or(8);

        let mut comments = Vec::new();
        for (space, first) in used {
            let (name, own) = (space.name(), types[space as usize].bits);
            match stated(space) {
                None => {
                    let what = format!("`config` has no `{name}_address_type`");
                    comments.push(findings.lose(first.label.span, what, &format!("{own} bits are assumed")));
                }
                Some(ty) if own != bits => {
                    let what = format!("{name} addresses have {own} bits");
                    let mut outcome = format!("a description has one `address_width`, here {bits}");
                    if options.i2c.is_some() && space == Space::Command && own > bits {
                        outcome += ", so a longer code runs on into fixed bytes of data, high byte first";
                    }
                    comments.push(findings.lose(ty.span, what, &outcome));
                }
                Some(_) => {}
            }
        }
        Self { types, bits, comments }
    }

    /// An address with as many digits as its type has.
    pub fn hex(&self, address: i128, space: Space) -> String {
        Bits::from(address as u128).hex(self.types[space as usize].bits.min(self.bits) / 8)
    }

    /// Gives an item addresses that a description can have. A command may become several.
    pub fn fit<'a>(&self, mut item: Item<'a>, findings: &mut Findings) -> Vec<Item<'a>> {
        let Some(space) = item.space.filter(|_| !matches!(item.shape, Shape::LeftOut)) else {
            return vec![item];
        };
        let ty = self.types[space as usize];
        let size = 1_i128 << ty.bits;
        let allowed = if ty.signed { -size / 2..size / 2 } else { 0..size };
        let (low, high) = item.reach();
        if let Some(stray) = [low, high].into_iter().find(|address| !allowed.contains(address)) {
            let sign = if stray < 0 { "-" } else { "" };
            let (name, stray) = (&item.label.name, stray.unsigned_abs());
            let ty = format!("{}{}", if ty.signed { 'i' } else { 'u' }, ty.bits);
            findings
                .errors
                .error(
                    item.address_span,
                    format!("`{name}` reaches address {sign}0x{stray:X}, which is no `{ty}`"),
                )
                .help(format!("check the address, or `{}_address_type` under `config`", space.name()));
            return Vec::new();
        }

        if low < 0 && high >= 0 {
            item.leave_out("has both negative and positive addresses", findings);
        } else if low < 0 {
            let what = format!("`{}` has the negative address {}", item.label.name, item.address);
            item.comments.push(findings.lose(item.address_span, what, "this is its two's complement"));
            item.address += size;
        }
        let is_long = item.reach().1 >> self.bits != 0;
        match item.shape {
            Shape::Command { .. } => {
                let mut all = unroll(item, is_long, findings);
                all.iter_mut().for_each(|command| self.split_code(command, findings));
                return all;
            }
            Shape::Register(_) | Shape::Fifo if is_long => {
                item.leave_out(&format!("has an address of more than {} bits", self.bits), findings);
            }
            _ => {}
        }
        vec![item]
    }

    /// Moves the end of a long code into the command's data, which follows it on the wire.
    fn split_code(&self, item: &mut Item<'_>, findings: &mut Findings) {
        let Shape::Command { input, tail, .. } = &mut item.shape else { return };
        while item.address >> self.bits != 0 {
            tail.insert(0, item.address as u8);
            item.address >>= 8;
        }
        if tail.len() + input.map_or(0, |input| input.bytes()) > limits::REGISTER_BYTES {
            item.leave_out("has no room for its long code beside its data", findings);
        }
    }
}

/// Commands have no groups, and so at most one repeat: the innermost, unless all must go.
fn unroll<'a>(mut item: Item<'a>, all: bool, findings: &mut Findings) -> Vec<Item<'a>> {
    let mut repeats: Vec<_> = item.repeats().collect();
    item.repeat = if all { None } else { repeats.pop() };
    item.outer.clear();
    if !repeats.is_empty() {
        let why = if all { "is repeated and has a long code" } else { "is repeated at several levels" };
        let what = format!("command `{}` {why}", item.label.name);
        item.comments.push(findings.lose(item.label.span, what, "it becomes several numbered commands"));
    }
    let comments = std::mem::take(&mut item.comments);
    let mut items = repeats.iter().fold(vec![item], |items, repeat| {
        let element = |first: &Item<'a>, i: usize| Item {
            address: first.address + i as i128 * i128::from(repeat.stride),
            indices: [&first.indices[..], &[i]].concat(),
            ..first.clone()
        };
        items.iter().flat_map(|first| (0..repeat.count).map(move |i| element(first, i))).collect()
    });
    if let Some(first) = items.first_mut() {
        first.comments = comments;
    }
    items
}

/// Marks each item that is read where an earlier one is read, or written where one is written.
pub fn mark_overlaps(items: &mut [Item<'_>], findings: &mut Findings) {
    let mut users = HashMap::new();
    for id in 0..items.len() {
        let item = &items[id];
        let uses = match &item.shape {
            Shape::Register(_) | Shape::Fifo => [item.access.readable(), item.access.writable()],
            Shape::Command { output, .. } => [output.is_some(), true],
            Shape::Block(_) | Shape::LeftOut => continue,
        };
        let mut clash = None;
        for address in item.addresses() {
            for way in (0..2).filter(|way| uses[*way]) {
                clash = clash.or(users.get(&(address, way)).map(|other: &usize| (&items[*other], address)));
                users.entry((address, way)).or_insert(id);
            }
        }
        let Some((other, address)) = clash else { continue };

        let is_split =
            |item: &Item<'_>| matches!(&item.shape, Shape::Command { tail, .. } if !tail.is_empty());
        let [this, that] =
            [item, other].map(|item| format!("{} `{}`", item.space.map_or("", Space::name), item.label.name));
        let mut comment = None;
        if is_split(item) || is_split(other) {
            // Only the first bytes of the codes are the same.
        } else if item.space != other.space {
            let what = format!("{this} and {that} are both at 0x{address:02X}");
            let outcome = "a description has one address space, so they overlap";
            comment = Some(findings.lose(item.address_span, what, outcome));
        } else if !item.may_overlap && !other.may_overlap {
            let error = if std::ptr::eq(item.label, other.label) {
                findings.errors.error(item.address_span, format!("{this} overlaps itself at 0x{address:02X}"))
            } else {
                findings
                    .errors
                    .error(item.address_span, format!("{this} and {that} overlap at 0x{address:02X}"))
                    .also(other.address_span, format!("{that} is here"))
            };
            error.help("check the addresses, or add `allow_address_overlap: true`");
        }
        items[id].overlaps = true;
        items[id].comments.extend(comment);
    }
}
