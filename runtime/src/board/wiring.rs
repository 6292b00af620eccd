//! What `layout!` expands to. All of it runs at compile time.

use super::layout::{Channel, Pixel};
use crate::{Driver, Has, Led, LedPart, leds::part};
use core::marker::PhantomData;

/// A driver type, for its part.
#[diagnostic::on_unimplemented(message = "`{Self}` is not an LED driver type")]
pub trait Wired {
    /// The part.
    type Part: LedPart;
}

impl<P: LedPart, B> Wired for Driver<P, B> {
    type Part = P;
}

/// Names a part as a value. As a type parameter of `named`, it would take the blame for a missing LED.
pub const fn part<P>() -> PhantomData<P> {
    PhantomData
}

/// The row and the column of an LED that part `P` has.
pub const fn named<P: Has<S>, S>(_: PhantomData<P>, led: Led<S>) -> (usize, usize) {
    (led.row(), led.col())
}

/// Whether part `P` has a block of LEDs. Its LEDs are rectangles from the first, so the last decides.
pub const fn has_block<P: LedPart>((row, col): (usize, usize), rows: usize, cols: usize) -> bool {
    part::has::<P>(row.saturating_add(rows - 1), col.saturating_add(cols - 1))
}

/// The LED some rows and columns on from another.
pub const fn channel(chip: u8, (row, col): (usize, usize), down: usize, right: usize) -> Channel {
    Channel { chip, row: row.wrapping_add(down) as u8, col: col.wrapping_add(right) as u8 }
}

/// A pixel. A single LED is given three times.
pub const fn pixel(x: u16, y: u16, channels: [Channel; 3]) -> Pixel {
    let [a, b, _] = channels;
    Pixel { x, y, channels, is_single: a.chip == b.chip && a.row == b.row && a.col == b.col }
}

/// For each block of LEDs, as chip, first LED, rows and columns: whether it takes an LED of an
/// earlier one.
pub const fn wired_twice<const N: usize>(blocks: [(u8, (usize, usize), usize, usize); N]) -> [bool; N] {
    // A bit for each LED of each chip keeps this linear, and so within the limits of const evaluation.
    let mut taken = [[[0_u8; 32]; 256]; 12];
    let (mut twice, mut i) = ([false; N], 0);
    while i < N {
        let (chip, first, rows, cols) = blocks[i];
        let mut led = 0;
        while led < rows * cols {
            let Channel { row, col, .. } = channel(chip, first, led / cols, led % cols);
            let byte = &mut taken[chip as usize][row as usize][col as usize / 8];
            twice[i] |= *byte & (1 << (col % 8)) != 0;
            *byte |= 1 << (col % 8);
            led += 1;
        }
        i += 1;
    }
    twice
}
