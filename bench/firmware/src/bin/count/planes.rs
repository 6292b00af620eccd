//! Two planes of a SNLED2735, LED by LED. With more than one call site, the compiler inlines less unasked.

use crate::measure::show;
use core::hint::black_box;
use embedded_hal::i2c::I2c;
use regloom_firmware::{Bus, Delay};
use regloom_snled2735::Snled2735;

/// Each page has its address byte in front, so that it is one write.
struct ByHand {
    enables: [u8; 1 + 24],
    levels: [u8; 1 + 192],
}

#[inline(never)]
pub fn count() {
    let levels = black_box([[7_u8; 16]; 12]);
    let mut chip = Snled2735::i2c(Bus, Default::default());
    assert!(chip.init(&mut Delay).is_ok());
    show("snled", "planes", &mut || {
        for (row, levels) in levels.iter().enumerate() {
            for (col, level) in levels.iter().enumerate() {
                let Ok(led) = chip.led(row, col) else { return false };
                chip.leds().pwm().set(led, *level);
                chip.leds().enable().set(led, *level > 9);
            }
        }
        chip.flush().is_ok()
    });

    let mut chip = black_box(ByHand { enables: [0; 25], levels: [0; 193] });
    show("peer", "planes", &mut || {
        for (index, level) in levels.as_flattened().iter().enumerate() {
            let (enables, bit) = (&mut chip.enables[1 + index / 8], index % 8);
            *enables = *enables & !(1 << bit) | u8::from(*level > 9) << bit;
            chip.levels[1 + index] = *level;
        }
        let write = |bytes: &[u8]| Bus.write(0x74, bytes).is_ok();
        write(&[0xFD, 0]) && write(&chip.enables) && write(&[0xFD, 1]) && write(&chip.levels)
    });
}
