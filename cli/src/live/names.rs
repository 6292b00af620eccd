//! Finds registers, groups, planes, fields and LEDs by the names that a user types.

use crate::{
    console::Failure,
    show,
    target::{Target, pick},
};
use regloom_model::{Group, Kind, ModeId, Notes, PlaneId, Register, RegisterId};
use regloom_sim::wire::map::{self, Element, Led};

pub enum Named {
    /// One element, or all of an array.
    Registers(Vec<Element>),
    /// A group that is read together: the elements of its members, once or for each of its repetitions.
    Group(usize, Vec<Vec<Element>>),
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
    let groups: Vec<_> = (0..chip.groups.len()).filter(|id| chip.groups[*id].burst).collect();
    let known = known.chain(groups.iter().map(|id| (&*chip.groups[*id].name, &chip.groups[*id].notes)));
    let is_whole = known.clone().any(|(name, _)| name == text);
    let (base, indices) =
        text.split_at(text.rfind('[').filter(|_| !is_whole).and(text.find('[')).unwrap_or(text.len()));
    let index = pick_or_alias("register or plane", base, &chip.name, known)?;
    let lack = |first: &str, last: &str| match first == last {
        true => Failure::new(format!("`{first}` is not an array")),
        false => Failure::new(format!("there is no `{text}`; the elements are `{first}` to `{last}`")),
    };

    // The elements of a register that the indices pick. `shown` is the name that the user knows it by.
    let elements = |id: RegisterId, shown: &str| {
        let (all, name) = (map::elements(chip, id).collect::<Vec<_>>(), &chip.registers[id].name);
        let start = format!("{name}{indices}");
        let is_meant =
            |element: &&Element| element.name.starts_with(&start) && !indices.ends_with(|c| c != ']');
        let meant: Vec<_> = all.iter().filter(is_meant).cloned().collect();
        let [first, last] = [0, all.len() - 1].map(|end| all[end].name.replacen(name, shown, 1));
        if meant.is_empty() { Err(lack(&first, &last)) } else { Ok(meant) }
    };
    if let Some(&id) = registers.get(index) {
        return elements(id, &chip.registers[id].name).map(Named::Registers);
    }
    if let Some(id) = index.checked_sub(registers.len() + chip.planes.len()).map(|index| groups[index]) {
        let Group { name, members, .. } = &chip.groups[id];
        let members = members.iter().map(|member| elements(*member, name)).collect::<Result<Vec<_>, _>>()?;
        let repetition = |index: usize| members.iter().map(|elements| elements[index].clone()).collect();
        return Ok(Named::Group(id, (0..members[0].len()).map(repetition).collect()));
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
