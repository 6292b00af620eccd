//! Whole frames of 192 LEDs, of which more or fewer have changed.

use crate::measure::show;
use core::{array, hint::black_box};
use is31fl3733::IS31FL3733;
use regloom::{Driver, I2cBus, LedPart, prelude::*};
use regloom_firmware::{Bus, Delay};
use regloom_is31fl3733::Is31fl3733;
use regloom_snled2735::Snled2735;

type Frame = [u8; 192];

/// Whether an LED changes.
type Pattern = fn(usize) -> bool;

const PATTERNS: [(&str, Pattern); 6] = [
    ("frame", |_| true),
    ("same", |_| false),
    ("other", |led| led % 2 == 0),
    ("third", |led| led % 3 == 0),
    ("random", |led| noise(led).is_multiple_of(3)),
    ("dense", |led| !noise(led).is_multiple_of(4)),
];

fn noise(led: usize) -> u32 {
    let mixed = (led as u32 + 1).wrapping_mul(0x9E37_79B9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 16
}

/// Shows a frame in each pattern, after a dark one.
fn each_pattern(who: &str, limit: &str, mut update: impl FnMut(&Frame) -> bool) {
    for (name, changes) in PATTERNS {
        let frame = black_box(array::from_fn(|led| u8::from(changes(led))));
        assert!(update(&[9; 192]) && update(&[0; 192]));
        show(who, format_args!("{name}{limit}"), &mut || update(&frame));
    }
}

#[inline(never)]
fn ours<P: LedPart>(who: &str, limit: &str, mut chip: Driver<P, I2cBus<Bus>>) {
    assert!(chip.init(&mut Delay).is_ok());
    each_pattern(who, limit, |frame| chip.set_frame(frame).is_ok() && chip.flush().is_ok());
    let (row, col) = black_box((5, 7));
    show(who, format_args!("led{limit}"), &mut || {
        chip.set_brightness(row, col, 255).is_ok() && chip.flush().is_ok()
    });
}

pub fn count() {
    let (snled, is31) =
        (|| Snled2735::i2c(Bus, Default::default()), || Is31fl3733::i2c(Bus, Default::default()));
    ours("snled", "", snled());
    ours("snled", "32", snled().with_max_transfer(32));
    ours("ours", "", is31());
    ours("ours", "32", is31().with_max_transfer(32));

    let mut peer = IS31FL3733::new_blocking(Bus, 0x50);
    each_pattern("peer", "", |frame| peer.update_brightness(frame).is_ok());
    let (mut frame, led) = black_box(([0; 192], 5 * 16 + 7));
    assert!(peer.update_brightness(&frame).is_ok());
    show("peer", "led", &mut || {
        frame[led] = 255;
        peer.update_brightness(&frame).is_ok()
    });
    show("direct", "led", &mut || peer.write_brightness(led, &[1]).is_ok());
    show("direct", "frame", &mut || peer.write_brightness(0, &frame).is_ok());
}
