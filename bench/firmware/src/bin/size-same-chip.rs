//! The job of `size-regloom`, on the chip that the peer drives.

#![no_std]
#![no_main]

use regloom::prelude::*;
use regloom_firmware::{Bus, Delay, halt_on_panic, input, report};
use regloom_is31fl3733::{Address, Is31fl3733};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut chip = Is31fl3733::i2c(Bus, Address::default());
    report(chip.init(&mut Delay).is_ok());
    loop {
        let (row, col, level) = input();
        report(chip.set_brightness(row, col, level).is_ok() && chip.flush().is_ok());
    }
}
