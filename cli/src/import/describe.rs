//! Items to the document: the chip, its registers and its commands.

use super::{
    addresses::Widths,
    bits::{self, Frame},
    document::{Map, Value},
    expand::Tree,
    fields::{self, Fields},
    findings::Findings,
    index::Index,
    item::{Item, Shape},
    manifest::{Layout, Manifest, Reset, Space},
    naming,
    options::Options,
};
use regloom_model::{Access, Bits, ByteOrder};
use std::{collections::HashMap, rc::Rc};

const PREFACE: &str = "Imported from a device-driver manifest, without its comments. A manifest does not say which \
    writes act on the chip, so every register has `shadow: false`, and the driver sends only what your program does. \
    Remove that from a register that keeps what is written to it, once you have added `volatile`, `self_clearing` and \
    `clear_on` from the datasheet. It can then be staged, and `init`, `resync` and the repair of a fault write it.";

const UNSPLIT: &str = "A manifest does not say whether a write to this may be split. On I2C, one of over 64 bytes is \
    refused; remove `split` if the chip takes it in several transfers.";

pub fn describe<'a>(
    manifest: &'a Manifest,
    index: &Index<'a>,
    widths: &Widths,
    tree: &Tree<'a>,
    options: Options<'a>,
    findings: &mut Findings,
) -> Map<'a> {
    let config = &manifest.config;
    let mut root = Map::block();
    root.comment(PREFACE);
    root.comments(config.code_style.iter().map(|key| format!("`{key}` concerns device-driver's Rust only.")));
    for key in &config.unapplied {
        let what = format!("device-driver 1.0.9 never applies `{}`", key.value);
        root.comment(findings.lose(key.span, what, "it is not applied here either"));
    }
    root.raw("format", "1");
    root.text("chip", options.chip);

    root.gap();
    if let Some(address) = options.i2c {
        let mut buses = Map::block();
        buses.raw("i2c", format!("{{ address: 0x{address:02X} }}"));
        root.push("buses", Value::Map(buses));
    }
    root.comments(widths.comments.iter().cloned());
    if widths.bits != 8 || options.i2c.is_none() {
        root.raw("address_width", widths.bits.to_string());
    }

    let byte_order = bits::best_order(index.layouts(), config.byte_order);
    let mut describer = Describer {
        items: &tree.items,
        widths,
        findings,
        byte_order,
        fields: Fields::new(index),
        translated: HashMap::new(),
        has_bus: options.i2c.is_some(),
        is_wide: false,
    };
    let registers = describer.registers(&tree.roots, None);
    let commands = describer.commands(&tree.roots);
    if describer.is_wide || config.byte_order.is_some() {
        root.raw("byte_order", if byte_order == ByteOrder::Big { "big" } else { "little" });
    }
    for (key, map) in [("enums", describer.fields.enums), ("registers", registers), ("commands", commands)] {
        root.gap();
        if map.has_entries() {
            root.push(key, Value::Map(map));
        } else {
            root.append(map);
        }
    }
    root
}

/// All that the translation of a layout depends on.
type Use = (*const Layout, [bool; 2], Vec<u8>);

struct Describer<'a, 'b> {
    items: &'b [Item<'a>],
    widths: &'b Widths,
    findings: &'b mut Findings,
    byte_order: ByteOrder,
    fields: Fields<'a, 'b>,
    /// Lets a ref share the fields of its target.
    translated: HashMap<Use, Rc<Map<'a>>>,
    has_bus: bool,
    /// Whether anything has more than one byte.
    is_wide: bool,
}

impl<'a> Describer<'a, '_> {
    /// The registers, FIFOs and groups among some items. `group` is the address that they count from.
    fn registers(&mut self, ids: &[usize], group: Option<i128>) -> Map<'a> {
        let mut map = Map::spaced();
        for item in ids.iter().map(|id| &self.items[*id]) {
            let entry = match &item.shape {
                Shape::Block(members) => match self.group_address(item) {
                    Some(address) => {
                        let mut entry = self.start(item, address, group);
                        entry.push("registers", Value::Map(self.registers(members, Some(address))));
                        entry
                    }
                    None => {
                        let members = self.registers(members, group);
                        if members.has_entries() || !self.has_commands(item) {
                            heading(&mut map, item);
                        }
                        map.append(members);
                        continue;
                    }
                },
                Shape::Register(layout) => self.register(item, layout, group),
                Shape::Fifo => {
                    let mut entry = self.start(item, item.address, group);
                    entry.access(item.access);
                    entry.flag("fifo", true);
                    if item.access.writable() {
                        entry.raw("split", "false");
                        map.comments(self.has_bus.then(|| UNSPLIT.to_owned()));
                    }
                    entry
                }
                Shape::LeftOut if item.space != Some(Space::Command) => {
                    map.comments(item.comments.iter().cloned());
                    map.gap();
                    continue;
                }
                Shape::Command { .. } | Shape::LeftOut => continue,
            };
            map.comments(item.comments.iter().cloned());
            map.push(&item.name, Value::Map(entry));
        }
        map
    }

    fn has_commands(&self, item: &Item<'_>) -> bool {
        match &item.shape {
            Shape::Block(members) => members.iter().any(|id| self.has_commands(&self.items[*id])),
            shape => matches!(shape, Shape::Command { .. }),
        }
    }

    /// Where a block's group starts, if it is repeated and has registers.
    fn group_address(&self, block: &Item<'_>) -> Option<i128> {
        block.repeat.and_then(|_| self.lowest(block))
    }

    /// A group's members cannot lie below it, as a block's can.
    fn lowest(&self, item: &Item<'_>) -> Option<i128> {
        match &item.shape {
            Shape::Register(_) | Shape::Fifo => Some(item.address),
            Shape::Block(members) => {
                let lowest = members.iter().filter_map(|id| self.lowest(&self.items[*id])).min()?;
                Some(if (0..lowest).contains(&item.address) { item.address } else { lowest })
            }
            Shape::Command { .. } | Shape::LeftOut => None,
        }
    }

    /// The keys that registers, groups and commands have in common.
    fn start(&self, item: &Item<'a>, address: i128, group: Option<i128>) -> Map<'a> {
        let mut entry = Map::inline();
        entry.text("doc", &item.label.doc);
        entry.aliases(naming::alias(&item.label.name, &item.name));
        entry.raw(
            "address",
            match group {
                Some(base) => format!("0x{:02X}", address - base),
                None => self.widths.hex(address, item.space.unwrap_or(Space::Register)),
            },
        );
        if let Some(repeat) = item.repeat {
            let (sign, step) = (if repeat.stride < 0 { "-" } else { "" }, repeat.stride.unsigned_abs());
            entry.raw("count", repeat.count.to_string());
            entry.raw(
                "stride",
                if step < 10 { format!("{sign}{step}") } else { format!("{sign}0x{step:02X}") },
            );
        }
        entry.flag("overlaps", item.overlaps);
        entry
    }

    fn register(&mut self, item: &Item<'a>, layout: &'a Layout, group: Option<i128>) -> Map<'a> {
        let mut entry = self.start(item, item.address, group);
        entry.access(item.access);
        self.width(&mut entry, Some(layout), 0);
        if let Some(reset) = self.reset(item, layout) {
            entry.raw("reset", reset);
        }
        if item.access.writable() {
            entry.raw("shadow", "false");
        }
        self.data(&mut entry, &item.name, layout, item.access, &[]);
        entry
    }

    fn reset(&mut self, item: &Item<'_>, layout: &Layout) -> Option<String> {
        let (reset, size) = (item.reset?, layout.bytes());
        let wire = match &reset.value {
            Reset::Number(number) if number.width() <= size * 8 => number.to_wire(size, layout.byte_order),
            Reset::Bytes(bytes) if bytes.len() == size => bytes.clone(),
            other => {
                let message = match other {
                    Reset::Number(number) => format!("the reset value needs {} bits", number.width()),
                    Reset::Bytes(bytes) => format!("the reset value has {} bits", bytes.len() * 8),
                };
                let size = format!("`{}` has {}", item.label.name, layout.bits);
                self.findings.errors.error(reset.span, message).also(layout.span, size);
                return None;
            }
        };
        Some(match Bits::from_wire(&wire, self.byte_order) {
            value if size <= 8 => value.hex(size),
            value if value.width() <= 64 => value.hex(1),
            _ => format!(
                "[{}]",
                wire.iter().map(|byte| format!("0x{byte:02X}")).collect::<Vec<_>>().join(", ")
            ),
        })
    }

    fn commands(&mut self, ids: &[usize]) -> Map<'a> {
        let mut map = Map::spaced();
        for item in ids.iter().map(|id| &self.items[*id]) {
            match &item.shape {
                Shape::Block(members) => {
                    let members = self.commands(members);
                    if members.has_entries() {
                        heading(&mut map, item);
                    }
                    map.append(members);
                }
                Shape::Command { input, output, tail } => {
                    map.comments(item.comments.iter().cloned());
                    if !tail.is_empty() {
                        let code = tail.iter().fold(item.address, |code, byte| code << 8 | i128::from(*byte));
                        map.comment(format!("The whole code is 0x{code:X}."));
                    }
                    let entry = self.command(item, *input, *output, tail);
                    map.push(&item.name, Value::Map(entry));
                }
                Shape::LeftOut if item.space == Some(Space::Command) => {
                    map.comments(item.comments.iter().cloned());
                    map.gap();
                }
                _ => {}
            }
        }
        map
    }

    fn command(
        &mut self,
        item: &Item<'a>,
        input: Option<&'a Layout>,
        output: Option<&'a Layout>,
        tail: &[u8],
    ) -> Map<'a> {
        let mut entry = self.start(item, item.address, None);
        self.width(&mut entry, input, tail.len());
        if let Some(input) = input {
            self.data(&mut entry, &item.name, input, Access::WriteOnly, tail);
        } else if !tail.is_empty() {
            entry.push("fields", Value::Map(fields::tail_field(tail, 0, self.byte_order)));
        }
        if let Some(output) = output {
            let mut response = Map::block();
            self.width(&mut response, Some(output), 0);
            self.data(&mut response, &format!("{}_response", item.name), output, Access::ReadOnly, &[]);
            entry.push("response", Value::Map(response));
        }
        entry
    }

    fn width(&mut self, entry: &mut Map<'a>, layout: Option<&Layout>, lead: usize) {
        let bytes = lead + layout.map_or(0, Layout::bytes);
        self.is_wide |= bytes > 1;
        match layout.filter(|layout| !layout.bits.is_multiple_of(8)) {
            Some(odd) => {
                entry.remarked("width", (bytes * 8).to_string(), format!("{} in the manifest", odd.bits))
            }
            None if bytes > 1 => entry.raw("width", (bytes * 8).to_string()),
            None => {}
        }
    }

    fn data(&mut self, entry: &mut Map<'a>, name: &str, layout: &'a Layout, access: Access, tail: &[u8]) {
        let swapped = (layout.bytes() > 1 && layout.byte_order != self.byte_order)
            .then_some(if layout.byte_order == ByteOrder::Big { "big-endian" } else { "little-endian" });
        if layout.is_raw && swapped.is_none() && layout.bits.is_multiple_of(8) {
            // A description's default is the same.
            return;
        }
        let orders: Vec<_> = swapped.into_iter().chain(layout.msb0.then_some("MSB0")).collect();
        if !orders.is_empty() {
            let orders = orders.join(" and ");
            entry.comment(format!(
                "This is {orders} in the manifest. The bits are renumbered to match on the wire."
            ));
        }
        let key = (std::ptr::from_ref(layout), [access.readable(), access.writable()], tail.to_vec());
        let fields = self.translated.entry(key).or_insert_with(|| {
            let frame = Frame { layout, byte_order: self.byte_order, lead: tail.len() };
            Rc::new(self.fields.translate(frame, access, tail, self.findings))
        });
        entry.push("fields", Value::Shared { anchor: name.to_owned(), map: fields.clone() });
    }
}

/// A block that is not a group leaves its name and its doc above its members.
fn heading<'a>(map: &mut Map<'a>, block: &Item<'a>) {
    match block.label.doc.as_str() {
        "" => map.comment(&*block.label.name),
        doc => map.comment(format!("{}: {doc}", block.label.name)),
    }
    map.comments(block.comments.iter().cloned());
    map.gap();
}
