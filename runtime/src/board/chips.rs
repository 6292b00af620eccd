//! Tuples of drivers: each call goes to every chip, whatever the others do.

use super::{
    Board, Chips,
    layout::{Channel, Layout},
};
use crate::{Flush, FlushAsync, Init, InitAsync, LedMatrix};
use core::fmt;
use embedded_hal::delay::DelayNs;
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

/// Which chips of a board failed, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct BoardError<E> {
    /// A tuple with an `Option` of each chip's own error, in the layout's order.
    pub errors: E,
    names: &'static [&'static str],
    failed: u16,
}

impl<E> BoardError<E> {
    /// The place in the layout and the name of each chip that failed.
    pub fn failed(&self) -> impl Iterator<Item = (usize, &'static str)> + use<E> {
        let failed = self.failed;
        self.names.iter().copied().enumerate().filter(move |(index, _)| (failed >> index) & 1 != 0)
    }
}

impl<E: fmt::Debug> fmt::Display for BoardError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failed().try_for_each(|(_, name)| write!(f, "chip `{name}` failed; "))?;
        write!(f, "{:?}", self.errors)
    }
}

impl<E: fmt::Debug> core::error::Error for BoardError<E> {}

/// Calls a method on each chip, and gathers the errors.
macro_rules! each {
    ($board:ident, [$($index:tt)*], $call:tt) => {{
        let errors = ($(each!(@one $board, $index, $call),)*);
        match 0 $(| u16::from(errors.$index.is_some()) << $index)* {
            0 => Ok(()),
            failed => Err(BoardError { errors, names: L::CHIPS, failed }),
        }
    }};
    (@one $board:ident, $index:tt, [$($call:tt)*]) => {
        $board.chips.$index.$($call)*.err()
    };
}

macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $chip:ident $index:tt $($rest:tt)*) => {
        tuples!(@impl $($done)* $chip $index);
        tuples!([$($done)* $chip $index] $($rest)*);
    };
    (@impl $($chip:ident $index:tt)*) => {
        impl<$($chip: LedMatrix),*> Chips for ($($chip,)*) {
            #[inline]
            fn set(&mut self, channel: &Channel, level: u8) {
                // The layout was checked against the parts when it was compiled.
                let _ = match channel.chip {
                    $($index => self.$index.set_brightness(channel.row.into(), channel.col.into(), level),)*
                    _ => Ok(()),
                };
            }
        }

        impl<L: Layout, $($chip: Flush),*> Flush for Board<L, ($($chip,)*)> {
            type Error = BoardError<($(Option<$chip::Error>,)*)>;

            fn flush(&mut self) -> Result<(), Self::Error> {
                each!(self, [$($index)*], [flush()])
            }
        }

        impl<L: Layout, $($chip: Init),*> Init for Board<L, ($($chip,)*)> {
            fn init(&mut self, delay: &mut (impl DelayNs + ?Sized)) -> Result<(), Self::Error> {
                each!(self, [$($index)*], [init(delay)])
            }

            fn resync(&mut self, delay: &mut (impl DelayNs + ?Sized)) -> Result<(), Self::Error> {
                each!(self, [$($index)*], [resync(delay)])
            }
        }

        impl<L: Layout, $($chip: FlushAsync),*> FlushAsync for Board<L, ($($chip,)*)> {
            type Error = BoardError<($(Option<$chip::Error>,)*)>;

            async fn flush_async(&mut self) -> Result<(), Self::Error> {
                each!(self, [$($index)*], [flush_async().await])
            }
        }

        impl<L: Layout, $($chip: InitAsync),*> InitAsync for Board<L, ($($chip,)*)> {
            async fn init_async(&mut self, delay: &mut impl AsyncDelayNs) -> Result<(), Self::Error> {
                each!(self, [$($index)*], [init_async(delay).await])
            }

            async fn resync_async(&mut self, delay: &mut impl AsyncDelayNs) -> Result<(), Self::Error> {
                each!(self, [$($index)*], [resync_async(delay).await])
            }
        }
    };
}
tuples!([] C0 0 C1 1 C2 2 C3 3 C4 4 C5 5 C6 6 C7 7 C8 8 C9 9 C10 10 C11 11);
