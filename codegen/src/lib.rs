//! Checks a YAML description of a chip and generates its driver.
//!
//! This is the crate for build scripts. In `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), regloom_codegen::Error> {
//!     regloom_codegen::build("chips/mine.yaml")
//! }
//! ```
//!
//! and in the crate, which depends on `regloom`:
//! `include!(concat!(env!("OUT_DIR"), "/mine.rs"));`.

// The hidden modules serve Regloom's own macros, simulator and CLI, and can change in any release.
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod import;
#[doc(hidden)]
#[allow(missing_docs, reason = "plain data: a comment says only what a name cannot")]
pub mod model;
#[doc(hidden)]
pub mod names;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod package;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod reference;
#[doc(hidden)]
pub mod rust;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod yaml;

mod check;
mod description;
mod limits;

#[doc(hidden)]
pub use description::schema;

use diagnostic::Diagnostics;
use std::{env, fmt, path::Path};

/// Generates a driver from a build script, and has Cargo run that again when the description changes.
///
/// The path is relative to `Cargo.toml`. The driver goes to `OUT_DIR`, named after the file:
/// `chips/mine.yaml` gives `mine.rs`.
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    let out = env::var_os("OUT_DIR")
        .ok_or_else(|| Error::general("OUT_DIR is not set: `build` is for build scripts"))?;
    println!("cargo::rerun-if-changed={}", path.display());
    let checked = pipeline::load(path)?;
    for line in checked.warnings.to_string().lines() {
        println!("cargo::warning={line}");
    }
    let file = Path::new(path.file_name().unwrap_or_default()).with_extension("rs");
    package::write_if_changed(&Path::new(&out).join(file), rust::Rust::new(&checked.chip).text())
}

/// Why a driver was not generated. It prints as the diagnostics that `regloom check` gives.
#[derive(Clone)]
pub struct Error(Diagnostics);

impl Error {
    /// An error that concerns no line of a description.
    #[doc(hidden)]
    pub fn general(message: impl AsRef<str>) -> Self {
        Self(Diagnostics::general(message.as_ref()))
    }

    #[doc(hidden)]
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.0
    }
}

#[doc(hidden)]
impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self(diagnostics)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A `main` that returns an error, and `unwrap`, print it with `Debug`.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
