//! Prints instructions, stack and RAM as `name value` lines. QEMU's SysTick counts instructions.

#![no_std]
#![no_main]

use core::hint::black_box;
use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::hprintln;
use is31fl3733::IS31FL3733;
use regloom::{I2cBus, prelude::*};
use regloom_firmware::{Bus, Delay, exit, exit_on_panic};
use regloom_snled2735::{Address, Snled2735};

exit_on_panic!();

/// The instructions that a job takes, and the bytes of stack.
#[inline(never)]
fn measure(job: &mut dyn FnMut() -> bool) -> (u32, usize) {
    const PAINT: u32 = 0xA55A_C33C;
    let top = cortex_m::register::msp::read() as *mut u32;
    for word in 1..=1024 {
        // SAFETY: this is RAM below the stack pointer, which nothing uses, and no interrupt is enabled.
        unsafe { top.sub(word).write_volatile(PAINT) };
    }
    let start = SYST::get_current();
    let is_ok = black_box(job)();
    let ticks = start.wrapping_sub(SYST::get_current()) & 0x00FF_FFFF;
    // SAFETY: as above.
    let deepest = (1..=1024).rfind(|word| unsafe { top.sub(*word).read_volatile() } != PAINT);
    assert!(is_ok);
    ((u64::from(ticks) * 1000 / 16_384) as u32, deepest.unwrap_or(0) * 4)
}

fn show(name: &str, job: &mut dyn FnMut() -> bool) {
    let (instructions, stack) = measure(job);
    hprintln!("instructions.{} {}", name, instructions - measure(&mut || true).0);
    hprintln!("stack.{} {}", name, stack);
}

macro_rules! ram {
    ($($driver:ident)::+) => {
        hprintln!("ram.{} {}", stringify!($($driver)::+).rsplit(':').next().unwrap_or("").trim(), size_of::<$($driver)::+<I2cBus<Bus>>>());
    };
}

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: nothing else takes the peripherals.
    let mut systick = unsafe { cortex_m::Peripherals::steal() }.SYST;
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(0x00FF_FFFF);
    systick.clear_current();
    systick.enable_counter();

    let full: [u8; 192] = black_box(core::array::from_fn(|led| led as u8 + 1));
    let other: [u8; 192] = black_box(core::array::from_fn(|led| if led % 2 == 0 { 0 } else { full[led] }));
    let (row, col) = black_box((5, 7));

    for (name, limit) in
        [(["led", "frame", "other", "same"], None), (["led32", "frame32", "other32", "same32"], Some(32))]
    {
        let chip = Snled2735::i2c(Bus, Address::Gnd);
        let mut chip = if let Some(limit) = limit { chip.with_max_transfer(limit) } else { chip };
        assert!(
            chip.init(&mut Delay).is_ok() && chip.set_brightness(0, 0, 255).is_ok() && chip.flush().is_ok()
        );
        show(name[0], &mut || chip.set_brightness(row, col, 255).is_ok() && chip.flush().is_ok());
        for (name, frame) in name[1..].iter().zip([&full, &other, &other]) {
            show(name, &mut || chip.set_frame(frame).is_ok() && chip.flush().is_ok());
        }
    }

    let (mut peer, mut frame) = (IS31FL3733::new_blocking(Bus, 0x50), [0; 192]);
    frame[0] = 255;
    assert!(peer.update_brightness(&frame).is_ok());
    show("peer_led", &mut || {
        frame[row * 16 + col] = 255;
        peer.update_brightness(&frame).is_ok()
    });
    for (name, frame) in [("peer_frame", &full), ("peer_other", &other), ("peer_same", &other)] {
        show(name, &mut || peer.update_brightness(frame).is_ok());
    }
    show("peer_direct_led", &mut || peer.write_brightness(row * 16 + col, &[1]).is_ok());
    show("peer_direct_frame", &mut || peer.write_brightness(0, &full).is_ok());

    hprintln!("ram.peer {}", size_of_val(&peer));
    ram!(regloom_sn3218::Sn3218);
    ram!(regloom_is32fl3740::Is32fl3740);
    ram!(regloom_snled2735::Snled2735);
    ram!(regloom_sled1735::Sled1735Type1);
    ram!(regloom_sled1735::Sled1735Type3);
    ram!(regloom_an32180a::An32180a);
    ram!(regloom_is31fl3731::Is31fl3731);
    ram!(regloom_is31fl3733::Is31fl3733);
    ram!(regloom_is31fl3741::Is31fl3741);
    ram!(regloom_lis3dh::Lis3dh);
    ram!(regloom_pca9685::Pca9685);
    ram!(regloom_tmp102::Tmp102);
    exit(true)
}
