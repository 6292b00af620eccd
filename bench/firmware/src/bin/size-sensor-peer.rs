//! The job of `size-sensor`, with the `lis3dh` crate.

#![no_std]
#![no_main]

use embedded_hal::delay::DelayNs;
use lis3dh::{Lis3dh, Range, SlaveAddr, accelerometer::RawAccelerometer};
use regloom_firmware::{Bus, Delay, halt_on_panic, output, report};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    // It needs no delay, but the empty program has one.
    Delay.delay_us(1);
    let mut chip = loop {
        match Lis3dh::new_i2c(Bus, SlaveAddr::Default) {
            Ok(chip) => break chip,
            Err(_) => report(false),
        }
    };
    report(chip.set_range(Range::G8).is_ok());
    loop {
        match chip.accel_raw() {
            Ok(sample) => output(sample.x, sample.y, sample.z),
            Err(_) => report(false),
        }
    }
}
