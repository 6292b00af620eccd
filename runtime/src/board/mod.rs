//! Several chips as one display, wired as a `layout!` says.

mod chips;
#[cfg(feature = "embedded-graphics")]
mod graphics;
#[cfg(feature = "smart-leds")]
mod smart_leds;
pub(crate) mod wiring;

pub use chips::BoardError;

use crate::{Gamma, NoSuchLed, leds::gamma::Correction};
use chips::Chips;
use core::marker::PhantomData;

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
    channels: [Channel; 3],
}

impl Pixel {
    /// The LEDs behind the pixel: one, or red, green and blue.
    pub fn channels(&self) -> &[Channel] {
        let [first, second, _] = &self.channels;
        if first == second { core::slice::from_ref(first) } else { &self.channels }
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

/// The chips `C`, a tuple of drivers, as the display that layout `L` describes.
///
/// A layout's `new` makes one. Pixels are staged until a flush. [`Init`](crate::Init),
/// [`Flush`](crate::Flush) and their async twins go on to the other chips when one fails.
pub struct Board<L, C> {
    /// The drivers, in the layout's order, for whatever else they can do.
    pub chips: C,
    correction: Correction,
    layout: PhantomData<L>,
}

impl<L: Layout, C: Chips> Board<L, C> {
    #[doc(hidden)]
    pub fn new(chips: C) -> Self {
        Self { chips, correction: Correction::NONE, layout: PhantomData }
    }

    /// Corrects the pixels that are set from now on.
    pub fn set_gamma(&mut self, gamma: Gamma) {
        self.correction.gamma = gamma;
    }

    /// Scales the pixels that are set from now on by `master` / 255, after gamma.
    pub fn set_master_brightness(&mut self, master: u8) {
        self.correction.master = master;
    }

    /// Stages a pixel's red, green and blue. A single LED shows the greatest of them.
    pub fn set_rgb(&mut self, pixel: Pixel, rgb: [u8; 3]) {
        let levels = if pixel.channels().len() == 1 { [rgb[0].max(rgb[1]).max(rgb[2]); 3] } else { rgb };
        for (channel, level) in pixel.channels().iter().zip(levels) {
            self.chips.set(*channel, self.correction.apply(level));
        }
    }

    /// Stages one level on every LED of a pixel.
    pub fn set_level(&mut self, pixel: Pixel, level: u8) {
        self.set_rgb(pixel, [level; 3]);
    }

    /// Stages every pixel at a position.
    pub fn set_rgb_at(&mut self, x: usize, y: usize, rgb: [u8; 3]) -> Result<(), NoSuchLed> {
        let nth = |n: usize| L::PIXELS.get(L::BY_POSITION.get(n).map_or(n, |index| usize::from(*index)));
        let position = |pixel: &Pixel| (usize::from(pixel.y), usize::from(pixel.x));
        let first = if L::BY_POSITION.is_empty() {
            L::PIXELS.partition_point(|pixel| position(pixel) < (y, x))
        } else {
            L::BY_POSITION.partition_point(|index| {
                L::PIXELS.get(usize::from(*index)).is_some_and(|pixel| position(pixel) < (y, x))
            })
        };
        let mut found = Err(NoSuchLed);
        for pixel in (first..L::PIXELS.len()).map_while(nth).take_while(|pixel| position(pixel) == (y, x)) {
            self.set_rgb(*pixel, rgb);
            found = Ok(());
        }
        found
    }

    /// Stages one colour on every pixel.
    pub fn fill_rgb(&mut self, rgb: [u8; 3]) {
        L::PIXELS.iter().for_each(|pixel| self.set_rgb(*pixel, rgb));
    }
}

/// A board is a matrix whose row is y and whose column is x. A level lights all of a pixel's LEDs.
impl<L: Layout, C: Chips> crate::LedMatrix for Board<L, C> {
    fn rows(&self) -> usize {
        L::HEIGHT
    }

    fn cols(&self) -> usize {
        L::WIDTH
    }

    fn set_brightness(&mut self, row: usize, col: usize, level: u8) -> Result<(), NoSuchLed> {
        self.set_rgb_at(col, row, [level; 3])
    }
}
