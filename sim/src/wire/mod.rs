//! What the decoder shares with the simulator; not a stable API.
//!
//! It knows only the description: nothing here has a chip's state, or uses the rest of this crate.

pub mod frame;
