//! Counts a job's instructions and stack. QEMU's SysTick counts instructions.

use core::{fmt::Display, hint::black_box};
use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::hprintln;

pub fn start_counter() {
    // SAFETY: nothing else takes the peripherals.
    let mut systick = unsafe { cortex_m::Peripherals::steal() }.SYST;
    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(0x00FF_FFFF);
    systick.clear_current();
    systick.enable_counter();
}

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

/// Runs a job once, and prints what it took. The job says whether it worked.
pub fn show(who: &str, name: impl Display, job: &mut dyn FnMut() -> bool) {
    let (instructions, stack) = measure(job);
    hprintln!("instructions.{}.{} {}", name, who, instructions - measure(&mut || true).0);
    hprintln!("stack.{}.{} {}", name, who, stack);
}
