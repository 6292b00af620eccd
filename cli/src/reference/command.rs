//! `regloom doc`.

use crate::{
    console::{self, Failure},
    reference,
};
use regloom_model::pipeline;
use std::path::PathBuf;

/// Print a chip's reference: its memory map, registers, LEDs and sequences
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regloom doc mychip.yaml > mychip.md\n  regloom doc mychip.yaml --format html > mychip.html"
)]
pub struct Args {
    /// The description
    file: PathBuf,
    /// What to print
    #[arg(long, value_enum, ignore_case = true, default_value_t = Format::Markdown)]
    format: Format,
    /// The same as `--format html`
    #[arg(long, conflicts_with = "format")]
    html: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Markdown with tables, as GitHub shows it
    #[value(alias = "md")]
    Markdown,
    /// One page that needs no other file, with a filter box
    Html,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let chip = console::accept(pipeline::load(&args.file)?);
    console::print(match if args.html { Format::Html } else { args.format } {
        Format::Markdown => reference::markdown(&chip)?,
        Format::Html => reference::html(&chip)?,
    })
}
