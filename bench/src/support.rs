//! Running commands, and printing tables.

use std::{
    error::Error,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// A path in the repository.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new("..")).join(relative)
}

/// Runs a command to its end, and gives its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .map_err(|error| format!("cannot run {command:?}: {error}"))?;
    let text = String::from_utf8(output.stdout)?;
    if output.status.success() { Ok(text) } else { Err(format!("{command:?} failed: {text}").into()) }
}

pub fn cargo(arguments: &[&str]) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args(arguments).arg("--quiet").current_dir(path(""));
    cargo
}

pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    println!("| {} |\n|{}", header.join(" | "), "---|".repeat(header.len()));
    rows.into_iter().for_each(|row| println!("| {} |", row.join(" | ")));
    println!();
}

/// A row that compares us with a peer.
pub fn versus(name: &str, ours: f64, theirs: f64, decimals: usize) -> Vec<String> {
    vec![
        name.to_owned(),
        format!("{ours:.decimals$}"),
        format!("{theirs:.decimals$}"),
        format!("{:.2}x", ours / theirs),
    ]
}
