//! What an import has to report.

use super::manifest::Label;
use regloom_model::diagnostic::{Report, Span, shorten};

/// Errors and warnings are kept apart, so that many warnings cannot crowd an error out.
pub struct Findings {
    pub errors: Report,
    pub warnings: Report,
}

impl Findings {
    pub fn is_sound(&self) -> bool {
        !self.errors.has_errors()
    }

    /// Warns of something that a description cannot express, and gives the comment that says so.
    #[must_use]
    pub fn lose(&mut self, span: Span, what: String, outcome: &str) -> String {
        let comment = format!("Note: {what}; {outcome}.");
        self.warnings.warning(span, what).label(outcome);
        comment
    }

    /// The same for a `cfg`, if there is one.
    #[must_use]
    pub fn lose_cfg(&mut self, label: &Label) -> Option<String> {
        let cfg = label.cfg.as_ref()?;
        let what = format!("`{}` depends on `cfg({})`", label.name, shorten(&cfg.0));
        Some(self.lose(cfg.span, what, "a description has no `cfg`, so it is always there"))
    }
}
