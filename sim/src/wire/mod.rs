//! What the decoder shares with the simulator; not a stable API.
//!
//! [`frame`] says which address a transfer asks for, and [`map`] says what is at that address. Both
//! know only the description: nothing here has a chip's state, or uses the rest of this crate.

pub mod frame;
pub mod map;
mod table;
