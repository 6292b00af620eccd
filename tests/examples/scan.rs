//! Finds the open and the shorted LEDs of a simulated SNLED2735.
//!
//! `cargo run --example scan`

use regloom_sim::{Picture, Sim};
use regloom_snled2735::{Address, Snled2735};
use regloom_tests::Screen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sim = Sim::bundled("snled2735")?;
    sim.mark_open(1, 4);
    sim.mark_open(9, 12);
    sim.mark_short(6, 7);

    let (mut chip, mut delay) = (Snled2735::i2c(sim.i2c(), Address::Gnd), sim.delay());
    chip.init(&mut delay)?;
    let faults = chip.scan(&mut delay)?;

    let picture = Picture::from_rgb(Snled2735::ROWS, Snled2735::COLS, |row, col| {
        let led = chip.led(row, col).ok()?;
        Some(match (faults.open.contains(led), faults.short.contains(led)) {
            (true, _) => [255, 200, 0],
            (_, true) => [255, 0, 0],
            _ => [0, 60, 0],
        })
    });
    Screen::default().show(&picture, "yellow is open, red is shorted")?;
    for led in faults.iter() {
        let fault = if faults.open.contains(led) { "open" } else { "shorted" };
        println!("CB{}_CA{} is {fault}", led.row() + 1, led.col() + 1);
    }
    Ok(())
}
