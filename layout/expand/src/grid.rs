//! The pixels that a grid stands for.

use super::parse::Grid;

/// A pixel's position, and the rows down and columns right from the first LED of each channel.
pub struct Placed {
    pub x: usize,
    pub y: usize,
    pub offsets: [(usize, usize); 3],
}

impl Grid {
    /// The rows and the columns of LEDs that it takes on its chip.
    pub fn block(&self) -> (usize, usize) {
        match self.colours {
            Some((true, _)) => (self.rows * 3, self.cols),
            Some((false, _)) => (self.rows, self.cols * 3),
            None => (self.rows, self.cols),
        }
    }

    /// Its pixels in reading order, from its own top left corner.
    pub fn pixels(&self) -> Vec<Placed> {
        let all = (0..self.rows).flat_map(|row| (0..self.cols).map(move |col| self.pixel(row, col)));
        let mut pixels: Vec<_> = all.collect();
        pixels.sort_by_key(|pixel| (pixel.y, pixel.x));
        pixels
    }

    fn pixel(&self, row: usize, col: usize) -> Placed {
        let (mut width, mut height) = (self.cols, self.rows);
        let (mut x, mut y) = (if self.serpentine && row % 2 == 1 { width - 1 - col } else { col }, row);
        for _ in 0..self.quarter_turns {
            (x, y, width, height) = (height - 1 - y, x, height, width);
        }
        Placed {
            x: if self.mirror_x { width - 1 - x } else { x },
            y: if self.mirror_y { height - 1 - y } else { y },
            offsets: match self.colours {
                Some((true, order)) => order.map(|channel| (row * 3 + channel, col)),
                Some((false, order)) => order.map(|channel| (row, col * 3 + channel)),
                None => [(row, col); 3],
            },
        }
    }
}
