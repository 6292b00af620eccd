//! The one error of the tools.

use crate::diagnostic::Diagnostics;
use std::fmt;

/// Why a driver was not generated. It prints as the diagnostics that `regloom check` gives.
#[derive(Clone)]
pub struct Error(Diagnostics);

impl Error {
    /// An error that concerns no line of a description.
    #[doc(hidden)]
    pub fn general(message: impl AsRef<str>) -> Self {
        Self(Diagnostics::general(message.as_ref()))
    }

    /// The findings, to show with colour.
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
