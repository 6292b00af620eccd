//! Where the LED planes are in one mode.

use super::{
    rules,
    slots::{Slot, Slots},
};
use crate::wire::map::{self, LedBytes};
use regloom_model::{Chip, ModeId, PlaneId, Target};

/// The default has no planes: it stands in while the mode register holds no mode's value.
#[derive(Default)]
pub struct PlaneMap {
    pub rows: usize,
    pub cols: usize,
    bytes: LedBytes<PlaneByte>,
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
        let planes = 0..chip.planes.len();
        let is_latched: Vec<_> =
            planes.clone().map(|id| rules::latched(chip).any(|target| target == Target::Plane(id))).collect();
        let is_limited: Vec<_> =
            chip.planes.iter().map(|plane| rules::is_limited(chip, &plane.field)).collect();
        let bytes = LedBytes::new(chip, mode, |place, cells| {
            let plane = cells[0].0.plane;
            // What one mode writes at an address is no detection result in another.
            let slot = slots.shared((place, 0), !chip.planes[plane].field.access.writable());
            let mut byte =
                PlaneByte { page: place.page, slot, plane, used: 0, latched: 0, limited: Vec::new() };
            for (led, bit) in cells {
                let mask = led.mask(chip, bit);
                byte.used |= mask;
                byte.latched |= if is_latched[led.plane] { mask } else { 0 };
                byte.limited.extend(is_limited[led.plane].then_some((led.plane, bit)));
            }
            byte
        });
        let cells_of = |led: map::Led| {
            let cells = led.cells(chip, mode).into_iter().map(|cell| {
                let slot = bytes.at(cell.into()).expect("every cell is in a byte").slot;
                let (page, address, bit) = (cell.page, cell.address, cell.bit);
                Cell { page, address, slot, bit, mask: led.mask(chip, bit) }
            });
            cells.collect()
        };
        let leds = planes.map(|id| map::leds(chip, mode, id).map(cells_of).collect()).collect();
        Self { rows: chip.modes[mode].rows, cols: chip.modes[mode].cols, bytes, leds }
    }

    /// The byte that an address reaches while `page` is selected.
    pub fn byte(&self, page: Option<u8>, address: u32) -> Option<&PlaneByte> {
        self.bytes.find(page, address)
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
