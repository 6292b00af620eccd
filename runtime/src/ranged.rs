//! The checked number that a narrow field takes.

use crate::OutOfRange;
use core::fmt;

/// A number from `MIN` to `MAX`, stored in `BYTES` bytes.
///
/// A field that cannot hold every value of its integer type takes one of these, so its `with_*`
/// neither fails nor masks. The bounds are inferred from the field.
///
/// ```
/// use regloom::{OutOfRange, Ranged};
///
/// let step: Ranged<0, 63> = Ranged::of::<48>();
/// assert_eq!(Ranged::new(48), Ok(step));
/// assert_eq!(Ranged::<0, 63>::new(64), Err(OutOfRange));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ranged<const MIN: i128, const MAX: i128, const BYTES: usize = 1>(
    /// The distance from `MIN`, high byte first.
    [u8; BYTES],
);

impl<const MIN: i128, const MAX: i128, const BYTES: usize> Ranged<MIN, MAX, BYTES> {
    /// The least value.
    pub const MIN: Self = Self::unchecked(MIN);
    /// The greatest value.
    pub const MAX: Self = Self::unchecked(MAX);

    /// A constant. The program does not build if it is out of range.
    #[inline]
    pub const fn of<const VALUE: i128>() -> Self {
        const {
            assert!(MIN <= VALUE && VALUE <= MAX, "the constant is outside the field's range");
            Self::unchecked(VALUE)
        }
    }

    /// A number of any integer type, checked at run time.
    #[inline]
    pub fn new(value: impl TryInto<i128>) -> Result<Self, OutOfRange> {
        match value.try_into() {
            Ok(value) if (MIN..=MAX).contains(&value) => Ok(Self::unchecked(value)),
            _ => Err(OutOfRange),
        }
    }

    /// The number.
    #[inline]
    pub const fn get(self) -> i128 {
        MIN.wrapping_add(crate::value::get_bits(&self.0, true, 0, BYTES * 8) as i128)
    }

    #[doc(hidden)]
    #[inline]
    pub const fn unchecked(value: i128) -> Self {
        const {
            assert!(
                MIN <= MAX && (BYTES == 16 || (BYTES < 16 && MAX.abs_diff(MIN) >> (BYTES * 8) == 0)),
                "the range does not fit in `BYTES`"
            );
        }
        Self(crate::value::get_bytes(&value.wrapping_sub(MIN).to_be_bytes(), 16 - BYTES))
    }
}

impl<const MIN: i128, const MAX: i128, const BYTES: usize> fmt::Debug for Ranged<MIN, MAX, BYTES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

#[cfg(feature = "defmt")]
impl<const MIN: i128, const MAX: i128, const BYTES: usize> defmt::Format for Ranged<MIN, MAX, BYTES> {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.get().format(f);
    }
}
