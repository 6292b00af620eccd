//! What a driver with LEDs adds.

#[cfg(feature = "embedded-graphics")]
pub(crate) mod canvas;
pub(crate) mod gamma;
pub(crate) mod map;
pub(crate) mod plane;
pub(crate) mod set;

use crate::{
    AsyncBus, BlockingBus, Driver, Error, Faults, Has, LedMatrix, LedPart, MatrixSize, NoSuchLed,
    WrongLength,
    engine::io::{asynch, blocking},
    tables::PlaneMap,
    traits::{HasScan, LedFamily, MemoryMap, set_each, variant},
};
use core::{fmt, marker::PhantomData};
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

/// An LED that belongs to the set `S`.
///
/// The constants in a generated crate's `leds` module have the set of the parts that have them,
/// so naming an LED that a part lacks does not compile. [`Driver::led`] checks one at run time.
pub struct Led<S> {
    row: u8,
    col: u8,
    set: PhantomData<fn() -> S>,
}

impl<S> Led<S> {
    #[doc(hidden)]
    pub const fn named(row: u8, col: u8) -> Self {
        Self { row, col, set: PhantomData }
    }

    /// The row, from 0.
    pub const fn row(self) -> usize {
        self.row as usize
    }

    /// The column, from 0.
    pub const fn col(self) -> usize {
        self.col as usize
    }

    /// The same LED as one of part `P`, so that differently typed constants fit in one array.
    pub const fn on<P: Has<S>>(self) -> Led<P> {
        Led::named(self.row, self.col)
    }
}

impl<P: LedPart> Led<P> {
    /// The part's LED at a row and a column, counted from 0.
    #[inline]
    pub const fn at(row: usize, col: usize) -> Result<Self, NoSuchLed> {
        if map::has::<P>(row, col) { Ok(Self::named(row as u8, col as u8)) } else { Err(NoSuchLed) }
    }

    /// Every LED of the part, row by row.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        map::leds::<P>()
    }
}

impl<S> Clone for Led<S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Led<S> {}

impl<S, T> PartialEq<Led<T>> for Led<S> {
    fn eq(&self, other: &Led<T>) -> bool {
        (self.row, self.col) == (other.row, other.col)
    }
}

impl<S> Eq for Led<S> {}

impl<S> fmt::Debug for Led<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Led").field("row", &self.row).field("col", &self.col).finish()
    }
}

#[cfg(feature = "defmt")]
impl<S> defmt::Format for Led<S> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Led {{ row: {=u8}, col: {=u8} }}", self.row, self.col);
    }
}

// On the bus `()`, so that `Snled2735::ROWS` needs no type for the bus. `MatrixSize` serves the others.
impl<P: LedPart> Driver<P> {
    /// The rows of the box around the part's LEDs.
    pub const ROWS: usize = map::size::<P>().0;
    /// The columns of the box around the part's LEDs.
    pub const COLS: usize = map::size::<P>().1;
}

impl<P: LedPart, B> MatrixSize for Driver<P, B> {
    const ROWS: usize = map::size::<P>().0;
    const COLS: usize = map::size::<P>().1;
}

impl<P: LedPart, B> Driver<P, B> {
    const BRIGHTNESS: &'static PlaneMap = &P::Map::MAP.planes[P::Family::BRIGHTNESS];

    /// The LED planes, by name.
    pub fn leds(&mut self) -> <P::Family as LedFamily>::Leds<'_, P, B> {
        P::Family::leds(self)
    }

    /// The part's LED at a row and a column, counted from 0, for [`leds`](Self::leds).
    pub fn led(&self, row: usize, col: usize) -> Result<Led<P>, NoSuchLed> {
        Led::at(row, col)
    }

    /// Every LED of the part, row by row. The iterator does not borrow the driver.
    pub fn all_leds(&self) -> impl Iterator<Item = Led<P>> + Clone + use<P, B> {
        Led::all()
    }

    /// Finds the open and the shorted LEDs among those that are enabled.
    ///
    /// It flushes, runs the datasheet's procedure, and restores what that changed, after a failure
    /// too. The LEDs may flicker meanwhile. If the chip does not finish in time, it gives [`Error::Timeout`].
    pub fn scan(&mut self, delay: &mut (impl DelayNs + ?Sized)) -> Result<Faults<P>, Error<B::Error>>
    where
        B: BlockingBus,
        P::Family: HasScan,
    {
        blocking::scan(self.engine(), const { variant::<P, _>(P::Family::SCAN) }, delay)
    }

    /// The async twin of [`scan`](Self::scan).
    pub async fn scan_async(&mut self, delay: &mut impl AsyncDelayNs) -> Result<Faults<P>, Error<B::Error>>
    where
        B: AsyncBus,
        P::Family: HasScan,
    {
        asynch::scan(self.engine(), const { variant::<P, _>(P::Family::SCAN) }, delay).await
    }
}

impl<P: LedPart, B> LedMatrix for Driver<P, B> {
    fn rows(&self) -> usize {
        <Self as MatrixSize>::ROWS
    }

    fn cols(&self) -> usize {
        <Self as MatrixSize>::COLS
    }

    #[inline]
    fn set_brightness(&mut self, row: usize, col: usize, level: u8) -> Result<(), NoSuchLed> {
        if !map::has::<P>(row, col) {
            return Err(NoSuchLed);
        }
        map::stage(
            &mut self.engine().state,
            Self::BRIGHTNESS,
            0,
            Led::<P>::named(row as u8, col as u8),
            |_| level,
        );
        Ok(())
    }

    fn set_frame(&mut self, levels: &[u8]) -> Result<(), WrongLength> {
        if !const { map::is_frame_shaped::<P>(Self::BRIGHTNESS) } {
            return set_each(self, levels);
        }
        let (rows, cols) = const { map::size::<P>() };
        if levels.len() != rows * cols {
            return Err(WrongLength);
        }
        for block in Self::BRIGHTNESS.blocks {
            let own = usize::from(block.rows.start) * cols..usize::from(block.rows.end).min(rows) * cols;
            self.engine().state.stage_bytes(block.slot.into(), levels.get(own).unwrap_or_default());
        }
        Ok(())
    }
}
