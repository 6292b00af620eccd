//! Where the LED planes are in one mode.

use super::{
    rules,
    slots::{Slot, Slots},
    table::Table,
};
use regloom_model::{Chip, ModeId, PlaneId, Target};

/// The default has no planes: it stands in while the mode register holds no mode's value.
#[derive(Default)]
pub struct PlaneMap {
    pub rows: usize,
    pub cols: usize,
    pub bytes: Table<PlaneByte>,
    /// For each plane, the cells of each LED: frame by frame, then row by row.
    leds: Vec<Vec<Vec<Cell>>>,
}

pub struct PlaneByte {
    pub page: Option<u8>,
    pub slot: Slot,
    /// The first plane in the byte. The others have the same access.
    pub plane: PlaneId,
    pub used: u8,
    pub latched: u8,
    /// The plane and the lowest bit of each cell that refuses some codes.
    pub limited: Vec<(PlaneId, u8)>,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub page: Option<u8>,
    pub address: u32,
    pub slot: Slot,
    pub bit: u8,
    pub mask: u8,
}

impl Cell {
    pub fn get(self, memory: &[u8]) -> u8 {
        (memory[self.slot] & self.mask) >> self.bit
    }

    pub fn set(self, memory: &mut [u8], value: u8) {
        memory[self.slot] = memory[self.slot] & !self.mask | value << self.bit & self.mask;
    }
}

pub fn ones(width: usize) -> u8 {
    0xFF >> (8 - width)
}

impl PlaneMap {
    pub(super) fn new(chip: &Chip, mode: ModeId, slots: &mut Slots) -> Self {
        let (rows, cols) = (chip.modes[mode].rows, chip.modes[mode].cols);
        let mut map = Self { rows, cols, ..Self::default() };
        for (id, plane) in chip.planes.iter().enumerate() {
            let is_latched = rules::latched(chip).any(|target| target == Target::Plane(id));
            let is_limited = rules::is_limited(chip, &plane.field);
            let mut place = |cell: regloom_model::Cell| {
                let (page, address, bit) = (cell.page, cell.address, cell.bit);
                // What one mode writes at an address is no detection result in another.
                let slot = slots.shared(page, address, 0, !plane.field.access.writable());
                let mask = ones(plane.field.width) << bit;
                let new = || PlaneByte { page, slot, plane: id, used: 0, latched: 0, limited: Vec::new() };
                let byte = map.bytes.entry(page, address, new);
                byte.used |= mask;
                byte.latched |= if is_latched { mask } else { 0 };
                byte.limited.extend(is_limited.then_some((id, bit)));
                Cell { page, address, slot, bit, mask }
            };
            let leds = (0..plane.frames * rows * cols).map(|i| {
                let cells = chip.cells(mode, id, i / (rows * cols), i / cols % rows, i % cols);
                cells.into_iter().map(&mut place).collect()
            });
            map.leds.push(leds.collect());
        }
        map
    }

    /// The byte that an address reaches while `page` is selected.
    pub fn byte(&self, page: Option<u8>, address: u32) -> Option<&PlaneByte> {
        self.bytes.get(page, address).or_else(|| self.bytes.get(None, address))
    }

    /// Empty outside the matrix and the plane's frames.
    pub fn cells(&self, plane: PlaneId, frame: usize, row: usize, col: usize) -> &[Cell] {
        let leds =
            self.leds.get(plane).filter(|leds| row < self.rows && col < self.cols && frame < leds.len());
        leds.and_then(|leds| leds.get((frame * self.rows + row) * self.cols + col)).map_or(&[], Vec::as_slice)
    }

    pub fn all_cells(&self, plane: PlaneId) -> impl Iterator<Item = Cell> {
        self.leds.get(plane).into_iter().flatten().flatten().copied()
    }
}
