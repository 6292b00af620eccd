//! A chip's memory map in one mode: what each address holds, for reading and for writing.

use regloom_model::{Cell, Chip, Direction, Kind, ModeId, PlaneId, Register, RegisterId};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// `None` if reachable from every page.
    pub page: Option<u8>,
    pub address: u32,
}

/// One byte of the chip: a place, and the byte's position in a wide register at that place.
pub type Slot = (Place, u8);

/// One element of a register.
#[derive(Clone, Debug)]
pub struct Element {
    pub id: RegisterId,
    pub address: u32,
    /// With its indices.
    pub name: String,
}

/// One LED in one frame of a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Led {
    pub plane: PlaneId,
    pub frame: usize,
    pub row: usize,
    pub col: usize,
}

#[derive(Clone, Debug)]
pub enum Owner {
    Register(Element),
    /// Each LED that has a cell in the byte, with the cell's lowest bit.
    Leds(Vec<(Led, u8)>),
}

#[derive(Default)]
pub struct Map {
    readers: BTreeMap<Place, Owner>,
    writers: BTreeMap<Place, Owner>,
}

impl Map {
    pub fn new(chip: &Chip, mode: ModeId) -> Self {
        let mut map = Self::default();
        // Where two share an address, the one that declares the overlap is the other's second name.
        let mut registers: Vec<_> = chip.registers.iter().enumerate().collect();
        registers.sort_by_key(|(_, register)| register.overlaps);
        for (id, register) in registers {
            let (is_read, is_written) = match register.kind {
                Kind::Response => continue,
                Kind::Command { response } => (response.is_some(), true),
                _ => (register.access.readable(), register.access.writable()),
            };
            for element in elements(chip, id) {
                for offset in 0..chip.span(register) {
                    let place = Place { page: register.page, address: element.address + offset };
                    for owners in map.sides(is_read, is_written) {
                        owners.entry(place).or_insert_with(|| Owner::Register(element.clone()));
                    }
                }
            }
        }
        for led in (0..chip.planes.len()).flat_map(|plane| leds(chip, mode, plane)) {
            let access = chip.planes[led.plane].field.access;
            for cell in led.cells(chip, mode) {
                for owners in map.sides(access.readable(), access.writable()) {
                    if let Owner::Leds(cells) = owners.entry(cell.into()).or_insert(Owner::Leds(Vec::new())) {
                        cells.push((led, cell.bit));
                    }
                }
            }
        }
        map
    }

    /// What an access reaches while `page` is selected.
    pub fn find(&self, page: Option<u8>, address: u32, direction: Direction) -> Option<(Place, &Owner)> {
        let owners = if direction == Direction::Read { &self.readers } else { &self.writers };
        let at = |page| owners.get_key_value(&Place { page, address }).map(|(place, owner)| (*place, owner));
        at(page).or_else(|| at(None))
    }

    fn sides(
        &mut self,
        is_read: bool,
        is_written: bool,
    ) -> impl Iterator<Item = &mut BTreeMap<Place, Owner>> {
        is_read.then_some(&mut self.readers).into_iter().chain(is_written.then_some(&mut self.writers))
    }
}

impl Owner {
    /// The register's name, or the plane's.
    pub fn name<'a>(&'a self, chip: &'a Chip) -> &'a str {
        match self {
            Self::Register(element) => &element.name,
            Self::Leds(cells) => &chip.planes[cells[0].0.plane].field.name,
        }
    }
}

impl Led {
    pub fn cells(self, chip: &Chip, mode: ModeId) -> Vec<Cell> {
        chip.cells(mode, self.plane, self.frame, self.row, self.col)
    }

    /// The bits of a cell that starts at `bit`.
    pub fn mask(self, chip: &Chip, bit: u8) -> u8 {
        0xFF >> (8 - chip.planes[self.plane].field.width) << bit
    }

    pub fn name(self, chip: &Chip, mode: ModeId) -> &str {
        chip.modes[mode].led_name(self.row, self.col)
    }
}

impl From<Cell> for Place {
    fn from(cell: Cell) -> Self {
        Self { page: cell.page, address: cell.address }
    }
}

pub fn elements(chip: &Chip, id: RegisterId) -> impl Iterator<Item = Element> {
    let register = &chip.registers[id];
    register.instances().map(move |at| Element { id, address: at.address, name: register.instance_name(&at) })
}

/// Every LED of the mode's matrix in every frame of a plane, whether or not a part has it.
pub fn leds(chip: &Chip, mode: ModeId, plane: PlaneId) -> impl Iterator<Item = Led> + use<> {
    let (rows, cols) = (chip.modes[mode].rows, chip.modes[mode].cols);
    (0..chip.planes[plane].frames * rows * cols).map(move |i| Led {
        plane,
        frame: i / (rows * cols),
        row: i / cols % rows,
        col: i % cols,
    })
}

/// The bytes of the element at `address`, in the order of the wire.
pub fn slots(chip: &Chip, register: &Register, address: u32) -> impl Iterator<Item = Slot> + use<> {
    let (page, spreads) = (register.page, chip.span(register) > 1);
    (0..register.size).map(move |i| match spreads {
        true => (Place { page, address: address + i as u32 }, 0),
        false => (Place { page, address }, i as u8),
    })
}
