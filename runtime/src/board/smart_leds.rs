//! An RGB board as a strip, in the order that its layout states the pixels.

use super::{
    Board, Chips,
    layout::{Layout, Rgb},
};
use crate::{Flush, FlushAsync};
use smart_leds_trait::{RGB8, SmartLedsWrite, SmartLedsWriteAsync};

impl<L: Layout<Colour = Rgb>, C: Chips> Board<L, C> {
    fn stage_strip(&mut self, colours: impl IntoIterator<Item: Into<RGB8>>) {
        for (pixel, colour) in L::PIXELS.iter().zip(colours) {
            let RGB8 { r, g, b } = colour.into();
            self.set_rgb(*pixel, [r, g, b]);
        }
    }
}

/// Sets as many pixels as there are colours, and flushes.
impl<L: Layout<Colour = Rgb>, C: Chips> SmartLedsWrite for Board<L, C>
where
    Self: Flush,
{
    type Error = <Self as Flush>::Error;
    type Color = RGB8;

    fn write<T: IntoIterator<Item = I>, I: Into<RGB8>>(&mut self, colours: T) -> Result<(), Self::Error> {
        self.stage_strip(colours);
        self.flush()
    }
}

/// Sets as many pixels as there are colours, and flushes.
impl<L: Layout<Colour = Rgb>, C: Chips> SmartLedsWriteAsync for Board<L, C>
where
    Self: FlushAsync,
{
    type Error = <Self as FlushAsync>::Error;
    type Color = RGB8;

    async fn write<T: IntoIterator<Item = I>, I: Into<RGB8>>(
        &mut self,
        colours: T,
    ) -> Result<(), Self::Error> {
        self.stage_strip(colours);
        self.flush_async().await
    }
}
