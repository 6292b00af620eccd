//! The bus, the delay and the loop without a driver. Its size is taken from the others'.

#![no_std]
#![no_main]

use embedded_hal::{delay::DelayNs, i2c::I2c};
use regloom_firmware::{Bus, Delay, halt_on_panic, input, report};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    Delay.delay_us(1);
    loop {
        report(Bus.write(0x50, &[input().2]).is_ok());
    }
}
