//! A grid of LEDs, drawn as text, in a terminal's colours or as SVG.

use std::fmt;

/// An LED that is off, so that it can be told from the background.
const UNLIT: [u8; 3] = [0x26, 0x28, 0x2E];

/// What a grid of LEDs shows.
///
/// It displays as plain text, a line to a row: `.` for a dark LED, `-`, `+`, `*` and `#` for each quarter
/// of the range of its brightest channel, and a space where there is none.
///
/// ```
/// let picture = regloom_sim::Picture::from_rgb(2, 3, |row, col| Some([(row * col * 100) as u8, 0, 0]));
/// assert_eq!(picture.to_string(), ". . .\n. + #\n");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    cols: usize,
    pixels: Vec<Vec<Option<[u8; 3]>>>,
}

impl Picture {
    /// A picture of any board. `pixel` gives the red, green and blue at a row and a column, or `None`
    /// where there is no LED.
    pub fn from_rgb(
        rows: usize,
        cols: usize,
        mut pixel: impl FnMut(usize, usize) -> Option<[u8; 3]>,
    ) -> Self {
        Self { cols, pixels: (0..rows).map(|row| (0..cols).map(|col| pixel(row, col)).collect()).collect() }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.pixels.len()
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The red, green and blue of an LED, or `None` where there is none.
    pub fn get(&self, row: usize, col: usize) -> Option<[u8; 3]> {
        *self.pixels.get(row)?.get(col)?
    }

    /// For a terminal with 24-bit colour: a line to a row, and two characters to an LED.
    pub fn ansi(&self) -> String {
        let led = |pixel: &Option<[u8; 3]>| match pixel.map(drawn) {
            Some([red, green, blue]) => format!("\x1B[38;2;{red};{green};{blue}m● "),
            None => "  ".to_owned(),
        };
        self.pixels.iter().map(|row| row.iter().map(led).collect::<String>() + "\x1B[0m\n").collect()
    }

    /// An SVG document: round LEDs on a dark background.
    pub fn svg(&self) -> String {
        const PITCH: usize = 24;
        let (width, height) = ((self.cols + 1) * PITCH, (self.rows() + 1) * PITCH);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             <rect width=\"{width}\" height=\"{height}\" rx=\"10\" fill=\"#101114\"/>\n"
        );
        for (y, row) in (PITCH..).step_by(PITCH).zip(&self.pixels) {
            for (x, pixel) in (PITCH..).step_by(PITCH).zip(row) {
                if let Some([red, green, blue]) = pixel.map(drawn) {
                    svg += &format!(
                        "<circle cx=\"{x}\" cy=\"{y}\" r=\"9\" fill=\"#{red:02X}{green:02X}{blue:02X}\"/>\n"
                    );
                }
            }
        }
        svg + "</svg>\n"
    }
}

/// The LED's light on top of its unlit colour, so that a dim one is never darker than a dark one.
fn drawn(light: [u8; 3]) -> [u8; 3] {
    let unlit_share = 255 - u16::from(peak(light));
    std::array::from_fn(|i| light[i] + (u16::from(UNLIT[i]) * unlit_share / 255) as u8)
}

fn peak([red, green, blue]: [u8; 3]) -> u8 {
    red.max(green).max(blue)
}

impl fmt::Display for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbol = |pixel: &Option<[u8; 3]>| match pixel.map(peak) {
            None => "  ",
            Some(0) => ". ",
            Some(level) => ["- ", "+ ", "* ", "# "][usize::from(level / 64)],
        };
        self.pixels
            .iter()
            .try_for_each(|row| writeln!(f, "{}", row.iter().map(symbol).collect::<String>().trim_end()))
    }
}
