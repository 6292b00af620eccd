//! `regloom read`, `write`, `dump` and `run`: the model, interpreted over a bus.

mod connect;
mod dump;
mod link;
#[cfg(all(target_os = "linux", feature = "linux"))]
mod linux;
mod names;
mod read;
mod sequence;
mod session;
mod shadow;
mod state;
mod write;

use crate::console::Failure;
use std::io::Write;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Read(read::Args),
    Write(write::Args),
    Dump(dump::Args),
    Run(sequence::Args),
}

pub(crate) fn run(command: &Command) -> Result<(), Failure> {
    match command {
        Command::Read(args) => read::run(args),
        Command::Write(args) => write::run(args),
        Command::Dump(args) => dump::run(args),
        Command::Run(args) => sequence::run(args),
    }
}

/// Writes a line to standard output, with its colours only on a terminal.
fn say(line: impl AsRef<str>) -> Result<(), Failure> {
    writeln!(anstream::stdout(), "{}", line.as_ref()).map_err(Failure::output)
}

fn note(line: impl AsRef<str>) {
    crate::console::note(format!("note: {}", line.as_ref()));
}
