//! The one way from a file to a checked model: bytes, text, tree, description, model.

use crate::{
    check, description,
    diagnostic::{Diagnostics, Report, Source},
    error::Error,
    model::Chip,
    source, yaml,
};
use std::path::Path;

/// A description without mistakes.
#[derive(Debug)]
pub struct Checked {
    /// The model.
    pub chip: Chip,
    /// What deserves a look all the same.
    pub warnings: Diagnostics,
    /// Further warnings, which only the command shows.
    pub advice: Diagnostics,
}

/// Reads a file, up to the size limit.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    source::read(path).map_err(|error| Error::general(format!("cannot read {}: {error}", path.display())))
}

/// Reads and checks a file.
pub fn load(path: &Path) -> Result<Checked, Error> {
    parse(&path.display().to_string(), &read(path)?)
}

/// Checks the contents of a file, which diagnostics call `name`.
pub fn parse(name: &str, bytes: &[u8]) -> Result<Checked, Error> {
    let (mut report, mut advice) = (Report::default(), Report::default());
    let source = Source::decode(name, bytes, &mut report);
    let root = if report.has_errors() { None } else { yaml::parse(&source, &mut report) };
    let description = root.and_then(|root| description::read(&root, &mut report));
    let chip = description.map(|description| check::check(&description, &mut report, &mut advice));
    match chip.filter(|_| !report.has_errors()) {
        Some(chip) => Ok(Checked { chip, warnings: report.finish(&source), advice: advice.finish(&source) }),
        None => Err(report.finish(&source).into()),
    }
}
