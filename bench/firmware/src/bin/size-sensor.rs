//! Bring an accelerometer up, set its range, and read samples for ever.

#![no_std]
#![no_main]

use regloom_firmware::{Bus, Delay, halt_on_panic, output, report};
use regloom_lis3dh::{Address, Lis3dh, regs::control4::FullScale};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut chip = Lis3dh::i2c(Bus, Address::default());
    report(chip.init(&mut Delay).is_ok());
    report(chip.regs().control4().modify(|r| r.with_full_scale(FullScale::G8)).is_ok());
    loop {
        match chip.regs().acceleration().read() {
            Ok(sample) => {
                output(sample.x().to_raw() as i16, sample.y().to_raw() as i16, sample.z().to_raw() as i16)
            }
            Err(_) => report(false),
        }
    }
}
