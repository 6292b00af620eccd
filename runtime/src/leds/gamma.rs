//! Gamma correction and master brightness, in integers.

/// A curve from the level that the eye should see to the duty that gives it.
///
/// ```
/// use regloom::Gamma;
///
/// assert_eq!(Gamma::STEPS_32.table()[16], 78);
/// assert_eq!(Gamma::STEPS_32.apply(128), 78);
/// assert_eq!(Gamma::LINEAR.apply(128), 128);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Gamma(&'static [u8]);

impl Gamma {
    /// No correction. This is the default.
    pub const LINEAR: Self = Self(&[]);

    /// The 32 steps that LED drivers' datasheets give for a breath of about a second.
    pub const STEPS_32: Self = Self(&[
        0, 1, 2, 4, 6, 10, 13, 18, 22, 28, 33, 39, 46, 53, 61, 69, 78, 86, 96, 106, 116, 126, 138, 149, 161,
        173, 186, 199, 212, 226, 240, 255,
    ]);

    /// The 64 steps that they give for a breath of about two seconds.
    pub const STEPS_64: Self = Self(&[
        0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 29, 32, 35, 38, 41, 44, 47, 50, 53,
        57, 61, 65, 69, 73, 77, 81, 85, 89, 94, 99, 104, 109, 114, 119, 124, 129, 134, 140, 146, 152, 158,
        164, 170, 176, 182, 188, 195, 202, 209, 216, 223, 230, 237, 244, 251, 255,
    ]);

    /// All 256 levels, as CIE 1976 lightness. No level but 0 is dark.
    pub const LEVELS_256: Self = Self(&lightness());

    /// A curve of your own, whose steps share the levels 0 to 255 evenly.
    pub const fn from_table(table: &'static [u8]) -> Self {
        Self(table)
    }

    /// The duty of each step; empty for [`LINEAR`](Self::LINEAR).
    pub const fn table(self) -> &'static [u8] {
        self.0
    }

    /// The duty for a level.
    #[inline]
    pub const fn apply(self, level: u8) -> u8 {
        let step = level as usize * self.0.len() / 256;
        if step < self.0.len() { self.0[step] } else { level }
    }
}

const fn lightness() -> [u8; 256] {
    let (mut table, mut level) = ([0; 256], 1);
    while level < 256 {
        // L* is 100 * level / 255, and Y is ((L* + 16) / 116)^3, or L* / 903.3 below L* = 8.
        let (above, below) = match level as u64 * 100 {
            lightness @ ..=2040 => (lightness * 10, 255 * 9033),
            lightness => ((lightness + 16 * 255).pow(3), (116_u64 * 255).pow(3)),
        };
        let duty = (above * 255 + below / 2) / below;
        table[level] = if duty == 0 { 1 } else { duty as u8 };
        level += 1;
    }
    table
}

/// A curve, then a master brightness. That scales the light, so colours keep their balance.
#[derive(Clone, Copy)]
pub(crate) struct Correction {
    gamma: Gamma,
    master: u8,
    way: Way,
}

/// How much work a correction is. It is chosen once, and not for each level.
#[derive(Clone, Copy)]
enum Way {
    Nothing,
    LookUp,
    Calculate,
}

impl Correction {
    pub(crate) const NONE: Self = Self::new(Gamma::LINEAR, u8::MAX);

    const fn new(gamma: Gamma, master: u8) -> Self {
        let way = match (gamma.0.len(), master) {
            (0, u8::MAX) => Way::Nothing,
            (256, u8::MAX) => Way::LookUp,
            _ => Way::Calculate,
        };
        Self { gamma, master, way }
    }

    pub(crate) fn with_gamma(self, gamma: Gamma) -> Self {
        Self::new(gamma, self.master)
    }

    pub(crate) fn with_master(self, master: u8) -> Self {
        Self::new(self.gamma, master)
    }

    #[inline]
    pub(crate) fn apply_to_each(&self, a: u8, b: u8, c: u8) -> (u8, u8, u8) {
        match (self.way, self.gamma.0.first_chunk::<256>()) {
            (Way::Nothing, _) => (a, b, c),
            (Way::LookUp, Some(table)) => {
                (table[usize::from(a)], table[usize::from(b)], table[usize::from(c)])
            }
            _ => (self.calculate(a), self.calculate(b), self.calculate(c)),
        }
    }

    #[cfg(any(test, feature = "embedded-graphics"))]
    #[inline]
    pub(crate) fn apply(&self, level: u8) -> u8 {
        if let Way::Nothing = self.way { level } else { self.calculate(level) }
    }

    #[inline(never)]
    fn calculate(&self, level: u8) -> u8 {
        // Division by 255, rounded, without the divide instruction that a Cortex-M0 lacks.
        let scaled = u32::from(self.gamma.apply(level)) * u32::from(self.master) + 128;
        ((scaled + (scaled >> 8)) >> 8) as u8
    }
}

#[cfg(test)]
mod tests {
    use super::{Correction, Gamma};

    #[test]
    fn master_brightness_rounds_to_the_nearest_duty() {
        for (level, master) in (0..=255).flat_map(|level| (0..=255).map(move |master| (level, master))) {
            let exact = (f64::from(level) * f64::from(master) / 255.0).round() as u8;
            assert_eq!(Correction::NONE.with_master(master).apply(level), exact);
        }
    }

    #[test]
    fn every_curve_rises_from_dark_to_full() {
        for gamma in [Gamma::LINEAR, Gamma::STEPS_32, Gamma::STEPS_64, Gamma::LEVELS_256] {
            assert_eq!((gamma.apply(0), gamma.apply(255)), (0, 255));
            assert!((0..255).all(|level| gamma.apply(level) <= gamma.apply(level + 1)));
        }
    }

    #[test]
    fn half_lightness_is_the_grey_of_18_percent() {
        assert_eq!(Gamma::LEVELS_256.apply(128), 47);
    }
}
