//! The SLED1735 family.

mod features;
mod planes;
mod registers;

use crate::wire::{Wire, connect};
use regloom::I2cBus;
use regloom_sled1735::{Address, Sled1735Type1};

fn i2c() -> (Sled1735Type1<I2cBus<Wire>>, Wire) {
    connect(|wire| Sled1735Type1::i2c(wire, Address::Gnd))
}
