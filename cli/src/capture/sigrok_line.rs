//! An annotation as sigrok-cli and PulseView print it: `120-960 I²C: Address/data: Data write: FD`.

use super::{
    event::{Event, quoted},
    lines::Line,
};

pub struct Annotation<'a> {
    /// The first and the last sample.
    pub samples: Option<(u64, u64)>,
    /// Such as `i2c-1`, `I²C` or `SPI`.
    pub decoder: &'a str,
    /// The rest, which may start with the name of a row or a class.
    pub text: &'a str,
}

impl<'a> Annotation<'a> {
    pub fn parse(line: &'a Line) -> Option<Self> {
        let whole = line.text.trim();
        let range = whole.split_once(char::is_whitespace).and_then(|(range, rest)| {
            let (first, last) = range.split_once('-')?;
            Some(((first.parse().ok()?, last.parse().ok()?), rest))
        });
        let (decoder, text) = range.map_or(whole, |range| range.1).split_once(':')?;
        Some(Self { samples: range.map(|range| range.0), decoder: decoder.trim(), text: text.trim() })
    }

    /// The text's parts between colons, last first.
    pub fn parts(&self) -> impl Iterator<Item = &'a str> {
        self.text.rsplit(':').map(|part| part.trim_matches([' ', '\t', '"']))
    }

    /// Whether a decoder wrote this, rather than a person or another program.
    fn is_genuine(&self) -> bool {
        let is_numbered =
            self.decoder.rsplit_once('-').is_some_and(|(_, number)| number.parse::<u8>().is_ok());
        self.samples.is_some() || is_numbered
    }
}

/// Keeps to one decoder: another one is another bus, or a protocol stacked on this one.
#[derive(Default)]
pub struct OneDecoder {
    chosen: Option<String>,
    has_told: bool,
}

impl OneDecoder {
    pub fn is_chosen(&self, annotation: &Annotation) -> bool {
        self.chosen.as_deref() == Some(annotation.decoder)
    }

    /// Chooses the annotation's decoder, unless one is chosen already.
    pub fn offer(&mut self, annotation: &Annotation) {
        self.chosen.get_or_insert_with(|| annotation.decoder.to_owned());
    }

    /// Whether the annotation is another decoder's, which is said once.
    pub fn skips(&mut self, annotation: &Annotation, out: &mut Vec<Event>) -> bool {
        let Some(chosen) = &self.chosen else { return false };
        let skips = chosen != annotation.decoder && annotation.is_genuine();
        if skips && !std::mem::replace(&mut self.has_told, true) {
            let (chosen, other) = (quoted(chosen), quoted(annotation.decoder));
            out.push(Event::Note(format!(
                "only decoder {chosen} is read; others, such as {other}, are skipped"
            )));
        }
        skips
    }
}
