//! The job of `size-peer`, async.

#![no_std]
#![no_main]

use embedded_hal_async::delay::DelayNs;
use is31fl3733::IS31FL3733;
use regloom_firmware::{Bus, Delay, halt_on_panic, input, report};

halt_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    embassy_futures::block_on(async {
        // It needs no delay, but the empty program has one.
        Delay.delay_us(1).await;
        let mut chip = IS31FL3733::new_async(Bus, 0x50);
        report(
            chip.initialize().await.is_ok()
                && chip.set_global_current_control(0x80).await.is_ok()
                && chip.update_leds(&[0xFF; 24]).await.is_ok(),
        );
        let mut frame = [0; 192];
        loop {
            let (row, col, level) = input();
            report(
                row < 12 && col < 16 && {
                    frame[row * 16 + col] = level;
                    chip.update_brightness(&frame).await.is_ok()
                },
            );
        }
    })
}
