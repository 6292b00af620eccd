//! One LED, as a value.

use super::part::{self, Has, LedPart};
use crate::{NoSuchLed, driver::Part, engine::planes::Site, tables::PlaneMap};
use core::{fmt, marker::PhantomData};

/// An LED that belongs to the set `S`.
///
/// The constants in a generated crate's `leds` module have the set of the parts that have them,
/// so naming an LED that a part lacks does not compile. [`Driver::led`](crate::Driver::led) checks one at run time.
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

    #[inline]
    pub(crate) fn site(self, plane: &'static PlaneMap, frame: u8) -> Site {
        Site { plane, frame, row: self.row(), col: self.col() }
    }
}

impl<P: LedPart> Led<P> {
    /// The part's LED at a row and a column, counted from 0.
    #[inline]
    pub const fn at(row: usize, col: usize) -> Result<Self, NoSuchLed> {
        if part::has::<P>(row, col) { Ok(Self::named(row as u8, col as u8)) } else { Err(NoSuchLed) }
    }

    /// Every LED of the part, row by row.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        leds::<P>()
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

/// Every LED of a part, row by row.
pub(crate) fn leds<P: Part>() -> impl Iterator<Item = Led<P>> + Clone {
    let (rows, cols) = const { part::size::<P>() };
    let all = (0..rows).flat_map(move |row| (0..cols).map(move |col| (row, col)));
    all.filter(|&(row, col)| part::has::<P>(row, col)).map(|(row, col)| Led::named(row as u8, col as u8))
}
