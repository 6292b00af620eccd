//! `regloom check`.

use crate::console::{self, Failure};
use regloom_model::{Chip, pipeline};
use std::path::PathBuf;

/// Find the mistakes in descriptions
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  regloom check mychip.yaml\n  regloom check chips/*.yaml")]
pub struct Args {
    /// The descriptions
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    load_all(&args.files).map(drop)
}

/// Checks every file, even after one has failed.
pub fn load_all(files: &[PathBuf]) -> Result<Vec<Chip>, Failure> {
    let load = |file: &PathBuf| {
        pipeline::load(file).map(console::review).map_err(|error| console::report(error.diagnostics()))
    };
    let chips: Vec<_> = files.iter().map(load).collect();
    chips.into_iter().collect::<Result<_, ()>>().map_err(|()| Failure::Reported)
}
