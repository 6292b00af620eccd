//! `regloom chips`.

use crate::console::{self, Failure};
use regloom_model::{Chip, pipeline};

pub fn run() -> Result<(), Failure> {
    let mut entries = Vec::new();
    for (name, bytes) in regloom_chips::all() {
        entries.push(entry(name, &pipeline::parse(name, bytes)?.chip));
    }
    console::print(entries.join("\n"))
}

/// The chip's name, and what each of the options takes.
fn entry(name: &str, chip: &Chip) -> String {
    let buses = [chip.i2c.as_ref().map(|_| "i2c"), chip.spi.as_ref().map(|_| "spi")];
    let straps = chip.i2c.as_ref().map_or(&[][..], |i2c| &i2c.addresses);
    let strap = |(name, address): &(String, u8)| match straps.len() {
        1 => format!("0x{address:02X}"),
        _ => format!("0x{address:02X} ({name})"),
    };
    let lists: [(&str, Vec<String>); 5] = [
        ("buses", buses.into_iter().flatten().map(str::to_owned).collect()),
        ("addresses", straps.iter().map(strap).collect()),
        ("parts", chip.parts.iter().map(|part| part.name.clone()).collect()),
        ("modes", chip.modes.iter().filter_map(|mode| mode.name.clone()).collect()),
        ("sequences", chip.sequences.iter().map(|sequence| sequence.name.clone()).collect()),
    ];
    let lines = lists.iter().filter(|(_, list)| !list.is_empty());
    let lines: String = lines.map(|(label, list)| format!("  {label:<10} {}\n", list.join(", "))).collect();
    format!("{name}: {}\n{lines}", chip.notes.doc.lines().next().unwrap_or_default())
}
