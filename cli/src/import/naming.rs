//! Names in `snake_case` that stay apart once they are Rust names.

use super::{
    findings::Findings,
    item::{Item, Shape},
    manifest::Label,
};
use regloom_model::{limits, names};
use std::collections::{HashMap, HashSet};

/// Leaves room for the suffixes that a name may gain.
const LONGEST: usize = limits::NAME - 24;

/// A name that a description accepts.
pub fn snake(name: &str) -> String {
    let plain = |c: char| match c {
        'µ' | 'μ' => 'u',
        c if c.is_ascii() => c,
        _ => '_',
    };
    let name = name.strip_prefix("r#").unwrap_or(name);
    let mut words = names::words(&name.chars().map(plain).collect::<String>());
    words.truncate(LONGEST);
    if words.is_empty() { "unnamed".to_owned() } else { words.trim_end_matches('_').to_owned() }
}

/// What a search of the docs goes by: neither case nor the marks between words.
pub fn letters(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase).collect()
}

/// The manifest's name, if a search for it would not find the description's.
pub fn alias<'a>(original: &'a str, name: &str) -> Option<&'a str> {
    let original = original.strip_prefix("r#").unwrap_or(original).trim();
    (!letters(name).contains(&letters(original))).then_some(original)
}

/// The Rust names that are taken in one scope.
#[derive(Default)]
pub struct Namespace {
    taken: HashSet<String>,
    /// The last number that each name was given.
    numbers: HashMap<String, usize>,
}

impl Namespace {
    pub fn reserve(&mut self, rust: &str) {
        self.taken.insert(rust.to_owned());
    }

    /// Takes `wanted`, or else the first of `wanted_2`, `wanted_3` and so on whose Rust names are free.
    pub fn take(&mut self, wanted: &str, rust: impl Fn(&str) -> Vec<String>) -> String {
        let mut name = wanted.to_owned();
        while rust(&name).iter().any(|rust| self.taken.contains(rust)) {
            let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = format!("{wanted}_{number}");
        }
        self.taken.extend(rust(&name));
        name
    }
}

/// The comment and the warning for a name that needed a number.
pub fn renamed(label: &Label, wanted: &str, name: &str, findings: &mut Findings) -> Option<String> {
    let what = || format!("the Rust name for `{}` is taken", label.name);
    (wanted != name).then(|| findings.lose(label.span, what(), &format!("it becomes `{name}`")))
}

/// Names every item. Those that collide gain the names of their blocks, innermost first.
pub fn name_items(items: &mut [Item<'_>], findings: &mut Findings) {
    let mut named: Vec<_> = items.iter_mut().filter(|item| is_entry(item)).map(|item| (item, 0)).collect();
    for (item, _) in &mut named {
        item.name = prefixed(item, 0);
    }
    loop {
        let mut users = HashMap::<_, usize>::new();
        for (item, _) in &named {
            *users.entry(names::pascal(&item.name)).or_default() += 1;
        }
        let mut changed = false;
        for (item, blocks) in &mut named {
            if *blocks < item.path.len() && users[&names::pascal(&item.name)] > 1 {
                *blocks += 1;
                item.name = prefixed(item, *blocks);
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }

    let mut namespace = Namespace::default();
    for (item, _) in named {
        let answers = matches!(item.shape, Shape::Command { output: Some(_), .. });
        let name = namespace.take(&item.name, |name| {
            let all = [Some(name.to_owned()), answers.then(|| format!("{name}_response"))];
            all.iter().flatten().flat_map(|name| [names::pascal(name), names::module(name)]).collect()
        });
        item.comments.extend(renamed(item.label, &item.name, &name, findings));
        item.name = name;
    }
}

fn is_entry(item: &Item<'_>) -> bool {
    match item.shape {
        Shape::Block(_) => item.repeat.is_some(),
        Shape::LeftOut => false,
        _ => true,
    }
}

fn prefixed(item: &Item<'_>, blocks: usize) -> String {
    let path = item.path[item.path.len() - blocks..].iter().map(|block| snake(block));
    let own = [snake(&item.label.name)].into_iter().chain(item.indices.iter().map(usize::to_string));
    snake(&path.chain(own).collect::<Vec<_>>().join("_"))
}
