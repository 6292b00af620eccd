//! Doc comments. Text from a description stays text: no link, tag or doctest comes of it.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use regloom_model::{Chip, Notes};

const WIDTH: usize = 100;

/// Plain text as Markdown, with its blank lines as the only structure.
pub fn markdown(text: &str) -> String {
    let paragraphs = text
        .split("\n\n")
        .map(|paragraph| paragraph.split_whitespace().map(word).collect::<Vec<_>>().join(" "));
    paragraphs.filter(|paragraph| !paragraph.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// Escapes a word so that it can also start a line.
fn word(word: &str) -> String {
    // The compiler refuses the characters that change the direction of text.
    let chars: Vec<_> =
        word.chars().filter(|c| !matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')).collect();
    if word.contains("://") || word.starts_with("www.") {
        return format!("`{}`", chars.iter().filter(|c| !matches!(c, '`' | '|')).collect::<String>());
    }
    let is_inside = |i: usize| {
        i > 0 && chars[i - 1].is_alphanumeric() && chars.get(i + 1).is_some_and(|c| c.is_alphanumeric())
    };
    let ends_number = |i: usize| i > 0 && i + 1 == chars.len() && chars[..i].iter().all(char::is_ascii_digit);
    let is_markup = |i: usize, c: char| match c {
        '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '&' | '|' | '~' | '#' | '{' => true,
        '_' => !is_inside(i),
        '-' | '+' | '=' | ':' => i == 0 && !chars.get(1).is_some_and(|c| c.is_alphanumeric()),
        '.' | ')' => ends_number(i),
        _ => false,
    };
    chars
        .iter()
        .enumerate()
        .flat_map(|(i, c)| is_markup(i, *c).then_some('\\').into_iter().chain([*c]))
        .collect()
}

/// Doc attributes from paragraphs of Markdown. Empty ones are left out, and tables are not wrapped.
pub fn paragraphs(paragraphs: impl IntoIterator<Item = String>) -> TokenStream {
    let text: Vec<_> = paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect();
    let mut lines = Vec::new();
    for source in text.join("\n\n").lines() {
        lines.push(String::new());
        for word in source.split(' ').filter(|word| !word.is_empty()) {
            let is_full = |line: &String| !line.is_empty() && line.len() + word.len() >= WIDTH;
            if !source.starts_with('|') && lines.last().is_some_and(is_full) {
                lines.push(String::new());
            }
            lines.last_mut().into_iter().for_each(|line| line.extend([" ", word]));
        }
    }
    // An escape is needed only where a number starts a line.
    let lines = lines.iter().map(|line| match line.trim_start().split_once(' ') {
        Some((first, rest)) => format!(" {first} {}", rest.replace("\\. ", ". ").replace("\\) ", ") ")),
        None => line.clone(),
    });
    quote!(#(#[doc = #lines])*)
}

pub fn line(text: impl Into<String>) -> TokenStream {
    paragraphs([text.into()])
}

/// The docs of an item: its own text or else `fallback`, the `facts`, its source and its errata.
pub fn item(
    name: &Ident,
    notes: &Notes,
    fallback: &str,
    facts: impl IntoIterator<Item = String>,
) -> TokenStream {
    let summary =
        Some(markdown(&notes.doc)).filter(|doc| !doc.is_empty()).unwrap_or_else(|| fallback.to_owned());
    let source = (!notes.source.is_empty()).then(|| format!("Source: {}", markdown(&notes.source)));
    let errata = notes.errata.iter().map(|erratum| format!("**Erratum:** {}", markdown(erratum)));
    let docs = paragraphs([summary].into_iter().chain(facts).chain(source).chain(errata));
    let aliases = aliases(name, notes);
    quote!(#docs #aliases)
}

/// `#[doc(alias)]` for the aliases that rustdoc takes.
pub fn aliases(name: &Ident, notes: &Notes) -> TokenStream {
    let mut aliases = Vec::new();
    for alias in &notes.aliases {
        let alias =
            alias.split(|c: char| !c.is_ascii_graphic() || "'\"".contains(c)).filter(|word| !word.is_empty());
        let alias = alias.collect::<Vec<_>>().join(" ");
        if !alias.is_empty()
            && alias != name.to_string().trim_start_matches("r#")
            && !aliases.contains(&alias)
        {
            aliases.push(alias);
        }
    }
    quote!(#(#[doc(alias = #aliases)])*)
}

/// `Page 3 (`function`), address 0x00`, or the address alone.
pub fn place(chip: &Chip, page: Option<u8>, address: u32) -> String {
    match page.and_then(|number| Some((number, chip.page(number)?))) {
        Some((number, page)) => format!("Page {number} (`{}`), address {}", page.name, chip.hex(address)),
        None if chip.pages.is_empty() => format!("Address {}", chip.hex(address)),
        None => format!("Every page, address {}", chip.hex(address)),
    }
}
