//! Runs a light along an SN3218 on a Linux I2C bus, as on a PiGlow. It has not been tried on hardware.
//!
//! `cargo run --example linux -- /dev/i2c-1`

#[cfg(target_os = "linux")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use embedded_hal::delay::DelayNs;
    use linux_embedded_hal::{Delay, I2cdev};
    use regloom::{Gamma, prelude::*};
    use regloom_sn3218::{Address, Sn3218, sequences};

    let path = std::env::args().nth(1).ok_or("name the bus, such as /dev/i2c-1")?;
    let bus = I2cdev::new(&path).map_err(|error| format!("cannot open {path}: {error}"))?;
    // Each transfer is a system call, so fewer and longer ones are quicker.
    let mut chip = Sn3218::i2c(bus, Address::default()).with_transfer_cost(30);
    chip.init(&mut Delay)?;

    for step in 0..2 * Sn3218::COLS {
        for col in 0..Sn3218::COLS {
            let behind = (step + Sn3218::COLS - col) % Sn3218::COLS;
            chip.set_brightness(0, col, Gamma::STEPS_32.apply(255 >> behind.min(7)))?;
        }
        chip.flush()?;
        Delay.delay_ms(40);
    }
    Ok(chip.run(sequences::Shutdown, &mut Delay)?)
}

#[cfg(not(target_os = "linux"))]
fn main() {
    eprintln!("this example needs Linux");
}
