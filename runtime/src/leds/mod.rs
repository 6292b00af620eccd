//! What a driver with LEDs adds.

#[cfg(feature = "embedded-graphics")]
pub(crate) mod canvas;
pub(crate) mod gamma;
pub(crate) mod led;
mod matrix;
pub(crate) mod part;
pub(crate) mod plane;
mod scan;
pub(crate) mod set;
