//! An RGB keyboard on two SNLED27351s that share an I2C bus, driven async.
//!
//! `cargo run --example keyboard`, or with `-- --svg` to print the last frame as a picture.

use regloom::{Gamma, Layout, prelude::*};
use regloom_sim::{I2c, Sim};
use regloom_snled2735::{Address, Snled27351, leds::*};
use regloom_tests::{Screen, board_picture, take_bytes};
use std::error::Error;

regloom_layout::layout! {
    /// Five rows of keys, split down the middle.
    struct Keyboard { left: Snled27351, right: Snled27351 }

    grid (0, 0) = left[CB1_CA1], rows 4, cols 7, rgb_rows;
    grid (7, 0) = right[CB1_CA1], rows 4, cols 8, rgb_rows, mirror_x;
    CTRL (0, 4) = left[CB1_CA8, CB2_CA8, CB3_CA8];
    ALT (2, 4) = left[CB4_CA8, CB5_CA8, CB6_CA8];
    SPACE (6, 4) = left[CB7_CA8, CB8_CA8, CB9_CA8];
    grid (12, 4) = right[CB1_CA9], rows 1, cols 3, rgb_rows;
}

fn main() -> Result<(), Box<dyn Error>> {
    embassy_futures::block_on(run())
}

async fn run() -> Result<(), Box<dyn Error>> {
    let chip = || Sim::bundled("snled2735")?.with_part("SNLED27351");
    let (left, right) = (chip()?, chip()?.with_address(0x77));
    // On a board, each is a handle on your HAL's shared bus.
    let bus = || I2c::shared(&[&left, &right]);

    let mut keyboard =
        Keyboard::new(Snled27351::i2c(bus(), Address::Gnd), Snled27351::i2c(bus(), Address::Vddio));
    keyboard.set_gamma(Gamma::LEVELS_256);
    keyboard.init_async(&mut left.delay()).await?;

    let (wants_svg, mut screen) = (std::env::args().any(|argument| argument == "--svg"), Screen::default());
    for step in 0..48 {
        for key in Keyboard::PIXELS {
            keyboard.set_rgb(*key, rainbow((key.x + key.y + step) * 40));
        }
        keyboard.set_rgb(Keyboard::SPACE, [255, 255, 255]);
        keyboard.flush_async().await?;
        let bytes = take_bytes(&left) + take_bytes(&right);
        if !wants_svg {
            screen.show(&board_picture::<Keyboard>(&[&left, &right]), &format!("{bytes} bytes"))?;
        }
    }
    if wants_svg {
        print!("{}", board_picture::<Keyboard>(&[&left, &right]).svg());
    }
    Ok(())
}

/// A colour wheel with 768 steps.
fn rainbow(hue: u16) -> [u8; 3] {
    [0, 512, 256].map(|shift| (((hue + shift) % 768).abs_diff(384) * 2).saturating_sub(256).min(255) as u8)
}
