//! The five generated drivers against their datasheets.
//!
//! Every expected number here is typed from a datasheet, or from the ruling that an erratum records,
//! and none is derived from a description. The simulator is built from the descriptions, so bytes are
//! checked on a [`wire::Wire`], and the simulator serves only for final states and faults.

#[macro_use]
mod tables;

mod an32180a;
mod is32fl3740;
mod sled1735;
mod sn3218;
mod snled2735;
mod states;
mod wire;
