//! What `size-empty` is for the async programs.

#![no_std]
#![no_main]

use embedded_hal_async::{delay::DelayNs, i2c::I2c};
use regloom_firmware::{Bus, Delay, halt_on_panic, input, report};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    embassy_futures::block_on(async {
        Delay.delay_us(1).await;
        loop {
            report(Bus.write(0x50, &[input().2]).await.is_ok());
        }
    })
}
