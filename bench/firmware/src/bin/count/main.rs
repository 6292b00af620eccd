//! Does each job with Regloom and by hand, and prints `what.job.who value` lines.

#![no_std]
#![no_main]

mod frames;
mod graphics;
mod keyboard;
mod large;
mod measure;
mod memory;
mod planes;
mod sensor;

use regloom_firmware::{exit, exit_on_panic};

exit_on_panic!();

#[cortex_m_rt::entry]
fn main() -> ! {
    measure::start_counter();
    frames::count();
    keyboard::count();
    large::count();
    planes::count();
    graphics::count();
    sensor::count();
    memory::count();
    exit(true)
}
