//! Bring 192 LEDs up, then set one and flush, for ever.

#![no_std]
#![no_main]

use regloom::prelude::*;
use regloom_firmware::{Bus, Delay, halt_on_panic, input, report};
use regloom_snled2735::{Address, Snled2735};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut chip = Snled2735::i2c(Bus, Address::Gnd);
    report(chip.init(&mut Delay).is_ok());
    loop {
        let (row, col, level) = input();
        report(chip.set_brightness(row, col, level).is_ok() && chip.flush().is_ok());
    }
}
