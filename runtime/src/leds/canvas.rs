//! A chip's matrix as an embedded-graphics target.

use super::gamma::Correction;
use crate::{Driver, Gamma, LedMatrix, LedPart};
use core::convert::Infallible;
use embedded_graphics_core::{pixelcolor::Gray8, prelude::*};

/// A `DrawTarget` of `Gray8`, from [`Driver::canvas`]. x is the column and y the row, and what
/// falls outside the part's LEDs is clipped. Drawing is staged until a flush.
pub struct Canvas<'a, M> {
    matrix: &'a mut M,
    correction: Correction,
}

impl<P: LedPart, B> Driver<P, B> {
    /// The matrix, to draw on with embedded-graphics.
    pub fn canvas(&mut self) -> Canvas<'_, Self> {
        Canvas { matrix: self, correction: Correction::NONE }
    }
}

impl<M> Canvas<'_, M> {
    /// Corrects what is drawn through this canvas.
    #[must_use]
    pub fn with_gamma(mut self, gamma: Gamma) -> Self {
        self.correction = self.correction.with_gamma(gamma);
        self
    }

    /// Scales what is drawn through this canvas by `master` / 255, after gamma.
    #[must_use]
    pub fn with_master_brightness(mut self, master: u8) -> Self {
        self.correction = self.correction.with_master(master);
        self
    }
}

impl<M: LedMatrix> OriginDimensions for Canvas<'_, M> {
    fn size(&self) -> Size {
        Size::new(self.matrix.cols() as u32, self.matrix.rows() as u32)
    }
}

impl<M: LedMatrix> DrawTarget for Canvas<'_, M> {
    type Color = Gray8;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Gray8>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        for Pixel(point, colour) in pixels {
            if let (Ok(row), Ok(col)) = (point.y.try_into(), point.x.try_into()) {
                let _ = self.matrix.set_brightness(row, col, self.correction.apply(colour.luma()));
            }
        }
        Ok(())
    }
}
