//! A description turned into lookup tables. Nothing here changes while a chip runs.
//!
//! A chip's memory is a flat list of bytes. Whatever shares an address, in one mode or across
//! modes, shares a slot in that list.

pub mod junk;
pub mod planes;
pub mod rules;
mod table;

use crate::memory::{self, Listing};
use planes::PlaneMap;
use regloom_model::{Access, Chip, Increment, Kind, ModeId, Register, RegisterId, Setting};
use rules::Rules;
use std::{collections::HashMap, ops::Range, sync::Arc};
use table::Table;

/// An index into a chip's memory.
pub type Slot = usize;
/// An index into [`Layout::elements`].
pub type ElementId = usize;

#[derive(Default)]
pub struct Layout {
    pub chip: Chip,
    /// For each register.
    pub rules: Vec<Rules>,
    pub elements: Vec<Element>,
    /// For each register.
    pub elements_of: Vec<Range<ElementId>>,
    pub names: HashMap<String, ElementId>,
    claims: Table<Vec<Claim>>,
    /// One for each mode, then one for no mode.
    pub maps: Vec<PlaneMap>,
    /// One for each of `maps`.
    pub listings: Vec<Arc<Listing>>,
    /// For each mode.
    pub selects: Vec<Pattern>,
    /// Empty, and so always true, for a chip without software shutdown.
    pub running: Pattern,
    pub i2c_increment: Pattern,
    pub spi_increment: Pattern,
    /// The bytes of the readable registers at the page selector and at the lock, if described.
    pub select_view: Option<Slot>,
    pub lock_view: Option<Slot>,
    pub power_up: Vec<u8>,
}

/// A register, or one element of an array of them.
pub struct Element {
    pub name: String,
    pub register: RegisterId,
    pub address: u32,
    /// In the order of the wire.
    pub slots: Vec<Slot>,
}

impl Element {
    pub fn get(&self, memory: &[u8]) -> Vec<u8> {
        self.slots.iter().map(|slot| memory[*slot]).collect()
    }

    pub fn set(&self, memory: &mut [u8], bytes: &[u8]) {
        self.slots.iter().zip(bytes).for_each(|(slot, byte)| memory[*slot] = *byte);
    }
}

/// An element's hold on one address.
#[derive(Clone, Copy)]
pub struct Claim {
    pub element: ElementId,
    /// The first of the element's bytes that is at the address.
    pub offset: usize,
}

/// Values for some bits of memory: a slot, a mask and a value for each byte.
#[derive(Default)]
pub struct Pattern(Vec<(Slot, u8, u8)>);

impl Pattern {
    pub fn holds(&self, memory: &[u8]) -> bool {
        self.0.iter().all(|&(slot, mask, value)| memory[slot] & mask == value)
    }

    pub fn apply(&self, memory: &mut [u8]) {
        self.0.iter().for_each(|&(slot, mask, value)| memory[slot] = memory[slot] & !mask | value);
    }
}

#[derive(Default)]
struct Slots {
    count: usize,
    places: HashMap<(Option<u8>, u32, usize, bool), Slot>,
}

impl Slots {
    fn private(&mut self) -> Slot {
        self.count += 1;
        self.count - 1
    }

    /// `lane` counts the bytes at one address. `read_side` is memory that writes there do not reach.
    fn shared(&mut self, page: Option<u8>, address: u32, lane: usize, read_side: bool) -> Slot {
        *self.places.entry((page, address, lane, read_side)).or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }
}

impl Layout {
    pub fn new(chip: Chip) -> Self {
        let mut layout = Self { chip, ..Self::default() };
        let mut slots = Slots::default();
        layout.place_registers();
        layout.give_slots(&mut slots);

        let chip = &layout.chip;
        layout.maps = (0..chip.modes.len()).map(|mode| PlaneMap::new(chip, mode, &mut slots)).collect();
        layout.maps.push(PlaneMap::default());
        layout.selects = chip.modes.iter().map(|mode| layout.pattern(&mode.select)).collect();
        layout.running = layout.pattern(chip.power.iter().map(|power| &power.running));
        let switch = |increment: Option<&Increment>| match increment {
            Some(Increment::When(setting)) => layout.pattern([setting]),
            _ => Pattern::default(),
        };
        (layout.i2c_increment, layout.spi_increment) = (
            switch(chip.i2c.as_ref().map(|i2c| &i2c.increment)),
            switch(chip.spi.as_ref().map(|spi| &spi.increment)),
        );
        layout.select_view = chip.paging.and_then(|paging| layout.view(paging.select));
        layout.lock_view = chip.paging.and_then(|paging| layout.view(paging.unlock?.0));
        layout.power_up = layout.power_up(slots.count);
        layout.listings = layout.maps.iter().map(|map| Arc::new(memory::listing(&layout, map))).collect();
        layout
    }

    fn place_registers(&mut self) {
        let chip = &self.chip;
        let mut latched = vec![false; chip.registers.len()];
        for target in rules::latched(chip) {
            if let regloom_model::Target::Register(id) = target {
                latched[id] = true;
            }
        }
        for (id, register) in chip.registers.iter().enumerate() {
            self.rules.push(Rules::new(chip, register, latched[id]));
            let first = self.elements.len();
            for instance in register.instances().filter(|_| register.kind != Kind::Response) {
                let (element, address) = (self.elements.len(), instance.address);
                for offset in 0..chip.span(register) {
                    let claim = Claim { element, offset: offset as usize };
                    self.claims.entry(register.page, address + offset, Vec::new).push(claim);
                }
                let name = register.instance_name(&instance);
                self.names.insert(name.clone(), element);
                self.elements.push(Element { name, register: id, address, slots: Vec::new() });
            }
            self.elements_of.push(first..self.elements.len());
        }
    }

    fn give_slots(&mut self, slots: &mut Slots) {
        for id in 0..self.elements.len() {
            let (register, first) = (self.register(id), self.elements[id].address);
            let own = (0..register.size).map(|i| {
                let (address, lane) =
                    if self.chip.per_byte { (first.wrapping_add(i as u32), 0) } else { (first, i) };
                let mut sharers = self.claims(register.page, address);
                let read_side = register.access == Access::ReadOnly
                    && !sharers.any(|claim| self.register(claim.element).access == Access::ReadWrite);
                match register.kind {
                    Kind::Register => slots.shared(register.page, address, lane, read_side),
                    _ => slots.private(),
                }
            });
            self.elements[id].slots = own.collect();
        }
    }

    fn view(&self, address: u32) -> Option<Slot> {
        let claim = self.claims(None, address).next()?;
        self.elements[claim.element].slots.get(claim.offset).copied()
    }

    fn power_up(&self, size: usize) -> Vec<u8> {
        let (chip, mut memory) = (&self.chip, vec![0; size]);
        // Where registers overlap, a stated reset value wins over junk.
        for stated in [false, true] {
            for (id, register) in chip.registers.iter().enumerate() {
                if register.reset.is_some() == stated {
                    let bytes =
                        junk::register_at_power_up(chip, register).to_wire(register.size, chip.byte_order);
                    self.elements(id).iter().for_each(|element| element.set(&mut memory, &bytes));
                }
            }
        }
        // Where modes overlap, the one that the chip starts in wins.
        for map in self.maps.iter().chain([&self.maps[self.mode(&memory)]]) {
            let cells = || (0..chip.planes.len()).flat_map(|id| map.all_cells(id));
            cells().for_each(|cell| memory[cell.slot] = 0);
            for (id, plane) in chip.planes.iter().enumerate() {
                let value = junk::cell_at_power_up(chip, plane);
                map.all_cells(id).for_each(|cell| cell.set(&mut memory, value));
            }
        }
        memory
    }

    /// The index in [`Self::maps`] of the mode that this memory selects.
    pub fn mode(&self, memory: &[u8]) -> ModeId {
        self.selects.iter().position(|select| select.holds(memory)).unwrap_or(self.selects.len())
    }

    pub fn register(&self, element: ElementId) -> &Register {
        &self.chip.registers[self.elements[element].register]
    }

    pub fn elements(&self, register: RegisterId) -> &[Element] {
        &self.elements[self.elements_of[register].clone()]
    }

    /// The elements that an address reaches while `page` is selected.
    pub fn claims(&self, page: Option<u8>, address: u32) -> impl Iterator<Item = Claim> + Clone {
        let on = |page| self.claims.get(page, address).map_or(&[][..], Vec::as_slice);
        (if page.is_some() { on(page) } else { &[] }).iter().chain(on(None)).copied()
    }

    pub fn pattern<'a>(&self, settings: impl IntoIterator<Item = &'a Setting>) -> Pattern {
        let mut bytes = Vec::new();
        for setting in settings {
            let elements = self.elements(setting.register);
            let Some(element) = elements.iter().find(|element| element.address == setting.address) else {
                continue;
            };
            let [mask, value] = [&setting.mask, &setting.value]
                .map(|bits| bits.to_wire(element.slots.len(), self.chip.byte_order));
            bytes.extend(element.slots.iter().enumerate().map(|(i, slot)| (*slot, mask[i], value[i])));
        }
        Pattern(bytes)
    }

    /// `0x11 of page 3`, for messages.
    pub fn place(&self, page: Option<u8>, address: u32) -> String {
        let address = self.chip.hex(address);
        page.map_or_else(|| address.clone(), |page| format!("{address} of page {page}"))
    }
}
