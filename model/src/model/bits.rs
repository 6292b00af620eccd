//! A register's value, of any width.

use super::ByteOrder;
use std::{fmt, ops};

/// An unsigned number of any width. Bits above the highest set one are zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Bits(Vec<u8>);

impl Bits {
    /// From bytes, least significant first.
    pub fn from_le(mut bytes: Vec<u8>) -> Self {
        while bytes.last() == Some(&0) {
            bytes.pop();
        }
        Self(bytes)
    }

    /// From the bytes on the wire.
    pub fn from_wire(bytes: &[u8], order: ByteOrder) -> Self {
        let mut bytes = bytes.to_vec();
        if order == ByteOrder::Big {
            bytes.reverse();
        }
        Self::from_le(bytes)
    }

    /// The low `size` bytes, as they go on the wire.
    pub fn to_wire(&self, size: usize, order: ByteOrder) -> Vec<u8> {
        let mut bytes: Vec<_> = (0..size).map(|i| self.byte(i)).collect();
        if order == ByteOrder::Big {
            bytes.reverse();
        }
        bytes
    }

    /// `width` ones from bit `lsb` up.
    pub fn mask(lsb: usize, width: usize) -> Self {
        Self::collect(lsb + width, |bit| bit >= lsb)
    }

    /// The low `width` bits of a two's complement number.
    pub fn from_i128(value: i128, width: usize) -> Self {
        Self::collect(width, |bit| value >> bit.min(127) & 1 == 1)
    }

    /// The number, if it has at most 128 bits.
    pub fn to_u128(&self) -> Option<u128> {
        (self.0.len() <= 16).then(|| self.0.iter().rev().fold(0, |sum, byte| sum << 8 | u128::from(*byte)))
    }

    /// The number of bits up to the highest set one.
    pub fn width(&self) -> usize {
        self.0.last().map_or(0, |top| self.0.len() * 8 - top.leading_zeros() as usize)
    }

    /// Whether no bit is set.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// One bit.
    pub fn bit(&self, index: usize) -> bool {
        self.byte(index / 8) >> (index % 8) & 1 == 1
    }

    /// `width` bits from `lsb` up, moved down to bit 0.
    pub fn extract(&self, lsb: usize, width: usize) -> Self {
        Self::collect(width, |bit| self.bit(lsb + bit))
    }

    /// The number moved up by `lsb` bits.
    pub fn shifted(&self, lsb: usize) -> Self {
        Self::collect(lsb + self.width(), |bit| bit >= lsb && self.bit(bit - lsb))
    }

    /// These bits, but for those of `mask`, which are cleared.
    pub fn without(&self, mask: &Self) -> Self {
        self.zip(mask, |a, b| a & !b)
    }

    /// These bits, but for those of `mask`, which come from `other`.
    pub fn merged(&self, mask: &Self, other: &Self) -> Self {
        &self.without(mask) | &(other & mask)
    }

    /// `0x` and two hex digits for each of `size` bytes.
    pub fn hex(&self, size: usize) -> String {
        let digits = (0..size.max(self.0.len()).max(1)).rev().map(|i| format!("{:02X}", self.byte(i)));
        format!("0x{}", digits.collect::<String>())
    }

    fn byte(&self, index: usize) -> u8 {
        self.0.get(index).copied().unwrap_or(0)
    }

    fn collect(width: usize, is_set: impl Fn(usize) -> bool) -> Self {
        let mut bytes = vec![0; width.div_ceil(8)];
        for bit in (0..width).filter(|bit| is_set(*bit)) {
            bytes[bit / 8] |= 1 << (bit % 8);
        }
        Self::from_le(bytes)
    }

    fn zip(&self, other: &Self, op: impl Fn(u8, u8) -> u8) -> Self {
        Self::from_le((0..self.0.len().max(other.0.len())).map(|i| op(self.byte(i), other.byte(i))).collect())
    }
}

impl From<u128> for Bits {
    fn from(value: u128) -> Self {
        Self::from_le(value.to_le_bytes().to_vec())
    }
}

impl ops::BitAnd for &Bits {
    type Output = Bits;
    fn bitand(self, other: Self) -> Bits {
        self.zip(other, |a, b| a & b)
    }
}

impl ops::BitOr for &Bits {
    type Output = Bits;
    fn bitor(self, other: Self) -> Bits {
        self.zip(other, |a, b| a | b)
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.hex(1))
    }
}
