//! One entry of the description that is being built.

use super::{
    findings::Findings,
    manifest::{Label, Layout, Reset, Space},
};
use regloom_model::{Access, Repeat, diagnostic::Span, read::At};

/// One entry of the description, or a block that is flattened or left out.
#[derive(Clone)]
pub struct Item<'a> {
    pub label: &'a Label,
    /// The name in the description.
    pub name: String,
    /// The blocks around it, outermost first.
    pub path: Vec<&'a str>,
    /// Which element of an unrolled command it is.
    pub indices: Vec<usize>,
    pub shape: Shape<'a>,
    /// Of the first element.
    pub address: i128,
    pub address_span: Span,
    /// The repeats of the blocks around it.
    pub outer: Vec<Repeat>,
    pub repeat: Option<Repeat>,
    pub access: Access,
    pub reset: Option<&'a At<Reset>>,
    pub space: Option<Space>,
    pub may_overlap: bool,
    pub overlaps: bool,
    pub comments: Vec<String>,
}

#[derive(Clone)]
pub enum Shape<'a> {
    /// Indices into the tree's items.
    Block(Vec<usize>),
    Register(&'a Layout),
    Fifo,
    /// `tail` is the end of a code that is longer than an address, and goes before the data.
    Command {
        input: Option<&'a Layout>,
        output: Option<&'a Layout>,
        tail: Vec<u8>,
    },
    /// Only its comments remain.
    LeftOut,
}

impl Item<'_> {
    pub fn repeats(&self) -> impl Iterator<Item = Repeat> {
        self.outer.iter().copied().chain(self.repeat)
    }

    pub fn count(&self) -> usize {
        self.repeats().fold(1, |count, repeat| count.saturating_mul(repeat.count))
    }

    /// The lowest and the highest address.
    pub fn reach(&self) -> (i128, i128) {
        self.repeats().fold((self.address, self.address), |(low, high), repeat| {
            let last = (repeat.count as i128 - 1) * i128::from(repeat.stride);
            (low + last.min(0), high + last.max(0))
        })
    }

    /// The address of every element.
    pub fn addresses(&self) -> Vec<i128> {
        self.repeats().fold(vec![self.address], |all, repeat| {
            let step = |first| (0..repeat.count as i128).map(move |i| first + i * i128::from(repeat.stride));
            all.into_iter().flat_map(step).collect()
        })
    }

    pub fn leave_out(&mut self, why: &str, findings: &mut Findings) {
        let what = format!("`{}` {why}", self.label.name);
        self.comments.push(findings.lose(self.label.span, what, "it is left out"));
        self.shape = Shape::LeftOut;
    }
}
