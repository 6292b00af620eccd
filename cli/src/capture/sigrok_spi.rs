//! The SPI decoder's transfers, from sigrok-cli: `spi-1: 23 00 01`.
//!
//! The lines do not say which wire they are from. With both wires, each transfer is two lines of one
//! length, MISO first. Without `-A`, each byte also comes as eight bits and a line of its own.

use super::{
    event::Event,
    format::{Format, hex_byte},
    lines::Line,
    options::{Options, Wires},
    sigrok_line::{Annotation, OneDecoder},
};
use crate::transfer::Transfer;

/// How many lines are held back to tell one wire from two.
const LOOKAHEAD: usize = 32;

struct Bytes {
    line: u64,
    samples: Option<(u64, u64)>,
    /// Empty if the line is damaged, which keeps its place so that later pairs stay in step.
    bytes: Vec<u8>,
}

#[derive(Default)]
struct SigrokSpi {
    decoder: OneDecoder,
    wires: Option<Wires>,
    /// As in [`Options`].
    header: Option<(u8, u8)>,
    /// Lines that wait for `wires` to be known, or for their other half.
    held: Vec<Bytes>,
    /// Bits whose byte has yet to come.
    bits: usize,
    has_transfers: bool,
}

const NO_TRANSFERS: &str = "it has SPI bytes, but not the transfers that they belong to; give the decoder `cs=`, and \
    run sigrok-cli with `-A spi=mosi-transfer:miso-transfer --protocol-decoder-samplenum`";

const ONE_WIRE_OR_TWO: &str = "its lines do not say which wire they are from; give `--spi-lines both` if each transfer \
    has a line for MISO and then one for MOSI, or `--spi-lines mosi`, or run sigrok-cli with `--protocol-decoder-samplenum`";

pub(super) fn detect(line: &Line, options: Options) -> Option<Box<dyn Format>> {
    let is_spi = Annotation::parse(line)?.decoder.to_ascii_lowercase().starts_with("spi");
    is_spi.then(|| {
        Box::new(SigrokSpi { wires: options.spi_lines, header: options.spi_header, ..SigrokSpi::default() })
            as _
    })
}

impl Format for SigrokSpi {
    fn line(&mut self, line: &Line, out: &mut Vec<Event>) -> Result<(), String> {
        let annotation = Annotation::parse(line);
        if let Some(annotation) = &annotation {
            self.decoder.offer(annotation);
            if self.decoder.skips(annotation, out) {
                return Ok(());
            }
        }
        let Some(annotation) = annotation.filter(|annotation| self.decoder.is_chosen(annotation)) else {
            out.push(line.unreadable("is not an annotation of the SPI decoder"));
            return Ok(());
        };
        let mut parts = annotation.parts();
        let (data, label) = (parts.next().unwrap_or_default(), parts.next().map(str::to_ascii_lowercase));
        if label.as_ref().is_some_and(|label| !label.contains("transfer")) || data.is_empty() {
            return Ok(());
        }
        if matches!(data, "0" | "1") {
            self.bits += 1;
            return Ok(());
        }
        let bytes = data.split_whitespace().map(hex_byte).collect::<Option<Vec<_>>>().unwrap_or_else(|| {
            out.push(line.unreadable("is not bytes in hex"));
            Vec::new()
        });
        if self.bits > 0 && bytes.len() == 1 {
            if self.bits > 8 {
                self.wires.get_or_insert(Wires::Both);
            }
            self.bits = self.bits.saturating_sub(8);
            return Ok(());
        }
        self.bits = 0;
        let bytes = Bytes { line: line.number, samples: annotation.samples, bytes };
        match label {
            Some(label) if label.contains("miso") => self.held = vec![bytes],
            Some(_) => {
                let miso = self.held.pop().filter(|miso| miso.pairs_with(&bytes));
                self.emit(miso, bytes, out);
            }
            None => {
                self.held.push(bytes);
                self.release(false, out)?;
            }
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<Event>) -> Result<(), String> {
        self.release(true, out)?;
        if self.has_transfers { Ok(()) } else { Err(NO_TRANSFERS.to_owned()) }
    }
}

impl Bytes {
    fn pairs_with(&self, other: &Self) -> bool {
        let lengths = [self.bytes.len(), other.bytes.len()];
        self.samples == other.samples && (lengths[0] == lengths[1] || lengths.contains(&0))
    }
}

/// How well lines without sample numbers fit being pairs of MISO and MOSI.
#[derive(PartialEq)]
enum Fit {
    No,
    /// Their lengths allow it, as those of one wire's transfers often do.
    Maybe,
    Yes,
}

fn fit(lines: &[Bytes]) -> Fit {
    let pairs = lines.chunks_exact(2).filter(|pair| pair.iter().all(|line| !line.bytes.is_empty()));
    let mut pairs: Vec<_> = pairs.map(|pair| (&pair[0].bytes, &pair[1].bytes)).collect();
    // The last line may have been cut short.
    if pairs.len() > 1 {
        pairs.pop_if(|(miso, mosi)| miso.len() > mosi.len());
    }
    if pairs.is_empty() || pairs.iter().any(|(miso, mosi)| miso.len() != mosi.len()) {
        return Fit::No;
    }
    // While the first byte goes out, MISO rests. If it floats or gives a status, only the lengths tell.
    let first = pairs[0].0[0];
    let rests = matches!(first, 0x00 | 0xFF)
        && pairs.iter().all(|(miso, _)| miso[0] == first)
        && pairs.iter().any(|(_, mosi)| mosi[0] != first);
    let changes = pairs.windows(2).filter(|two| two[0].0.len() != two[1].0.len()).count();
    if rests || changes >= 4 { Fit::Yes } else { Fit::Maybe }
}

/// Whether many lines would be pairs, but for one that is missing.
fn fits_but_for_a_line(lines: &[Bytes]) -> bool {
    let runs: Vec<_> = lines.chunk_by(|a, b| a.bytes.len() == b.bytes.len()).collect();
    let whole = runs.get(1..runs.len() - 1).unwrap_or_default();
    lines.len() >= LOOKAHEAD / 2 && whole.iter().filter(|run| run.len() % 2 == 1).count() <= 1
}

impl SigrokSpi {
    /// Gives out the held lines that can be read by now; with `is_last`, no more are coming.
    fn release(&mut self, is_last: bool, out: &mut Vec<Event>) -> Result<(), String> {
        if self.wires.is_none() && !self.held.is_empty() && (is_last || self.held.len() >= LOOKAHEAD) {
            self.wires = Some(self.infer(out)?);
        }
        let Some(wires) = self.wires else { return Ok(()) };
        let mut lines = std::mem::take(&mut self.held).into_iter().peekable();
        while let Some(first) = lines.next() {
            if wires == Wires::Mosi {
                self.emit(None, first, out);
            } else if let Some(mosi) = lines.next_if(|next| first.pairs_with(next)) {
                self.emit(Some(first), mosi, out);
            } else if lines.peek().is_none() && !is_last {
                self.held.push(first);
            } else {
                let why = "the line for the transfer's other wire is missing".to_owned();
                out.extend([Event::Unreadable { line: first.line, why }, Event::Gap]);
            }
        }
        Ok(())
    }

    fn infer(&mut self, out: &mut Vec<Event>) -> Result<Wires, String> {
        if self.held.len() > 1 && self.held.iter().all(|line| line.bytes.len() == 1) {
            return Err(format!("{NO_TRANSFERS}; if each byte is a transfer, say so with `--spi-lines`"));
        }
        if self.held[0].samples.is_some() {
            let has_pair = self.held.windows(2).any(|pair| pair[0].pairs_with(&pair[1]));
            return Ok(if has_pair { Wires::Both } else { Wires::Mosi });
        }
        let (from_first, from_second) = (fit(&self.held), fit(&self.held[1..]));
        let cannot_be_pairs =
            from_first == Fit::No && from_second == Fit::No && !fits_but_for_a_line(&self.held);
        let starts_as_mosi = |line: &Bytes| {
            self.header
                .zip(line.bytes.first())
                .is_some_and(|((mask, pattern), first)| first & mask == pattern)
        };
        let (wires, note) = if from_first == Fit::Yes {
            (Wires::Both, "the lines are taken as pairs of MISO and MOSI (--spi-lines)")
        } else if self.held.len() > 4 && from_second == Fit::Yes {
            self.held.remove(0);
            (Wires::Both, "after the first, the lines are taken as pairs of MISO and MOSI (--spi-lines)")
        } else if cannot_be_pairs || self.held.iter().all(starts_as_mosi) {
            (Wires::Mosi, "each line is taken as one transfer on MOSI (--spi-lines)")
        } else {
            return Err(ONE_WIRE_OR_TWO.to_owned());
        };
        out.push(Event::Note(note.to_owned()));
        Ok(wires)
    }

    fn emit(&mut self, miso: Option<Bytes>, mosi: Bytes, out: &mut Vec<Event>) {
        let mut sent = mosi.bytes;
        if sent.is_empty() {
            return out.push(Event::Gap);
        }
        let excess = sent.len().saturating_sub(Transfer::MAX_BYTES) as u64;
        sent.truncate(Transfer::MAX_BYTES);
        let mut received = miso.map(|miso| miso.bytes).unwrap_or_default();
        received.truncate(Transfer::MAX_BYTES);
        let transfer =
            Transfer { line: mosi.line, sent, received, duplex: true, excess, ..Transfer::default() };
        out.push(Event::Transfer(transfer));
        self.has_transfers = true;
    }
}
