//! Moves a comet over a simulated chip, and shows the bytes that each frame takes.
//!
//! `cargo run --example animate -- [sn3218|is32fl3740|snled2735|sled1735|an32180a]`

use regloom::prelude::*;
use regloom_sim::Sim;
use regloom_tests::{Screen, take_bytes};
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let name = std::env::args().nth(1).unwrap_or("snled2735".into()).to_lowercase();
    let sim = Sim::bundled(&name).map_err(|error| error.to_string())?;
    let i2c = sim.i2c();
    match name.as_str() {
        "sn3218" => animate(regloom_sn3218::Sn3218::i2c(i2c, Default::default()), &sim),
        "is32fl3740" => animate(regloom_is32fl3740::Is32fl3740::i2c(i2c, Default::default()), &sim),
        "snled2735" => animate(regloom_snled2735::Snled2735::i2c(i2c, Default::default()), &sim),
        "sled1735" => animate(regloom_sled1735::Sled1735Type3::i2c(i2c, Default::default()), &sim),
        "an32180a" => animate(regloom_an32180a::An32180a::i2c(i2c, Default::default()), &sim),
        _ => Err("choose sn3218, is32fl3740, snled2735, sled1735 or an32180a".into()),
    }
}

/// The same code drives any chip.
fn animate(mut chip: impl LedMatrix + Init<Error: Error + 'static>, sim: &Sim) -> Result<(), Box<dyn Error>> {
    chip.init(&mut sim.delay())?;
    let (rows, cols, mut screen) = (chip.rows(), chip.cols(), Screen::default());
    screen.show(&sim.picture(), &format!("init: {} bytes", take_bytes(sim)))?;

    let bounce = |step: usize, size: usize| (step + size - 1) % (2 * size - 2).max(1);
    let mut frame = vec![0_u8; rows * cols];
    for step in 0..48 {
        frame.iter_mut().for_each(|level| *level = level.saturating_sub(51));
        let (row, col) = (bounce(step, rows).abs_diff(rows - 1), bounce(step, cols).abs_diff(cols - 1));
        frame[row * cols + col] = 255;
        chip.set_frame(&frame)?;
        chip.flush()?;
        screen.show(&sim.picture(), &format!("frame {step}: {} bytes", take_bytes(sim)))?;
    }
    Ok(())
}
