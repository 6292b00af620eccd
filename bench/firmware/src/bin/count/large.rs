//! LED by LED on the IS31FL3741, whose 351 levels lie in three blocks on two pages.

use crate::measure::show;
use core::hint::black_box;
use embedded_hal::i2c::I2c;
use regloom::prelude::*;
use regloom_firmware::{Bus, Delay};
use regloom_is31fl3741::Is31fl3741;

const ROWS: usize = 9;
const COLS: usize = 39;

/// Each page has its address byte in front, so that it is one write.
struct ByHand {
    low: [u8; 1 + 180],
    high: [u8; 1 + 171],
    is_dirty: bool,
}

impl ByHand {
    fn set(&mut self, row: usize, col: usize, level: u8) -> bool {
        if row >= ROWS || col >= COLS {
            return false;
        }
        let index = if col < 30 { row * 30 + col } else { 270 + row * 9 + col - 30 };
        let byte = if index < 180 { &mut self.low[1 + index] } else { &mut self.high[1 + index - 180] };
        if *byte != level {
            (*byte, self.is_dirty) = (level, true);
        }
        true
    }

    fn flush(&mut self) -> bool {
        let write = |bytes: &[u8]| Bus.write(0x30, bytes).is_ok();
        let send = |page, levels| write(&[0xFE, 0xC5]) && write(&[0xFD, page]) && write(levels);
        self.is_dirty = self.is_dirty && !(send(0, &self.low[..]) && send(1, &self.high[..]));
        !self.is_dirty
    }
}

fn each_led(levels: &[[u8; COLS]; ROWS], mut set: impl FnMut(usize, usize, u8) -> bool) -> bool {
    let mut rows = levels.iter().enumerate();
    rows.all(|(row, levels)| levels.iter().enumerate().all(|(col, level)| set(row, col, *level)))
}

#[inline(never)]
pub fn count() {
    let levels = black_box([[7; COLS]; ROWS]);
    let mut chip = Is31fl3741::i2c(Bus, Default::default());
    assert!(chip.init(&mut Delay).is_ok());
    show("ours", "large", &mut || {
        each_led(&levels, |row, col, level| chip.set_brightness(row, col, level).is_ok())
            && chip.flush().is_ok()
    });

    let mut chip = black_box(ByHand { low: [0; 181], high: [0; 172], is_dirty: false });
    show("peer", "large", &mut || {
        each_led(&levels, |row, col, level| chip.set(row, col, level)) && chip.flush()
    });
}
