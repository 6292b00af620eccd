//! Scrolls text over an SLED1735 with embedded-graphics.
//!
//! `cargo run --example scroll -- [TEXT]`

use embedded_graphics::{
    mono_font::{MonoTextStyle, ascii::FONT_6X9},
    pixelcolor::Gray8,
    prelude::*,
    text::{Baseline, Text},
};
use regloom_sim::Sim;
use regloom_sled1735::Sled1735Type1;
use regloom_tests::{Screen, take_bytes};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).unwrap_or("Regloom".into());
    let sim = Sim::bundled("sled1735")?;
    let mut chip = Sled1735Type1::spi(sim.spi());
    chip.init(&mut sim.delay())?;

    // With a background colour the text wipes its own trail, so only what changes is sent.
    let mut style = MonoTextStyle::new(&FONT_6X9, Gray8::WHITE);
    style.background_color = Some(Gray8::BLACK);
    let (padded, mut screen) = (format!("{text} "), Screen::default());
    for x in (-6 * text.chars().count() as i32..=Sled1735Type1::COLS as i32).rev() {
        Text::with_baseline(&padded, Point::new(x, 0), style, Baseline::Top).draw(&mut chip.canvas())?;
        chip.flush()?;
        screen.show(&sim.picture(), &format!("{} bytes", take_bytes(&sim)))?;
    }
    Ok(())
}
