//! Measures Regloom and its peers in one run, and prints the tables of `docs/performance.md`.
//!
//! `cargo run --manifest-path bench/Cargo.toml -- [bus] [firmware] [generator]`

mod bus;
mod firmware;
mod generator;
mod support;

use support::Result;

type Section = (&'static str, fn() -> Result);

const SECTIONS: [Section; 3] =
    [("bus", bus::report), ("firmware", firmware::report), ("generator", generator::report)];

fn main() -> Result {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    if let Some(unknown) = wanted.iter().find(|name| SECTIONS.iter().all(|section| section.0 != *name)) {
        return Err(format!("there is no section `{unknown}`: choose bus, firmware or generator").into());
    }
    SECTIONS
        .iter()
        .filter(|section| wanted.is_empty() || wanted.iter().any(|name| name == section.0))
        .try_for_each(|section| section.1())
}
