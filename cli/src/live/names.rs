//! Finds registers, planes, fields and LEDs by the names that a user types.

use crate::{
    console::Failure,
    map::{self, Element, Led},
    show,
    target::{Target, pick},
};
use regloom_model::{Kind, ModeId, Notes, PlaneId, Register};

pub enum Named {
    /// One element, or all of an array.
    Registers(Vec<Element>),
    /// A plane, and one of its frames unless all are meant.
    Plane(PlaneId, Option<usize>),
}

/// `name`, `name[2]`, or the datasheet's own name.
pub fn find(target: &Target, text: &str) -> Result<Named, Failure> {
    let chip = &target.chip;
    let registers: Vec<_> =
        (0..chip.registers.len()).filter(|id| chip.registers[*id].kind != Kind::Response).collect();
    let known = registers.iter().map(|id| (&*chip.registers[*id].name, &chip.registers[*id].notes));
    let known = known.chain(chip.planes.iter().map(|plane| (&*plane.field.name, &plane.field.notes)));
    let is_whole = known.clone().any(|(name, _)| name == text);
    let (base, indices) =
        text.split_at(text.rfind('[').filter(|_| !is_whole).and(text.find('[')).unwrap_or(text.len()));
    let index = pick_or_alias("register or plane", base, &chip.name, known)?;
    let lack = |first: &str, last: &str| match first == last {
        true => Failure::new(format!("`{first}` is not an array")),
        false => Failure::new(format!("there is no `{text}`; the elements are `{first}` to `{last}`")),
    };

    if let Some(&id) = registers.get(index) {
        let all: Vec<_> = map::elements(chip, id).collect();
        let start = format!("{}{indices}", chip.registers[id].name);
        let is_meant =
            |element: &&Element| element.name.starts_with(&start) && !indices.ends_with(|c| c != ']');
        let elements: Vec<_> = all.iter().filter(is_meant).cloned().collect();
        return if elements.is_empty() {
            Err(lack(&all[0].name, &all[all.len() - 1].name))
        } else {
            Ok(Named::Registers(elements))
        };
    }
    let (plane, frames) = (index - registers.len(), chip.planes[index - registers.len()].frames);
    match (0..frames).find(|frame| frames > 1 && indices == format!("[{frame}]")) {
        None if !indices.is_empty() => {
            Err(lack(&show::plane(chip, plane, 0), &show::plane(chip, plane, frames - 1)))
        }
        frame => Ok(Named::Plane(plane, frame)),
    }
}

pub fn field(register: &Register, name: &str) -> Result<usize, Failure> {
    pick_or_alias(
        "field",
        name,
        &register.name,
        register.fields.iter().map(|field| (&*field.name, &field.notes)),
    )
}

/// The LEDs that the part has in a mode, in one frame of a plane or in all.
pub fn leds(target: &Target, mode: ModeId, plane: PlaneId, frame: Option<usize>) -> Vec<Led> {
    let shape = target.shape(mode);
    let leds =
        map::leds(&target.chip, mode, plane).filter(|led| frame.is_none_or(|frame| led.frame == frame));
    leds.filter(|led| shape.is_none_or(|shape| shape.has(led.row, led.col))).collect()
}

fn pick_or_alias<'a>(
    kind: &str,
    name: &str,
    owner: &str,
    known: impl Iterator<Item = (&'a str, &'a Notes)> + Clone,
) -> Result<usize, Failure> {
    pick(kind, name, owner, known.clone().map(|(name, _)| name)).or_else(|failure| {
        let has_alias = |notes: &Notes| notes.aliases.iter().any(|alias| alias.eq_ignore_ascii_case(name));
        let mut matches =
            known.enumerate().filter(|(_, (_, notes))| has_alias(notes)).map(|(index, _)| index);
        matches.next().filter(|_| matches.next().is_none()).ok_or(failure)
    })
}
