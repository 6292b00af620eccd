//! Measures Regloom and its peers in one run, and prints the tables of `docs/performance.md`.
//!
//! `cargo run --manifest-path bench/Cargo.toml -- [bus] [firmware] [generator]`

mod bus;
mod firmware;
mod generator;

use std::{
    error::Error,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;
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

/// A path in the repository.
fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("..")).join(relative)
}

/// Runs a command to its end, and gives its standard output.
fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    let text = String::from_utf8(output.stdout)?;
    if output.status.success() { Ok(text) } else { Err(format!("{command:?} failed: {text}").into()) }
}

fn cargo(arguments: &[&str]) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args(arguments).arg("--quiet").current_dir(path(""));
    cargo
}

fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    println!("| {} |\n|{}", header.join(" | "), "---|".repeat(header.len()));
    rows.into_iter().for_each(|row| println!("| {} |", row.join(" | ")));
    println!();
}

/// A row that compares us with a peer.
fn versus(name: &str, ours: f64, theirs: f64, decimals: usize) -> Vec<String> {
    vec![
        name.to_owned(),
        format!("{ours:.decimals$}"),
        format!("{theirs:.decimals$}"),
        format!("{:.2}x", ours / theirs),
    ]
}
