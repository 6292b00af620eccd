//! Mistakes in a file: collected in one [`Report`] and rendered as rustc does.

use crate::{limits, source::Source};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::{collections::HashSet, fmt};

/// A stretch of one line. Lines count from 1, columns are characters from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The line, or 0 for the file as a whole.
    pub line: u32,
    /// The first column.
    pub start: u32,
    /// The column after the last; `u32::MAX` for the rest of the line.
    pub end: u32,
}

/// One mistake or warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    span: Span,
    is_error: bool,
    message: String,
    label: String,
    other: Option<(Span, String)>,
    help: Option<String>,
}

impl Diagnostic {
    /// Sets the text under the offending place.
    pub fn label(&mut self, text: impl Into<String>) -> &mut Self {
        self.label = text.into();
        self
    }

    /// Marks the other place of a conflict.
    pub fn also(&mut self, span: Span, text: impl Into<String>) -> &mut Self {
        self.other = Some((span, text.into()));
        self
    }

    /// Says how to mend the mistake.
    pub fn help(&mut self, text: impl Into<String>) -> &mut Self {
        self.help = Some(text.into());
        self
    }

    fn render(&self, name: &str, lines: &[&str], renderer: &Renderer) -> String {
        let level = if self.is_error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let mut marks = vec![(self.span, AnnotationKind::Primary, &self.label)];
        marks.extend(self.other.iter().map(|(span, text)| (*span, AnnotationKind::Context, text)));

        let line_of = |span: Span| lines.get((span.line as usize).wrapping_sub(1)).copied();
        // A minified file would fill the screen.
        marks.retain(|(span, ..)| line_of(*span).is_some_and(|line| line.len() <= 2000));
        let excerpt;
        if marks.first().is_some_and(|(span, ..)| *span == self.span) {
            let first = marks.iter().map(|(span, ..)| span.line).min().unwrap_or(1);
            let last = marks.iter().map(|(span, ..)| span.line).max().unwrap_or(1);
            // Lines that the renderer folds away only need to be counted.
            let shown = |n: u32| match lines[n as usize - 1] {
                line if line.len() <= 2000 && (last - first < 8 || n == first || n == last) => line,
                _ => "",
            };
            excerpt = (first..=last).flat_map(|n| [shown(n), "\n"]).collect::<String>();
            let mut snippet = Snippet::source(&excerpt).line_start(first as usize).path(name);
            for (span, kind, text) in marks {
                let base: usize = (first..span.line).map(|n| shown(n).len() + 1).sum();
                let line = shown(span.line).trim_end();
                let at =
                    |column: u32| line.char_indices().nth(column as usize).map_or(line.len(), |(i, _)| i);
                let range = base + at(span.start)..base + at(span.end.max(span.start.saturating_add(1)));
                snippet = snippet.annotation(kind.span(range).label((!text.is_empty()).then_some(text)));
            }
            group = group.element(snippet);
        } else if self.span.line == 0 {
            group = group.element(Origin::path(name));
        } else {
            let origin = Origin::path(name).line(self.span.line as usize);
            group = group.element(origin.char_column(self.span.start as usize + 1));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        renderer.render(&[group])
    }
}

/// Everything that one run found.
#[derive(Debug, Default)]
pub struct Report {
    items: Vec<Diagnostic>,
    errors: usize,
    /// Takes the details of the diagnostics past the limit.
    overflow: Option<Diagnostic>,
    dropped: HashSet<String>,
}

impl Report {
    /// Records a mistake.
    pub fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.errors += 1;
        self.push(span, true, message.into())
    }

    /// Records something that does not stop generation.
    pub fn warning(&mut self, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.push(span, false, message.into())
    }

    fn push(&mut self, span: Span, is_error: bool, message: String) -> &mut Diagnostic {
        let item = Diagnostic { span, is_error, message, label: String::new(), other: None, help: None };
        if self.is_full() {
            return self.overflow.insert(item);
        }
        self.items.push(item);
        let last = self.items.len() - 1;
        &mut self.items[last]
    }

    fn is_full(&self) -> bool {
        self.items.len() >= limits::DIAGNOSTICS
    }

    /// Records a name that is none of `known`, with the nearest one, which it returns.
    pub fn unknown<'a>(
        &mut self,
        span: Span,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if what != "key" && self.was_dropped(name) {
            return None;
        }
        let known: Vec<_> = if self.is_full() { Vec::new() } else { known.into_iter().collect() };
        let near = nearest(name, known.iter().copied());
        let help = match near {
            Some(near) => format!("did you mean `{near}`?"),
            None if known.is_empty() => format!("no {what} is defined here"),
            None => format!("expected one of {}", quoted_list(&known)),
        };
        self.error(span, format!("unknown {what} `{}`", shorten(name))).help(help);
        near
    }

    /// Notes an entry that a reported mistake left out, so that its uses are not reported too.
    pub fn drop_name(&mut self, name: &str) {
        self.dropped.insert(name.to_owned());
    }

    /// Whether a reported mistake left out an entry of this name.
    pub fn was_dropped(&self, name: &str) -> bool {
        self.dropped.contains(name)
    }

    /// Whether anything stops generation.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Puts the findings in the order of the file and renders them.
    pub fn finish(mut self, source: &Source) -> Diagnostics {
        // An anchor or a field set repeats its mistakes at each use.
        let mut seen = HashSet::new();
        self.items.retain(|item| seen.insert(item.clone()));
        self.items.sort_by_key(|item| item.span);
        let lines: Vec<_> =
            if self.items.is_empty() { Vec::new() } else { source.text.split('\n').collect() };
        let render = |renderer: Renderer| {
            let mut parts: Vec<_> =
                self.items.iter().map(|item| item.render(&source.name, &lines, &renderer)).collect();
            if self.overflow.is_some() {
                parts.push(format!("note: only the first {} findings are shown", limits::DIAGNOSTICS));
            }
            parts.join("\n\n")
        };
        Diagnostics { plain: render(Renderer::plain()), styled: render(Renderer::styled()) }
    }
}

/// Rendered findings. `Display` gives them without colour.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    plain: String,
    styled: String,
}

impl Diagnostics {
    /// One error that concerns no line of a description, such as a file that cannot be written.
    pub fn general(message: &str) -> Self {
        let group = [Group::with_title(Level::ERROR.primary_title(message))];
        Self { plain: Renderer::plain().render(&group), styled: Renderer::styled().render(&group) }
    }

    /// Whether nothing was found.
    pub fn is_empty(&self) -> bool {
        self.plain.is_empty()
    }

    /// The findings with terminal colours.
    pub fn styled(&self) -> &str {
        &self.styled
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.plain)
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = shorten(name).to_lowercase();
    let tolerance = name.len().div_ceil(3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// `a`, `b`, `c`, cut short when there are many.
pub fn quoted_list(names: &[&str]) -> String {
    let shown: Vec<_> = names.iter().take(24).map(|name| format!("`{name}`")).collect();
    shown.join(", ") + if names.len() > shown.len() { ", ..." } else { "" }
}

/// Text from the file, short enough for a message.
pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(limits::NAME) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
