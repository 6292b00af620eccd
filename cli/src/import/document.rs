//! YAML with comments, laid out as a person would.

use regloom_model::{Access, limits};
use std::{borrow::Cow, collections::HashMap, rc::Rc};

/// The longest line that a comment, or a map in braces, may make.
const COLUMNS: usize = 120;

pub struct Map<'a> {
    style: Style,
    lines: Vec<Line<'a>>,
}

#[derive(PartialEq)]
enum Style {
    /// In braces if that fits on a line.
    Inline,
    Block,
    /// With an empty line around each entry that takes several.
    Spaced,
}

enum Line<'a> {
    Entry(String, Value<'a>),
    Comment(Cow<'a, str>),
    Gap,
}

pub enum Value<'a> {
    /// Already YAML.
    Raw(String),
    /// YAML, and a comment that follows it on its line.
    Remarked(String, String),
    Text(Cow<'a, str>),
    Map(Map<'a>),
    /// A map that is written once, with this anchor if it is used again.
    Shared {
        anchor: String,
        map: Rc<Map<'a>>,
    },
}

impl<'a> Map<'a> {
    pub fn inline() -> Self {
        Self { style: Style::Inline, lines: Vec::new() }
    }

    pub fn block() -> Self {
        Self { style: Style::Block, lines: Vec::new() }
    }

    pub fn spaced() -> Self {
        Self { style: Style::Spaced, lines: Vec::new() }
    }

    pub fn has_entries(&self) -> bool {
        self.lines.iter().any(|line| matches!(line, Line::Entry(..)))
    }

    pub fn push(&mut self, key: &str, value: Value<'a>) {
        self.lines.push(Line::Entry(scalar(key, true).into_owned(), value));
    }

    pub fn raw(&mut self, key: &str, yaml: impl Into<String>) {
        self.push(key, Value::Raw(yaml.into()));
    }

    pub fn remarked(&mut self, key: &str, yaml: String, remark: String) {
        self.push(key, Value::Remarked(yaml, remark));
    }

    /// Adds text, unless it is empty.
    pub fn text(&mut self, key: &str, text: impl Into<Cow<'a, str>>) {
        let text = text.into();
        if !text.is_empty() {
            self.push(key, Value::Text(text));
        }
    }

    /// Adds a flag, if it is set.
    pub fn flag(&mut self, key: &str, is_set: bool) {
        if is_set {
            self.raw(key, "true");
        }
    }

    /// Adds `access`, unless it is the default.
    pub fn access(&mut self, access: Access) {
        match access {
            Access::ReadWrite => {}
            Access::ReadOnly => self.raw("access", "ro"),
            Access::WriteOnly => self.raw("access", "wo"),
        }
    }

    /// Adds `alias`, if there are any.
    pub fn aliases<'n>(&mut self, aliases: impl IntoIterator<Item = &'n str>) {
        let mut aliases: Vec<_> = aliases.into_iter().map(|alias| scalar(alias, true)).collect();
        aliases.dedup();
        match &aliases[..] {
            [] => {}
            [one] => self.raw("alias", &**one),
            all => self.raw("alias", format!("[{}]", all.join(", "))),
        }
    }

    pub fn comment(&mut self, text: impl Into<Cow<'a, str>>) {
        self.lines.push(Line::Comment(text.into()));
    }

    pub fn comments(&mut self, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| self.comment(text));
    }

    /// Adds an empty line, if anything follows.
    pub fn gap(&mut self) {
        self.lines.push(Line::Gap);
    }

    pub fn append(&mut self, other: Self) {
        self.lines.extend(other.lines);
    }

    /// The map in braces, if it may be and that takes at most `room` bytes.
    fn braced(&self, room: usize) -> Option<String> {
        let mut text = String::from("{");
        for line in &self.lines {
            let (Line::Entry(key, value), Style::Inline) = (line, &self.style) else { return None };
            let value = match value {
                Value::Raw(yaml) => yaml.into(),
                Value::Text(text) if text.len() <= room && !text.contains('\n') => scalar(text, true),
                Value::Map(map) => map.braced(room)?.into(),
                _ => return None,
            };
            text += &format!(" {key}: {value},");
            if text.len() >= room {
                return None;
            }
        }
        Some(format!("{} }}", text.trim_end_matches(',')))
    }
}

/// The text of a document, unless it is larger than a description may be.
pub fn write(root: &Map<'_>) -> Option<String> {
    let mut writer = Writer { text: String::new(), anchors: HashMap::new(), owes_gap: false };
    writer.map(root, 0)?;
    Some(writer.text)
}

struct Writer<'a> {
    text: String,
    anchors: HashMap<*const Map<'a>, String>,
    owes_gap: bool,
}

impl<'a> Writer<'a> {
    fn line(&mut self, indent: usize, text: &str) -> Option<()> {
        if std::mem::take(&mut self.owes_gap) {
            self.text.push('\n');
        }
        self.text.extend(std::iter::repeat_n(' ', if text.is_empty() { 0 } else { indent }));
        self.text.extend([text, "\n"]);
        (self.text.len() <= limits::FILE_BYTES).then_some(())
    }

    fn map(&mut self, map: &Map<'a>, indent: usize) -> Option<()> {
        let mut follows_entry = false;
        for line in &map.lines {
            let is_short =
                matches!(line, Line::Entry(key, Value::Map(map)) if map.braced(room(indent, key)).is_some());
            let stands_apart = map.style == Style::Spaced && !is_short;
            self.owes_gap |= stands_apart && follows_entry;
            follows_entry = matches!(line, Line::Entry(..));
            match line {
                Line::Entry(key, value) => {
                    self.entry(key, value, indent)?;
                    self.owes_gap |= stands_apart;
                }
                Line::Comment(text) => self.comment(text, indent)?,
                Line::Gap => self.owes_gap = true,
            }
        }
        Some(())
    }

    fn entry(&mut self, key: &str, value: &Value<'a>, indent: usize) -> Option<()> {
        match value {
            Value::Raw(yaml) => self.line(indent, &format!("{key}: {yaml}")),
            Value::Remarked(yaml, remark) => self.line(indent, &format!("{key}: {yaml} # {remark}")),
            Value::Text(text)
                if text.contains('\n') && text.chars().all(|c| c == '\n' || is_printable(c)) =>
            {
                self.line(indent, &format!("{key}: |"))?;
                text.lines().try_for_each(|line| self.line(indent + 2, line))
            }
            Value::Text(text) => self.line(indent, &format!("{key}: {}", scalar(text, false))),
            Value::Map(map) => match map.braced(room(indent, key)) {
                Some(braced) => self.line(indent, &format!("{key}: {braced}")),
                None => self.line(indent, &format!("{key}:")).and_then(|()| self.map(map, indent + 2)),
            },
            Value::Shared { anchor, map } => {
                if let Some(anchor) = self.anchors.get(&Rc::as_ptr(map)) {
                    return self.line(indent, &format!("{key}: *{anchor}"));
                }
                self.anchors.insert(Rc::as_ptr(map), anchor.clone());
                let anchor = if Rc::strong_count(map) > 1 { format!(" &{anchor}") } else { String::new() };
                self.line(indent, &format!("{key}:{anchor}"))?;
                self.map(map, indent + 2)
            }
        }
    }

    fn comment(&mut self, text: &str, indent: usize) -> Option<()> {
        for paragraph in text.lines() {
            let mut line = String::from("#");
            for word in paragraph.split(|c| c == ' ' || !is_printable(c)).filter(|word| !word.is_empty()) {
                if line.len() > 1 && indent + line.len() + word.len() >= COLUMNS {
                    self.line(indent, &std::mem::replace(&mut line, String::from("#")))?;
                }
                line.extend([" ", word]);
            }
            self.line(indent, &line)?;
        }
        Some(())
    }
}

/// What is left of a line after a key.
fn room(indent: usize, key: &str) -> usize {
    COLUMNS.saturating_sub(indent + key.len() + 2)
}

fn is_printable(c: char) -> bool {
    !c.is_control() && !matches!(c, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Text on one line, in quotes if any YAML reader could take it for something else.
fn scalar(text: &str, in_braces: bool) -> Cow<'_, str> {
    const WORDS: [&str; 7] = ["true", "false", "null", "yes", "no", "on", "off"];
    let has_syntax = text.ends_with([':', ' '])
        || text.contains(": ")
        || text.contains(" #")
        || in_braces && text.contains([',', '[', ']', '{', '}', ':', '?']);
    let is_plain = text.starts_with(char::is_alphabetic)
        && text.chars().all(is_printable)
        && !has_syntax
        && !WORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_plain { text.into() } else { quoted(text).into() }
}

/// Text in double quotes.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted += "\\n",
            '\t' => quoted += "\\t",
            c if is_printable(c) => quoted.push(c),
            c => quoted += &format!("\\u{:04X}", u32::from(c)),
        }
    }
    quoted + "\""
}
