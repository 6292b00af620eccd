//! Prints a driver's traffic to the simulator, for `regloom decode`:
//!
//! ```sh
//! cargo run --example bus_log -- snled2735 spi | regloom decode snled2735 - --picture
//! ```
//!
//! It runs `init`, then draws a diagonal and flushes. A comment in the log starts each step.

use regloom::prelude::*;
use regloom_an32180a::An32180a;
use regloom_is32fl3740::Is32fl3740;
use regloom_sim::Sim;
use regloom_sled1735::Sled1735Type3;
use regloom_sn3218::Sn3218;
use regloom_snled2735::Snled2735;
use std::error::Error;

fn print_step(name: &str, sim: &Sim) {
    print!("# {name}\n{}", sim.log_text());
    sim.take_log();
}

macro_rules! draw {
    ($sim:ident, $driver:expr) => {{
        let mut chip = $driver;
        chip.init(&mut $sim.delay())?;
        print_step("init", &$sim);
        for row in 0..chip.rows() {
            chip.set_brightness(row, row % chip.cols(), 200)?;
        }
        chip.flush()?;
        print_step("flush", &$sim);
        chip
    }};
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = std::env::args().skip(1).collect();
    let [chip, bus] = &args[..] else { return Err("usage: bus_log CHIP i2c|spi".into()) };
    let sim = Sim::bundled(chip)?;
    match (chip.as_str(), bus.as_str()) {
        ("an32180a", "i2c") => _ = draw!(sim, An32180a::i2c(sim.i2c(), Default::default())),
        ("is32fl3740", "i2c") => _ = draw!(sim, Is32fl3740::i2c(sim.i2c(), Default::default())),
        ("sn3218", "i2c") => _ = draw!(sim, Sn3218::i2c(sim.i2c(), Default::default())),
        ("sled1735", "i2c") => _ = draw!(sim, Sled1735Type3::i2c(sim.i2c(), Default::default())),
        ("sled1735", "spi") => _ = draw!(sim, Sled1735Type3::spi(sim.spi())),
        ("snled2735", "i2c") => {
            _ = draw!(sim, Snled2735::i2c(sim.i2c(), Default::default())).regs().id().read()?
        }
        ("snled2735", "spi") => _ = draw!(sim, Snled2735::spi(sim.spi())).regs().id().read()?,
        _ => return Err(format!("there is no example for {chip} on {bus}").into()),
    }
    print_step("reads", &sim);
    Ok(())
}
