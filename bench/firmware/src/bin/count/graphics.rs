//! A frame drawn through embedded-graphics: a cleared screen and a disc. By hand, the target is a frame for the peer.

use crate::measure::show;
use core::{convert::Infallible, hint::black_box};
use embedded_graphics::{
    pixelcolor::Gray8,
    prelude::*,
    primitives::{Circle, PrimitiveStyle},
};
use is31fl3733::IS31FL3733;
use regloom_firmware::{Bus, Delay};
use regloom_is31fl3733::Is31fl3733;

struct Frame([u8; 192]);

impl OriginDimensions for Frame {
    fn size(&self) -> Size {
        Size::new(16, 12)
    }
}

impl DrawTarget for Frame {
    type Color = Gray8;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Gray8>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        for Pixel(point, colour) in pixels {
            if let Ok((x @ 0..16, y @ 0..12)) = <(u32, u32)>::try_from(point) {
                self.0[(y * 16 + x) as usize] = colour.luma();
            }
        }
        Ok(())
    }

    fn clear(&mut self, colour: Gray8) -> Result<(), Infallible> {
        self.0.fill(colour.luma());
        Ok(())
    }
}

fn draw(target: &mut impl DrawTarget<Color = Gray8>) -> bool {
    let (background, disc) = black_box((Gray8::new(9), Circle::new(Point::new(3, 1), 10)));
    target.clear(background).is_ok()
        && disc.into_styled(PrimitiveStyle::with_fill(Gray8::WHITE)).draw(target).is_ok()
}

#[inline(never)]
pub fn count() {
    let mut chip = Is31fl3733::i2c(Bus, Default::default());
    assert!(chip.init(&mut Delay).is_ok());
    show("ours", "graphics", &mut || draw(&mut chip.canvas()) && chip.flush().is_ok());

    let (mut peer, mut frame) = (IS31FL3733::new_blocking(Bus, 0x50), Frame([0; 192]));
    show("peer", "graphics", &mut || draw(&mut frame) && peer.update_brightness(&frame.0).is_ok());
}
