//! What Saleae's two CSV forms share: cells, columns, and numbers in the display's base.

use super::{event::quoted, format::hex_byte, lines::Line};
use csv_core::ReadFieldResult;

/// How many rows are held back to learn what a file does not state.
pub const LOOKAHEAD: usize = 1024;
/// No cell that matters is longer, and rows that are held back must stay small.
const MAX_CELL: usize = 64;

/// Picks `N` columns out of each row.
pub struct Columns<const N: usize> {
    reader: csv_core::Reader,
    positions: [Option<usize>; N],
    /// The line that names the columns, so that it is skipped wherever it comes again.
    header: Option<String>,
}

impl<const N: usize> Columns<N> {
    /// From a header with at least the first `required` of these columns, in any order. Names are
    /// compared by their first letters, in lower case and without punctuation. Failing that, from a
    /// first row that `fits` when the columns are at their `usual` positions.
    pub fn detect(
        line: &Line,
        names: [&str; N],
        required: usize,
        usual: [usize; N],
        fits: impl Fn(&[String; N]) -> bool,
    ) -> Option<Self> {
        b",;\t|".iter().find_map(|delimiter| {
            let reader = csv_core::ReaderBuilder::new().delimiter(*delimiter).build();
            let mut columns = Self { reader, positions: usual.map(Some), header: None };
            let mut cells = columns.split(line);
            for cell in &mut cells {
                *cell = cell.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "");
            }
            let positions = names.map(|name| cells.iter().position(|cell| cell.starts_with(name)));
            if positions[..required].iter().all(Option::is_some) {
                return Some(Self { positions, header: Some(line.text.clone()), ..columns });
            }
            columns.pick(line).is_some_and(|row| fits(&row)).then_some(columns)
        })
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    pub fn is_header(&self, line: &Line) -> bool {
        self.header.as_ref() == Some(&line.text)
    }

    /// The row's cells, empty where it has none. `None` if the line is not a row at all.
    pub fn pick(&mut self, line: &Line) -> Option<[String; N]> {
        let mut cells = self.split(line);
        let is_row = cells.len() > 1;
        let take = |position: Option<usize>| cells.get_mut(position?).map(std::mem::take);
        is_row.then(|| self.positions.map(take).map(Option::unwrap_or_default))
    }

    fn split(&mut self, line: &Line) -> Vec<String> {
        self.reader.reset();
        let mut input = line.text.as_bytes();
        let mut output = vec![0; input.len() + 1];
        let (mut cells, mut length) = (Vec::new(), 0);
        loop {
            let (result, read, written) = self.reader.read_field(input, &mut output[length..]);
            (input, length) = (&input[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let cell = String::from_utf8_lossy(output[..length].trim_ascii());
                    cells.push(cell.trim().trim_matches('"').chars().take(MAX_CELL).collect());
                    length = 0;
                }
                ReadFieldResult::OutputFull | ReadFieldResult::End => return cells,
            }
        }
    }
}

/// The base of the numbers that carry no `0x` or `0b`.
#[derive(Clone, Copy)]
pub enum Base {
    /// The file marks its numbers, so a bare one is damaged.
    Marked,
    Decimal,
    Hex,
}

impl Base {
    /// Works the base out from address and data cells, each with its line.
    pub fn infer<'a>(cells: impl Iterator<Item = (u64, &'a str)>) -> Result<Self, String> {
        let cells: Vec<_> = cells.filter(|(_, cell)| !cell.is_empty()).collect();
        let count = |test: &dyn Fn(&str) -> bool| cells.iter().filter(|(_, cell)| test(cell)).count();
        // A few damaged cells must not change how all the others are read.
        let most = |test: &dyn Fn(&str) -> bool| count(test) * 10 >= cells.len() * 9;
        let is_decimal = |cell: &str| Self::Decimal.byte(cell).is_some();
        if count(&|cell| Self::Marked.byte(cell).is_some()) * 2 >= cells.len() {
            Ok(Self::Marked)
        } else if most(&is_decimal) && count(&|cell| cell.len() > 1) > 0 {
            Ok(Self::Decimal)
        } else if most(&|cell| hex_byte(cell).is_some()) {
            Ok(Self::Hex)
        } else {
            let (line, cell) = cells.iter().find(|(_, cell)| !is_decimal(cell)).unwrap_or(&cells[0]);
            Err(format!(
                "line {line} has {} for a byte, which looks like the ASCII display; set the analyser's \
                 display to hexadecimal, and export again",
                quoted(cell)
            ))
        }
    }

    pub fn byte(self, cell: &str) -> Option<u8> {
        // The display "ASCII & Hex" writes `t (0x74)`.
        let inner = cell.strip_suffix(')').and_then(|cell| cell.rsplit_once('(')).map(|(_, inner)| inner);
        let cell = inner.unwrap_or(cell).to_ascii_lowercase().replace(' ', "");
        // Logic pads to the width of the value's type, so fewer digits are a cell that was cut short.
        let digits = |prefix, least, radix| {
            let digits = cell.strip_prefix(prefix).filter(|digits| digits.len() >= least)?;
            u8::from_str_radix(digits, radix).ok()
        };
        digits("0x", 2, 16).or_else(|| digits("0b", 7, 2)).or_else(|| match self {
            Self::Marked => None,
            Self::Decimal => cell.parse().ok().filter(|byte: &u8| byte.to_string() == cell),
            Self::Hex => hex_byte(&cell),
        })
    }
}

/// A time or a packet's ID, with a decimal point or comma.
pub fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").replace('\u{2212}', "-").parse().ok().filter(|time: &f64| time.is_finite())
}
