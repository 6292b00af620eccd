//! Only read samples, from a chip that something else has set up.

#![no_std]
#![no_main]

use embedded_hal::delay::DelayNs;
use regloom_firmware::{Bus, Delay, halt_on_panic, output, report};
use regloom_lis3dh::{Address, Lis3dh};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    // It needs no delay, but the empty program has one.
    Delay.delay_us(1);
    let mut chip = Lis3dh::i2c(Bus, Address::default());
    loop {
        match chip.regs().acceleration().read() {
            Ok(sample) => {
                output(sample.x().to_raw() as i16, sample.y().to_raw() as i16, sample.z().to_raw() as i16)
            }
            Err(_) => report(false),
        }
    }
}
