//! From an LED to its bits. With a constant plane, all of this folds to a little arithmetic.

use super::Led;
use crate::{
    LedSet, Part,
    engine::state::State,
    tables::{Block, Place, PlaneMap},
    traits::MemoryMap,
};

/// Where one cell of an LED is.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) place: Place,
    pub(crate) bit: u8,
    /// The cell's bits in its byte.
    pub(crate) mask: u8,
    /// 0 if it has to be looked up.
    slot: usize,
}

impl Spot {
    #[inline(always)]
    pub(crate) fn slot<M: MemoryMap>(&self) -> usize {
        if self.slot == 0 { State::<M>::slot_of(self.place) } else { self.slot }
    }
}

/// The box around a part's LEDs.
pub(crate) const fn size<P: Part>() -> (usize, usize) {
    let (mut size, mut areas) = ((0, 0), P::AREAS);
    while let [(rows, cols), rest @ ..] = areas {
        size = (if *rows > size.0 { *rows } else { size.0 }, if *cols > size.1 { *cols } else { size.1 });
        areas = rest;
    }
    (size.0 as usize, size.1 as usize)
}

#[inline(always)]
pub(crate) const fn has<P: Part>(row: usize, col: usize) -> bool {
    let mut areas = P::AREAS;
    while let [(rows, cols), rest @ ..] = areas {
        if row < *rows as usize && col < *cols as usize {
            return true;
        }
        areas = rest;
    }
    false
}

pub(crate) fn leds<P: Part>() -> impl Iterator<Item = Led<P>> + Clone {
    let (rows, cols) = const { size::<P>() };
    let all = (0..rows).flat_map(move |row| (0..cols).map(move |col| (row, col)));
    all.filter(|&(row, col)| has::<P>(row, col)).map(|(row, col)| Led::named(row as u8, col as u8))
}

/// Whether a plane's slots are the part's frame, byte for byte, in whole rows.
pub(crate) const fn is_frame_shaped<P: Part>(plane: &PlaneMap) -> bool {
    let (mut fits, mut blocks) = (P::AREAS.len() == 1, plane.blocks);
    while let [block, rest @ ..] = blocks {
        let cols = size::<P>().1;
        fits &= block.slot != 0 && block.cols.start == 0 && block.cols.end as usize == cols;
        fits &= block.stride == 1 && (block.row_stride == 0 || block.row_stride as usize == cols);
        fits &= block.table.is_empty() && matches!(block.cells, [(0, 0)]);
        blocks = rest;
    }
    fits
}

#[inline(always)]
fn block_of(plane: &'static PlaneMap, row: u8, col: u8) -> Option<&'static Block> {
    match plane.blocks {
        [only] => Some(only),
        blocks => blocks.iter().find(|block| block.rows.contains(&row) && block.cols.contains(&col)),
    }
}

/// The cells of an LED, in a frame of a plane.
#[inline(always)]
pub(crate) fn spots<S>(
    plane: &'static PlaneMap,
    frame: u8,
    led: Led<S>,
) -> impl Iterator<Item = Spot> + Clone + use<S> {
    let block =
        block_of(plane, led.row, led.col).unwrap_or(const { &Block::new(0, 0, 0, 0..0, 0..0).cells(&[]) });
    let (row, col) = (
        u32::from(led.row.wrapping_sub(block.rows.start)),
        u32::from(led.col.wrapping_sub(block.cols.start)),
    );
    let running = row * block.cols.len() as u32 + col;
    let (offset, bit) = block.table.get(running as usize).copied().unwrap_or_else(|| {
        let (start, index) =
            if block.row_stride == 0 { (0, running) } else { (row * u32::from(block.row_stride), col) };
        let per_byte = u32::from(block.per_byte.max(1));
        (
            start + index / per_byte * u32::from(block.stride),
            block.bit + (index % per_byte) as u8 * block.bit_stride,
        )
    });
    block.cells.iter().map(move |cell| {
        let (offset, bit) = (offset + cell.0, (bit + cell.1) % 8);
        Spot {
            place: Place::new(block.place.page + u16::from(frame), block.place.address + offset),
            bit,
            mask: (0xFF >> (8 - plane.width)) << bit,
            slot: if block.slot == 0 || frame != 0 { 0 } else { usize::from(block.slot) + offset as usize },
        }
    })
}

/// Stages an LED, with the code for each of its cells.
#[inline(always)]
pub(crate) fn stage<M: MemoryMap, S>(
    state: &mut State<M>,
    plane: &'static PlaneMap,
    frame: u8,
    led: Led<S>,
    code: impl Fn(usize) -> u8,
) {
    for (cell, spot) in spots(plane, frame, led).enumerate() {
        state.stage(spot.slot::<M>(), spot.mask, code(cell) << spot.bit);
    }
}

/// The code in the shadow of each cell of an LED.
pub(crate) fn codes<M: MemoryMap, S>(
    state: &State<M>,
    plane: &'static PlaneMap,
    frame: u8,
    led: Led<S>,
) -> impl Iterator<Item = u8> {
    spots(plane, frame, led).map(|spot| (state.byte(spot.slot::<M>()) & spot.mask) >> spot.bit)
}

/// Each LED of the part with its first cell.
pub(crate) fn first_cells<P: Part>(
    plane: &'static PlaneMap,
    frame: u8,
) -> impl Iterator<Item = (Led<P>, Spot)> + Clone {
    leds::<P>().filter_map(move |led| Some((led, spots(plane, frame, led).next()?)))
}

/// The leading cells that lie in up to `most` consecutive bytes: where they start, how many cells
/// they are, and how many bytes.
pub(crate) fn stretch<L>(
    mut cells: impl Iterator<Item = (L, Spot)>,
    most: usize,
) -> Option<(Place, usize, usize)> {
    let start = cells.next()?.1.place;
    let (mut count, mut len) = (1, 1);
    for (_, Spot { place, .. }) in cells {
        let offset = place.address.wrapping_sub(start.address) as usize;
        if place.page != start.page || offset > len || offset >= most {
            break;
        }
        (count, len) = (count + 1, len.max(offset + 1));
    }
    Some((start, count, len))
}

/// Leaves out the LEDs that are disabled: a chip does not test them, and may keep old results.
pub(crate) fn only_enabled<P: Part>(
    state: &State<P::Map>,
    enable: Option<usize>,
    mut set: LedSet<P>,
) -> LedSet<P> {
    if let Some(plane) = enable.and_then(|index| P::Map::MAP.planes.get(index)) {
        leds::<P>()
            .filter(|led| codes(state, plane, 0, *led).all(|code| code == 0))
            .for_each(|led| set.put(led, false));
    }
    set
}
