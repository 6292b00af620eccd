//! The job of `size-same-chip`, async.

#![no_std]
#![no_main]

use regloom::prelude::*;
use regloom_firmware::{Bus, Delay, halt_on_panic, input, report};
use regloom_is31fl3733::{Address, Is31fl3733};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    embassy_futures::block_on(async {
        let mut chip = Is31fl3733::i2c(Bus, Address::default());
        report(chip.init_async(&mut Delay).await.is_ok());
        loop {
            let (row, col, level) = input();
            report(chip.set_brightness(row, col, level).is_ok() && chip.flush_async().await.is_ok());
        }
    })
}
