//! The shadow's storage, and its bitmaps.

use super::Slots;

/// `BYTES` slots with a dirty bit each, and an unknown bit each unless `UNKNOWN` is 0.
#[repr(C)]
pub struct Memory<const BYTES: usize, const WORDS: usize, const UNKNOWN: usize> {
    dirty: [u32; WORDS],
    unknown: [u32; UNKNOWN],
    bytes: [u8; BYTES],
}

/// A [`Memory`] of any size.
pub trait Storage {
    fn zeroed() -> Self;
    fn bytes(&self) -> &[u8];
    fn dirty(&self) -> &[u32];
    fn unknown(&self) -> &[u32];
    /// The bytes, the dirty bits and the unknown bits.
    fn parts(&mut self) -> (&mut [u8], &mut [u32], &mut [u32]);
}

impl<const BYTES: usize, const WORDS: usize, const UNKNOWN: usize> Storage for Memory<BYTES, WORDS, UNKNOWN> {
    #[inline(always)]
    fn zeroed() -> Self {
        Self { dirty: [0; WORDS], unknown: [0; UNKNOWN], bytes: [0; BYTES] }
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline(always)]
    fn dirty(&self) -> &[u32] {
        &self.dirty
    }

    #[inline(always)]
    fn unknown(&self) -> &[u32] {
        &self.unknown
    }

    #[inline(always)]
    fn parts(&mut self) -> (&mut [u8], &mut [u32], &mut [u32]) {
        (&mut self.bytes, &mut self.dirty, &mut self.unknown)
    }
}

#[inline(always)]
pub(crate) fn is_set(words: &[u32], slot: usize) -> bool {
    words.get(slot / 32).is_some_and(|word| word >> (slot % 32) & 1 != 0)
}

#[inline(always)]
pub(crate) fn put(words: &mut [u32], slot: usize, value: bool) {
    if let Some(word) = words.get_mut(slot / 32) {
        *word = (*word & !(1 << (slot % 32))) | (u32::from(value) << (slot % 32));
    }
}

/// Sets or clears a range, a word at a time.
#[inline]
pub(crate) fn fill(words: &mut [u32], Slots { mut start, end }: Slots, value: bool) {
    while start < end {
        let Some(word) = words.get_mut(start / 32) else { return };
        let len = (end - start).min(32 - start % 32);
        let mask = (u32::MAX >> ((32 - len) % 32)) << (start % 32);
        *word |= mask;
        if !value {
            *word ^= mask;
        }
        start += len;
    }
}

/// The first slot of the range whose bit has this value, or else the range's end.
#[inline]
pub(crate) fn find(words: &[u32], Slots { mut start, end }: Slots, value: bool) -> usize {
    let flip = u32::from(value).wrapping_sub(1);
    while start < end {
        let Some(word) = words.get(start / 32) else { break };
        let mut rest = (word ^ flip) >> (start % 32);
        if rest != 0 {
            while rest & 1 == 0 {
                rest >>= 1;
                start += 1;
            }
            return start.min(end);
        }
        start = (start | 31) + 1;
    }
    end
}

#[inline]
pub(crate) fn any(words: &[u32], range: Slots) -> bool {
    find(words, range.clone(), true) < range.end
}
