//! The LEDs that a part has.

use crate::driver::{Driver, Part};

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

/// The box around a part's LEDs.
pub(crate) const fn size<P: Part>() -> (usize, usize) {
    let (mut size, mut areas) = ((0, 0), P::AREAS);
    while let [(rows, cols), rest @ ..] = areas {
        size = (if *rows > size.0 { *rows } else { size.0 }, if *cols > size.1 { *cols } else { size.1 });
        areas = rest;
    }
    (size.0 as usize, size.1 as usize)
}

#[inline]
pub(crate) const fn has<P: Part>(row: usize, col: usize) -> bool {
    let mut areas = P::AREAS;
    while let [(rows, cols), rest @ ..] = areas {
        if row < *rows as usize && col < *cols as usize {
            return true;
        }
        areas = rest;
    }
    false
}
