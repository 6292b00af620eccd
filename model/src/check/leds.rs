//! LED planes, and each mode's matrix.

use super::{Checker, Limit};
use crate::{
    description::{
        self as d,
        map::each,
        read::{At, items},
        scalars::{Int, Text},
    },
    diagnostic::Span,
    limits,
    model::{Direction, Field, Mode, Notes, Plane, Role, Target, Type},
};

const NARROW_LEVELS: &str =
    "other kinds of brightness are not supported, so describe them as registers, without `leds`";
const OTHER_PLANES: &str = "if they are as the datasheet says, remove `role`";

impl<'a> Checker<'a> {
    pub(super) fn planes(&mut self) {
        let Some(leds) = &self.file.leds else { return };
        if let Some((name, _)) = leds.planes.0.get(limits::PLANES) {
            return self.too_many(
                name.span,
                limits::PLANES,
                "LED planes",
                "describe the others as registers",
            );
        }
        for (name, section) in &leds.planes.0 {
            let Some(plane) = self.plane(name, section) else {
                self.report.drop_name(name);
                self.report.drop_key("planes");
                continue;
            };
            if let Some(other) = plane.role.and_then(|role| self.chip.plane_with(role)) {
                self.report
                    .error(
                        name.span,
                        format!(
                            "planes `{}` and `{}` have the same role",
                            name.0, self.chip.planes[other].field.name
                        ),
                    )
                    .also(self.origins.planes[other].0, "also used here")
                    .help("a role belongs to one plane");
            }
            let registers = self
                .chip
                .registers
                .iter()
                .zip(&self.origins.registers)
                .map(|(register, origin)| (&register.name, origin.name));
            let groups =
                self.chip.groups.iter().zip(&self.origins.groups).map(|(group, span)| (&group.name, *span));
            if !self.origins.targets.contains_key(&***name) {
                self.origins.targets.insert(name, vec![Target::Plane(self.chip.planes.len())]);
            } else if let Some((_, other)) = registers.chain(groups).find(|(other, _)| **other == name.0) {
                self.report
                    .error(name.span, format!("`{}` names both a plane and a register", name.0))
                    .also(other, "the register is here")
                    .help("sequences refer to both by name, so rename one");
            }
            self.chip.planes.push(plane);
            self.origins.planes.push((name.span, section));
        }
        if self.lacks(Role::Brightness) {
            self.report
                .error(leds.span, "no plane sets the brightness")
                .help("add `role: brightness` to the 8-bit plane that does");
        }
        self.chip.shown_frame = leds.shown_frame.as_ref().and_then(|path| self.field_path(path));
    }

    /// Whether no plane has a role, and no reported mistake can be the reason.
    pub(super) fn lacks(&self, role: Role) -> bool {
        self.chip.plane_with(role).is_none() && !self.report.lost(&["leds", "planes", "role"])
    }

    fn plane(&mut self, name: &At<d::scalars::Name>, section: &d::Plane) -> Option<Plane> {
        let width = self.within_or(&section.width, "a plane's width", 1..=8, 8)?;
        let access = self.access(&section.access);
        let bits = (width, section.width.map(|width| width.span));
        let ty = match &section.values {
            Some(values) => self.enum_type(name, values, bits)?,
            None if width == 1 => Type::Bool,
            None => Type::Int { signed: false, range: None, fraction: 0 },
        };
        let is_level = width == 8 && section.values.is_none() && access.writable();
        let needs = match section.role.map(|role| role.value) {
            Some(Role::Brightness) if !is_level => Some(("a writable number of 8 bits", NARROW_LEVELS)),
            Some(Role::Enable | Role::Dimming) if ty != Type::Bool || !access.writable() => {
                Some(("one writable bit", OTHER_PLANES))
            }
            Some(Role::Open | Role::Short) if ty != Type::Bool || access.writable() => {
                Some(("one read-only bit", OTHER_PLANES))
            }
            _ => None,
        };
        if let Some(((needs, help), role)) = needs.zip(section.role) {
            self.report
                .error(role.span, format!("plane `{}` must be {needs} to have this role", name.0))
                .help(format!("check `width`, `access` and `values`; {help}"));
            return None;
        }
        if let Some(direction) = &section.shutdown_only {
            self.direction(direction, access, name);
            if direction.value == Direction::Write {
                self.report
                    .error(direction.span, "a plane must be writable while the chip runs")
                    .help("describe these bytes as registers");
            }
        }
        Some(Plane {
            role: section.role.map(|role| role.value),
            reset: section
                .reset
                .as_ref()
                .map(|reset| self.code(reset, "the reset value", bits).unwrap_or(0) as u8),
            shutdown_only: section.shutdown_only.map(|direction| direction.value),
            slots: self.within_or(
                &section.slots,
                "this plane's number of slots",
                1..=if is_level { 64 } else { 1 },
                1,
            )?,
            frames: 0,
            field: Field {
                name: name.0.clone(),
                notes: notes!(section, alias),
                width,
                access,
                ty,
                ..Field::default()
            },
        })
    }

    /// Builds each mode's matrix. What selects a mode comes later, in [`Self::parts`].
    pub(super) fn modes(&mut self) {
        let modes = each(&self.file.modes);
        if let Some((name, _)) = modes.get(limits::DRIVERS) {
            return self.too_many_drivers(name.span);
        }
        if modes.is_empty() {
            self.mode(None);
        }
        for (name, section) in modes {
            self.mode(Some((name, section)));
        }
        self.chip.planes.iter_mut().for_each(|plane| plane.frames = plane.frames.max(1));
    }

    fn mode(&mut self, mode: Option<(&At<d::scalars::Name>, &'a d::Mode)>) {
        let section = mode.map(|(_, section)| section);
        let mut model = Mode {
            name: mode.map(|(name, _)| name.0.clone()),
            notes: section.map_or(Notes::default(), |section| notes!(section)),
            planes: vec![Vec::new(); self.chip.planes.len()],
            ..Mode::default()
        };
        let mut spans = vec![Vec::new(); self.chip.planes.len()];
        let placed = section.map_or(&[][..], |section| each(&section.planes));
        let strangers: Vec<_> = placed.iter().filter(|(name, _)| self.chip.plane(name).is_none()).collect();
        // With a name that is misspelt or lost, a plane only seems to have no place.
        let is_whole = strangers.iter().all(|(name, _)| self.report.was_dropped(name))
            && mode.map_or(!self.report.lost(&["modes"]), |(name, _)| self.report.is_complete(name.span));
        for (name, _) in strangers {
            self.report.unknown(
                name.span,
                "plane",
                name,
                self.chip.planes.iter().map(|plane| plane.field.name.as_str()),
            );
        }

        if let Some(leds) = &self.file.leds {
            let span = mode.map_or(leds.span, |(name, _)| name.span);
            let rows = self.side(section.and_then(|section| section.rows).or(leds.rows), "rows", span);
            let cols = self.side(section.and_then(|section| section.cols).or(leds.cols), "cols", span);
            if let Some((rows, cols)) =
                rows.zip(cols).filter(|(rows, cols)| self.spend(Limit::Places, rows * cols, span).is_some())
            {
                (model.rows, model.cols) = (rows, cols);
                let pattern = section.and_then(|section| section.name.as_ref()).or(leds.name.as_ref());
                model.led_names = self.led_names(pattern, rows, cols);
                for (id, spans) in spans.iter_mut().enumerate() {
                    let own = placed.iter().find(|(name, _)| name.0 == self.chip.planes[id].field.name);
                    let blocks = own.map_or(items(&self.origins.planes[id].1.at), |(_, blocks)| &blocks.0);
                    let span = own.map_or(self.origins.planes[id].0, |(name, _)| name.span);
                    if blocks.is_empty() && !is_whole {
                        continue;
                    }
                    if let Some(checked) = self.blocks(id, blocks, &model, span) {
                        model.planes[id] = checked;
                        *spans = blocks.iter().map(|block| block.span).collect();
                    }
                }
            }
        }
        self.chip.modes.push(model);
        self.origins.blocks.push(spans);
    }

    fn side(&mut self, side: Option<At<Int>>, key: &str, span: Span) -> Option<usize> {
        if side.is_none() && !self.report.lost(&["modes"]) {
            self.report
                .error(span, format!("the LED matrix has no `{key}`"))
                .help("state it under `leds`, or in each mode");
        }
        self.within(&side?, "the number of rows or columns", 1..=limits::GRID as i128)
    }

    fn led_names(&mut self, stated: Option<&At<Text>>, rows: usize, cols: usize) -> Vec<String> {
        let pattern = stated.map_or("R{row}_C{col}", |pattern| &pattern.0);
        let name = |pattern: &str, row: usize, col: usize| {
            let letters = |n: usize| {
                n.checked_sub(26)
                    .map(|n| n / 26)
                    .into_iter()
                    .chain([n % 26])
                    .map(|n| char::from(b'A' + n as u8))
                    .collect()
            };
            let keys = [("{row}", "{row0}", "{ROW}", row), ("{col}", "{col0}", "{COL}", col)];
            keys.into_iter().fold(pattern.to_owned(), |name, (one, zero, letter, n)| {
                let letters: String = letters(n);
                name.replace(one, &(n + 1).to_string())
                    .replace(zero, &n.to_string())
                    .replace(letter, &letters)
            })
        };
        let is_name = pattern.len() <= limits::NAME && {
            let first = name(pattern, 0, 0);
            first.starts_with(|c: char| c.is_ascii_uppercase())
                && first.chars().all(|c| matches!(c, 'A'..='Z' | '0'..='9' | '_'))
        };
        if let (false, Some(stated)) = (is_name, stated) {
            self.report
                .error(stated.span, "this pattern does not give names of constants")
                .help("start with a capital, and use capitals, digits, `_`, `{row}`, `{col}`, `{row0}`, `{col0}`, `{ROW}` and `{COL}`");
            return self.led_names(None, rows, cols);
        }
        (0..rows * cols).map(|i| name(pattern, i / cols, i % cols)).collect()
    }
}
