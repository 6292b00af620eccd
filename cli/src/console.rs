//! Standard output, standard error and the exit status. Colour reaches only a terminal, and a
//! closed pipe ends the command quietly.

use regloom_model::{Chip, Error, diagnostic::Diagnostics, pipeline::Checked};
use std::{
    io::{self, Write},
    process::ExitCode,
};

/// Why a command stops early.
#[derive(Debug)]
pub enum Failure {
    /// Something to tell the user; exit status 1.
    Error(Error),
    /// The user has been told already; exit status 1.
    Reported,
    /// Nobody reads the output any more; exit status 0.
    ClosedPipe,
}

impl Failure {
    /// An error that concerns no line of a description.
    pub fn new(message: impl AsRef<str>) -> Self {
        Self::Error(Error::general(message))
    }

    /// A failed write to standard output.
    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("cannot write the output: {error}")),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// Writes to standard output as it is.
pub fn print(output: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(output.as_ref()).and_then(|()| stdout.flush()).map_err(Failure::output)
}

/// Writes a line to standard output, with its colours only on a terminal.
pub fn say(line: impl AsRef<str>) -> Result<(), Failure> {
    writeln!(anstream::stdout(), "{}", line.as_ref()).map_err(Failure::output)
}

/// Writes a line that starts with `note:` to standard error.
pub fn remark(line: impl AsRef<str>) {
    note(format!("note: {}", line.as_ref()));
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn note(line: impl AsRef<str>) {
    let _ = writeln!(anstream::stderr(), "{}", line.as_ref());
}

/// Writes diagnostics to standard error.
pub fn report(diagnostics: &Diagnostics) {
    if !diagnostics.is_empty() {
        note(format!("{}\n", diagnostics.styled()));
    }
}

/// Shows a description's warnings and gives its model.
pub fn accept(checked: Checked) -> Chip {
    report(&checked.warnings);
    checked.chip
}

/// The same for the commands that an author runs, with the advice too.
pub fn review(checked: Checked) -> Chip {
    report(&checked.warnings);
    report(&checked.advice);
    checked.chip
}

/// Shows how a command ended.
pub fn finish(result: Result<(), Failure>) -> ExitCode {
    match result {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Error(error)) => {
            note(error.diagnostics().styled());
            ExitCode::FAILURE
        }
    }
}
