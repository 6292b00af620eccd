//! A board as an embedded-graphics target: `Rgb888` if it has any RGB pixel, otherwise `Gray8`.

use super::{
    Board, Chips,
    layout::{Layout, Mono, Rgb},
};
use core::convert::Infallible;
use embedded_graphics_core::{
    pixelcolor::{Gray8, Rgb888},
    prelude::*,
};

/// How a layout's kind of colour is drawn.
pub trait Drawn {
    type Colour: PixelColor;
    fn rgb(colour: Self::Colour) -> [u8; 3];
}

impl Drawn for Mono {
    type Colour = Gray8;
    fn rgb(colour: Gray8) -> [u8; 3] {
        [colour.luma(); 3]
    }
}

impl Drawn for Rgb {
    type Colour = Rgb888;
    fn rgb(colour: Rgb888) -> [u8; 3] {
        [colour.r(), colour.g(), colour.b()]
    }
}

impl<L: Layout, C> OriginDimensions for Board<L, C> {
    fn size(&self) -> Size {
        Size::new(L::WIDTH as u32, L::HEIGHT as u32)
    }
}

impl<L: Layout<Colour: Drawn>, C: Chips> DrawTarget for Board<L, C> {
    type Color = <L::Colour as Drawn>::Colour;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Self::Color>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        for Pixel(point, colour) in pixels {
            if let (Ok(x), Ok(y)) = (point.x.try_into(), point.y.try_into()) {
                let _ = self.set_rgb_at(x, y, L::Colour::rgb(colour));
            }
        }
        Ok(())
    }

    fn clear(&mut self, colour: Self::Color) -> Result<(), Infallible> {
        self.fill_rgb(L::Colour::rgb(colour));
        Ok(())
    }
}
