//! The traits that generic code uses, and those that generated code implements.

use crate::{
    Driver, NoSuchLed, WrongLength,
    engine::memory::Storage,
    tables::{Map, Pin, Scan, Script},
};
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

/// A matrix of LEDs with 8-bit levels. It works as `dyn LedMatrix`.
///
/// Levels are staged: nothing reaches the bus until a flush.
pub trait LedMatrix {
    /// The rows of the box around the part's LEDs.
    fn rows(&self) -> usize;

    /// The columns of the box around the part's LEDs.
    fn cols(&self) -> usize;

    /// Stages one LED's level. Rows and columns count from 0.
    fn set_brightness(&mut self, row: usize, col: usize, level: u8) -> Result<(), NoSuchLed>;

    /// Stages a level for each row and column, row by row. The next flush sends only those that
    /// differ. Levels for places in the box where the part has no LED are ignored.
    fn set_frame(&mut self, levels: &[u8]) -> Result<(), WrongLength> {
        set_each(self, levels)
    }
}

pub(crate) fn set_each(matrix: &mut (impl LedMatrix + ?Sized), levels: &[u8]) -> Result<(), WrongLength> {
    let (rows, cols) = (matrix.rows(), matrix.cols());
    if levels.len() != rows * cols {
        return Err(WrongLength);
    }
    let mut levels = levels.iter();
    for row in 0..rows {
        for (col, level) in (0..cols).zip(&mut levels) {
            let _ = matrix.set_brightness(row, col, *level);
        }
    }
    Ok(())
}

/// The size of a driver's matrix, as constants for generic code.
pub trait MatrixSize {
    /// The same as [`LedMatrix::rows`].
    const ROWS: usize;
    /// The same as [`LedMatrix::cols`].
    const COLS: usize;
}

/// A driver or a board that can send what is staged. It works as `dyn Flush`.
pub trait Flush {
    /// Why it can fail.
    type Error;

    /// See [`Driver::flush`].
    fn flush(&mut self) -> Result<(), Self::Error>;
}

/// [`Flush`] on an async bus.
pub trait FlushAsync {
    /// Why it can fail.
    type Error;

    /// See [`Driver::flush`].
    async fn flush_async(&mut self) -> Result<(), Self::Error>;
}

/// A driver or a board that can bring its chips up.
pub trait Init: Flush {
    /// See [`Driver::init`].
    fn init(&mut self, delay: &mut (impl DelayNs + ?Sized)) -> Result<(), Self::Error>;

    /// See [`Driver::resync`].
    fn resync(&mut self, delay: &mut (impl DelayNs + ?Sized)) -> Result<(), Self::Error>;
}

/// [`Init`] on an async bus.
pub trait InitAsync: FlushAsync {
    /// See [`Driver::init`].
    async fn init_async(&mut self, delay: &mut impl AsyncDelayNs) -> Result<(), Self::Error>;

    /// See [`Driver::resync`].
    async fn resync_async(&mut self, delay: &mut impl AsyncDelayNs) -> Result<(), Self::Error>;
}

/// One part in one mode. Only generated code implements this.
pub trait Part: Sized + 'static {
    #[doc(hidden)]
    type Family: Family;
    #[doc(hidden)]
    type Map: MemoryMap;
    /// Which of the family's tables of steps are this part's.
    #[doc(hidden)]
    const VARIANT: usize;
    /// The part's LEDs: rectangles from the first, as rows and columns.
    #[doc(hidden)]
    const AREAS: &'static [(u8, u8)];
}

/// A [`Part`] that drives LEDs.
pub trait LedPart: Part<Family: LedFamily> {}

impl<P: Part<Family: LedFamily>> LedPart for P {}

/// A part that has every LED of the set `S`. Each part is the set of its own LEDs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have this LED",
    label = "no such LED on this part"
)]
pub trait Has<S> {}

#[diagnostic::do_not_recommend]
impl<P: Part> Has<P> for P {}

/// A procedure from a description, for [`Driver::run`]. Only generated code implements this.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a sequence of this chip")]
pub trait Sequence<P> {
    #[doc(hidden)]
    const SCRIPTS: &'static [Script];
}

/// What all the parts of a description share.
pub trait Family: 'static {
    /// The accessors of the registers.
    type Regs<'a, P: Part, B: 'a>;
    /// The steps of `init`: one script for each variant, or one for all.
    const INIT: &'static [Script];
    /// The same for `resync`.
    const RESYNC: &'static [Script];
    /// Wraps a driver in its accessors.
    fn regs<P: Part, B>(driver: &mut Driver<P, B>) -> Self::Regs<'_, P, B>;
}

/// A family with LEDs.
#[diagnostic::on_unimplemented(message = "this chip has no LEDs")]
pub trait LedFamily {
    /// The accessors of the planes.
    type Leds<'a, P: Part, B: 'a>;
    /// The index of the plane that `set_brightness` sets.
    const BRIGHTNESS: usize;
    /// Wraps a driver in its accessors.
    fn leds<P: Part, B>(driver: &mut Driver<P, B>) -> Self::Leds<'_, P, B>;
}

/// The tables of one mode.
pub trait MemoryMap: 'static {
    /// The shadow.
    type Storage: Storage;
    /// A bit for each LED.
    type LedBits: crate::value::Raw<Buffer: Copy + PartialEq>;
    /// The tables.
    const MAP: &'static Map;
}

/// A part with an I2C bus.
#[diagnostic::on_unimplemented(message = "`{Self}` has no I2C bus", label = "not on this part")]
pub trait HasI2c {
    /// The chip's addresses.
    type Address: Into<u8>;
}

/// A part with an SPI bus.
#[diagnostic::on_unimplemented(message = "`{Self}` has no SPI bus", label = "not on this part")]
pub trait HasSpi {}

/// A part whose description states no bus.
#[diagnostic::on_unimplemented(message = "`{Self}` has buses of its own", label = "call `i2c` or `spi`")]
pub trait HasTransport {}

/// A family with an open and short scan.
#[diagnostic::on_unimplemented(message = "this chip has no open and short detection")]
pub trait HasScan {
    /// One for each variant, or one for all.
    const SCAN: &'static [Scan];
}

/// A family with a shutdown pin.
#[diagnostic::on_unimplemented(message = "this chip has no shutdown pin")]
pub trait HasShutdownPin {
    /// Its level and times.
    const PIN: Pin;
}

/// A family with a reset pin.
#[diagnostic::on_unimplemented(message = "this chip has no reset pin")]
pub trait HasResetPin {
    /// Its level and times.
    const PIN: Pin;
}

/// One property of every LED.
pub trait Plane {
    /// What a setter takes.
    type Input;
    /// What a getter gives.
    type Output;
    /// Its place in [`Map::planes`].
    const INDEX: usize;
    /// A value's bits.
    fn encode(value: Self::Input) -> u8;
    /// The value of some bits.
    fn decode(code: u8) -> Self::Output;
}

/// A plane whose cells are time slots.
#[diagnostic::on_unimplemented(message = "`{Self}` has no finer steps")]
pub trait Slotted {
    /// A level that is the sum of the slots.
    type Fine;
    /// The sum.
    fn sum(level: Self::Fine) -> u16;
}

/// A register or a plane that can be read.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is write-only",
    label = "the chip cannot be asked for this"
)]
pub trait Readable {}

/// A register or a plane that can be written.
#[diagnostic::on_unimplemented(message = "`{Self}` is read-only", label = "the chip does not take this")]
pub trait Writable {
    /// For a FIFO, whether a long write may go as several transfers.
    const SPLITS: bool = true;
}

/// A register whose present value can be had without a side effect.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be modified",
    label = "it is read-only, or its present value cannot be known"
)]
pub trait Modifiable {}

/// A register that the driver keeps a copy of.
#[diagnostic::on_unimplemented(message = "`{Self}` has no shadow")]
pub trait Shadowed {}

/// A register that a flush may send.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be staged",
    label = "it is read-only, has no shadow, or does more than keep a value"
)]
pub trait Stageable {}

/// A part's entry in a table that has one for each variant, or one for all.
pub(crate) const fn variant<P: Part, T>(table: &'static [T]) -> &'static T {
    &table[if table.len() == 1 { 0 } else { P::VARIANT }]
}
