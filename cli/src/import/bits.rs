//! Where a manifest's bits are on the wire, in the numbering of a description.

use super::manifest::Layout;
use regloom_model::ByteOrder;

/// Adjacent bits of a field's value that are also adjacent in the register.
#[derive(Clone, Copy)]
pub struct Piece {
    /// The lowest bit in the register.
    pub lsb: usize,
    pub width: usize,
    /// The lowest bit in the value.
    pub offset: usize,
}

impl Piece {
    /// As a description writes it.
    pub fn bits(self) -> String {
        match self.width {
            1 => self.lsb.to_string(),
            _ => format!("{}:{}", self.lsb + self.width - 1, self.lsb),
        }
    }

    pub fn is_whole_bytes(self) -> bool {
        self.lsb.is_multiple_of(8) && self.width.is_multiple_of(8)
    }

    /// The same bits in pieces of at most `width`.
    pub fn chunks(self, width: usize) -> impl Iterator<Item = Self> {
        (0..self.width).step_by(width).map(move |at| Self {
            lsb: self.lsb + at,
            width: width.min(self.width - at),
            offset: self.offset + at,
        })
    }
}

/// A manifest's data inside a description's register.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub layout: &'a Layout,
    /// The description's.
    pub byte_order: ByteOrder,
    /// Bytes that go before the data.
    pub lead: usize,
}

impl Frame<'_> {
    /// The pieces of a field, from the low end of its value.
    pub fn pieces(self, start: usize, width: usize) -> Vec<Piece> {
        let (layout, end) = (self.layout, start + width);
        let shift = if self.byte_order == ByteOrder::Little { self.lead } else { 0 };
        let mut pieces: Vec<Piece> = Vec::new();
        for byte in start / 8..end.div_ceil(8) {
            let (first, past) = (start.max(byte * 8), end.min(byte * 8 + 8));
            // MSB0 mirrors where a run of bits lies in its byte, but not the order within the run.
            let bit = if layout.msb0 { byte * 8 + 8 - past } else { first % 8 };
            let byte = if layout.byte_order == self.byte_order { byte } else { layout.bytes() - 1 - byte };
            let piece = Piece { lsb: (byte + shift) * 8 + bit, width: past - first, offset: first - start };
            match pieces.last_mut() {
                Some(last) if last.lsb + last.width == piece.lsb => last.width += piece.width,
                _ => pieces.push(piece),
            }
        }
        pieces
    }
}

/// The range that the pieces fill together, if they leave no gap.
pub fn hull(pieces: &[Piece]) -> Option<Piece> {
    let lsb = pieces.iter().map(|piece| piece.lsb).min()?;
    let width = pieces.iter().map(|piece| piece.width).sum();
    pieces.iter().all(|piece| piece.lsb + piece.width <= lsb + width).then_some(Piece {
        lsb,
        width,
        offset: 0,
    })
}

/// A code of at most 64 bits as it reads in the [`hull`] of its pieces.
pub fn shuffle(code: u64, pieces: &[Piece]) -> u64 {
    let lsb = pieces.iter().map(|piece| piece.lsb).min().unwrap_or(0);
    let moved = |piece: &Piece| (code >> piece.offset & u64::MAX >> (64 - piece.width)) << (piece.lsb - lsb);
    pieces.iter().map(moved).sum()
}

/// The byte order that keeps the most fields whole, and the manifest's default if both do as well.
pub fn best_order<'a>(layouts: impl Iterator<Item = &'a Layout>, default: Option<ByteOrder>) -> ByteOrder {
    let wide: Vec<_> = layouts.filter(|layout| layout.bits > 8).collect();
    let score = |order| {
        let layouts = || wide.iter().filter(|layout| layout.byte_order == order);
        let crossing =
            |layout: &&Layout| layout.fields.iter().filter(|field| field.start % 8 + field.width > 8).count();
        (layouts().map(crossing).sum::<usize>(), default == Some(order), layouts().count())
    };
    if score(ByteOrder::Little) > score(ByteOrder::Big) { ByteOrder::Little } else { ByteOrder::Big }
}
