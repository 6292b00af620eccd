//! What the user adds to a manifest.

/// What a description needs and a manifest does not say.
#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    /// The name of the chip; see [`is_chip_name`](super::is_chip_name).
    pub chip: &'a str,
    /// Its 7-bit I2C address. Without one, the description has no bus.
    pub i2c: Option<u8>,
}
