//! Objects to items: each ref becomes a copy of its target, and each address becomes absolute.

use super::{
    addresses::Widths,
    findings::Findings,
    index::Index,
    item::{Item, Shape},
    manifest::{Kind, Layout, Manifest, Object, Place},
};
use regloom_model::{Repeat, diagnostic::Span, limits};

/// Each group takes two levels of a description, and a named value needs eight more.
const GROUP_DEPTH: usize = (limits::DEPTH - 8) / 2;

pub struct Tree<'a> {
    pub items: Vec<Item<'a>>,
    /// The items outside any block.
    pub roots: Vec<usize>,
}

/// Returns `None` when a limit is passed.
pub fn expand<'a>(
    manifest: &'a Manifest,
    index: &Index<'a>,
    widths: &Widths,
    findings: &mut Findings,
) -> Option<Tree<'a>> {
    let mut expander = Expander { index, widths, findings, items: Vec::new(), places: 0, open: Vec::new() };
    let roots = expander.members(&manifest.objects, &Scope::default())?;
    Some(Tree { items: expander.items, roots })
}

/// What an object takes from the blocks around it.
#[derive(Default)]
struct Scope<'a> {
    base: i128,
    repeats: Vec<Repeat>,
    path: Vec<&'a str>,
}

struct Expander<'a, 'b> {
    index: &'b Index<'a>,
    widths: &'b Widths,
    findings: &'b mut Findings,
    items: Vec<Item<'a>>,
    places: usize,
    /// The blocks whose members are being expanded.
    open: Vec<&'a Object>,
}

impl<'a> Expander<'a, '_> {
    fn members(&mut self, objects: &'a [Object], scope: &Scope<'a>) -> Option<Vec<usize>> {
        let mut ids = Vec::new();
        for object in objects {
            let target = self.target(object);
            let mut item = self.item(object, target.unwrap_or(object), scope);
            // Each use of a block copies its doc into a comment, so a long one counts for more.
            let cost = if item.space.is_some() { item.count() } else { object.label.doc.len() / 256 };
            self.spend(cost.max(1), object.label.span)?;
            let Some(target) = target else { continue };

            match &target.kind {
                _ if item.count() == 0 => item.leave_out("is repeated 0 times", self.findings),
                Kind::Block(members) => item.shape = Shape::Block(self.block(&item, target, members)?),
                Kind::Register(layout) => self.register(&mut item, layout),
                Kind::Command { input, output } => self.command(&mut item, input, output),
                Kind::Buffer | Kind::Ref { .. } => item.shape = Shape::Fifo,
            }
            for item in self.widths.fit(item, self.findings) {
                ids.push(self.items.len());
                self.items.push(item);
            }
        }
        Some(ids)
    }

    fn spend(&mut self, places: usize, span: Span) -> Option<()> {
        self.places = self.places.saturating_add(places);
        if self.places > limits::PLACES {
            self.findings
                .errors
                .error(
                    span,
                    format!("the manifest expands to more than the limit of {} objects", limits::PLACES),
                )
                .label("the limit is passed here")
                .help("check the counts; make a large memory a buffer");
        }
        (self.places <= limits::PLACES).then_some(())
    }

    /// What a ref stands for, or else the object itself.
    fn target(&mut self, object: &'a Object) -> Option<&'a Object> {
        let Kind::Ref { target: name, kind } = &object.kind else { return Some(object) };
        let errors = &mut self.findings.errors;
        let Some(target) = self.index.targets.get(&name.0) else {
            let candidates = self.index.objects.iter().filter(|object| object.kind.name() == *kind);
            errors.unknown(name.span, kind, &name.0, candidates.map(|object| &*object.label.name));
            return None;
        };
        if target.kind.name() != *kind {
            let message = format!("`{}` is a {}, not a {kind}", target.label.name, target.kind.name());
            errors.error(name.span, message).also(target.label.span, "defined here");
            return None;
        }
        Some(target)
    }

    fn item(&mut self, object: &'a Object, target: &'a Object, scope: &Scope<'a>) -> Item<'a> {
        fn pick<'a, T>(places: [&'a Place; 2], key: impl Fn(&'a Place) -> Option<T>) -> Option<T> {
            places.into_iter().find_map(key)
        }
        let places = [&object.place, &target.place];
        let address = pick(places, |place| place.address);
        Item {
            label: &object.label,
            name: String::new(),
            path: scope.path.clone(),
            indices: Vec::new(),
            shape: Shape::LeftOut,
            address: scope.base + address.map_or(0, |address| address.value),
            address_span: object.place.address.map_or(object.label.span, |address| address.span),
            outer: scope.repeats.clone(),
            repeat: pick(places, |place| place.repeat),
            access: pick(places, |place| place.access).unwrap_or_default(),
            reset: pick(places, |place| place.reset.as_ref()),
            space: target.kind.space(),
            may_overlap: pick(places, |place| place.may_overlap).unwrap_or(false),
            overlaps: false,
            comments: self.findings.lose_cfg(&object.label).into_iter().collect(),
        }
    }

    fn block(&mut self, item: &Item<'a>, block: &'a Object, members: &'a [Object]) -> Option<Vec<usize>> {
        let scope = Scope {
            base: item.address,
            repeats: item.repeats().collect(),
            path: [&item.path[..], &[&*item.label.name]].concat(),
        };
        let mistake = if self.open.iter().any(|open| std::ptr::eq(*open, block)) {
            format!("block `{}` holds a ref to itself", block.label.name)
        } else if scope.repeats.len() > GROUP_DEPTH {
            format!("repeated blocks nest deeper than the limit of {GROUP_DEPTH}")
        } else if scope.path.len() > limits::DEPTH {
            format!("blocks nest deeper than the limit of {}", limits::DEPTH)
        } else {
            self.open.push(block);
            let members = self.members(members, &scope);
            self.open.pop();
            return members;
        };
        self.findings.errors.error(item.label.span, mistake);
        None
    }

    fn register(&mut self, item: &mut Item<'a>, layout: &'a Layout) {
        let what = format!("`{}` has {} bits", item.label.name, layout.bits);
        item.shape = if layout.bits == 0 {
            item.comments.push(self.findings.lose(layout.span, what, "it becomes a command without data"));
            Shape::Command { input: None, output: None, tail: Vec::new() }
        } else if layout.bytes() > limits::REGISTER_BYTES {
            let what = format!("{what}, over the limit of {}", limits::REGISTER_BYTES * 8);
            let outcome = "it becomes a stream of bytes, without fields or a reset value";
            item.comments.push(self.findings.lose(layout.span, what, outcome));
            Shape::Fifo
        } else {
            Shape::Register(layout)
        };
    }

    fn command(&mut self, item: &mut Item<'a>, input: &'a Layout, output: &'a Layout) {
        let [input, output] = [(input, "in"), (output, "out")].map(|(layout, way)| {
            if layout.fields.is_empty() && layout.bits > 0 {
                let what = format!("`{}` has `size_bits_{way}` but no `fields_{way}`", item.label.name);
                let outcome = "device-driver transfers no data for that, and neither does this";
                item.comments.push(self.findings.lose(layout.span, what, outcome));
            }
            Some(layout).filter(|layout| !layout.fields.is_empty())
        });
        item.shape = Shape::Command { input, output, tail: Vec::new() };
        if input.iter().chain(&output).any(|layout| layout.bytes() > limits::REGISTER_BYTES) {
            item.leave_out(
                &format!("has more than {} bits of data", limits::REGISTER_BYTES * 8),
                self.findings,
            );
        }
    }
}
