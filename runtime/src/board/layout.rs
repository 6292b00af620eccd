//! How a board is wired.

/// One LED of one of a board's chips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Channel {
    /// The chip's place in the layout's list, from 0.
    pub chip: u8,
    /// The LED's row on that chip, from 0.
    pub row: u8,
    /// The LED's column on that chip, from 0.
    pub col: u8,
}

/// One pixel of a board. A name in a layout is a constant of this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Pixel {
    /// From the left.
    pub x: u16,
    /// From the top.
    pub y: u16,
    /// Red, green and blue; the same LED three times if the pixel has one colour.
    pub(super) channels: [Channel; 3],
    pub(super) is_single: bool,
}

impl Pixel {
    /// The LEDs behind the pixel: one, or red, green and blue.
    pub fn channels(&self) -> &[Channel] {
        if self.is_single { core::slice::from_ref(&self.channels[0]) } else { &self.channels }
    }
}

/// The colour of a layout whose pixels are all single LEDs.
#[derive(Debug)]
pub enum Mono {}

/// The colour of a layout with any RGB pixel.
#[derive(Debug)]
pub enum Rgb {}

/// How a board is wired. Only `regloom_layout::layout!` implements this.
pub trait Layout {
    /// [`Mono`] or [`Rgb`].
    type Colour;
    /// One more than the greatest x.
    const WIDTH: usize;
    /// One more than the greatest y.
    const HEIGHT: usize;
    /// The chips' names, in order.
    const CHIPS: &'static [&'static str];
    /// The pixels, in the order that the layout states them.
    const PIXELS: &'static [Pixel];
    /// Indices of the pixels in order of y and x; empty if they are in that order already.
    #[doc(hidden)]
    const BY_POSITION: &'static [u16];
}
