//! What selects each mode, and what each part has.

use super::Checker;
use crate::{
    description::{
        self as d,
        map::each,
        read::At,
        scalars::{Name, Size},
    },
    diagnostic::Span,
    limits,
    model::{Bits, Direction, ModeId, Notes, Part, Setting, Shape},
};

impl Checker<'_> {
    pub(super) fn parts(&mut self) {
        self.mode_selects();
        let everything = Part {
            name: self.chip.name.clone(),
            notes: Notes::default(),
            i2c: self.chip.i2c.is_some(),
            spi: self.chip.spi.is_some(),
            shapes: (0..self.chip.modes.len()).map(|mode| self.shape(mode, None)).collect(),
        };
        let mut drivers = 0;
        for (name, section) in each(&self.file.parts) {
            self.type_name(name);
            let part = self.part(name, section, everything.clone());
            drivers += part.shapes.len().max(1);
            if drivers > limits::DRIVERS {
                self.too_many_drivers(name.span);
                break;
            }
            self.chip.parts.push(part);
        }
        if self.chip.parts.is_empty() {
            self.chip.parts.push(everything);
        }
    }

    pub(super) fn too_many_drivers(&mut self, span: Span) {
        self.too_many(
            span,
            limits::DRIVERS,
            "drivers, one for each part in each mode",
            "split the family over several files",
        );
    }

    fn mode_selects(&mut self) {
        let modes = each(&self.file.modes);
        let mut earlier: Vec<(&At<Name>, Vec<Setting>)> = Vec::new();
        for ((name, section), id) in modes.iter().zip(0..self.chip.modes.len()) {
            let Some(settings) = self.whole_settings(&section.select, Some(Direction::Write)) else {
                continue;
            };
            let mut select = Vec::new();
            for elements in settings.chunk_by(|a, b| a.register == b.register) {
                let setting = &elements[0];
                let register = &self.chip.registers[setting.register];
                if register.shadowed && !(register.is_plain() && register.repeats.is_empty()) {
                    self.report
                        .error(setting.span, format!("`{}` cannot select a mode", register.name))
                        .help("use one register that keeps what is written to it");
                } else if self.tracked(setting.register, "it cannot select a mode", setting.span).is_some() {
                    select.push(setting.value.clone());
                }
            }
            if select.len() < settings.len() {
                continue;
            }
            select.sort_by_key(|setting| setting.register);

            let bits = |select: &[Setting]| {
                select
                    .iter()
                    .map(|setting| (setting.register, setting.mask.clone()))
                    .collect::<Vec<(_, Bits)>>()
            };
            let twin = earlier
                .iter()
                .find(|(_, other)| *other == select)
                .map(|(other, _)| (other, "the same values"));
            let odd = earlier
                .first()
                .filter(|(_, first)| bits(first) != bits(&select))
                .map(|(other, _)| (other, "different fields"));
            if let Some((other, flaw)) = twin.or(odd) {
                self.report
                    .error(
                        section.select.span,
                        format!("modes `{}` and `{}` are selected by {flaw}", name.0, other.0),
                    )
                    .also(other.span, "the other mode")
                    .help("every mode gives its own values to the same fields");
            }
            self.chip.modes[id].select = select.clone();
            earlier.push((name, select));
        }
        for setting in earlier.iter().flat_map(|(_, select)| select) {
            for field in &mut self.chip.registers[setting.register].fields {
                field.selects_mode |= !field.is_fixed() && !(&field.mask() & &setting.mask).is_zero();
            }
        }
    }

    fn part(&mut self, name: &At<Name>, section: &d::Part, everything: Part) -> Part {
        let mut part = Part { name: name.0.clone(), notes: notes!(section), ..everything };
        if let Some(buses) = &section.buses {
            let known: Vec<_> = [("i2c", part.i2c), ("spi", part.spi)]
                .into_iter()
                .filter(|bus| bus.1)
                .map(|bus| bus.0)
                .collect();
            for bus in &buses.0 {
                if !known.iter().any(|known| known.eq_ignore_ascii_case(bus))
                    && !self.report.lost(&["buses", "i2c", "spi"])
                {
                    self.report.unknown(bus.span, "bus", bus, known.iter().copied());
                }
            }
            let has = |name: &str| buses.0.iter().any(|bus| bus.eq_ignore_ascii_case(name));
            (part.i2c, part.spi) = (part.i2c && has("i2c"), part.spi && has("spi"));
            if buses.0.is_empty() {
                self.report
                    .error(buses.span, format!("part `{}` has no bus", name.0))
                    .help("name one, or leave `buses` out");
            }
        }
        match (&section.leds, &section.modes) {
            (Some(leds), Some(modes)) => {
                self.report
                    .error(leds.span, "a part has `leds` or `modes`, not both")
                    .also(modes.span, "`modes` is here")
                    .help("give the LEDs under each mode");
            }
            (Some(leds), None) => {
                part.shapes = (0..self.chip.modes.len())
                    .map(|mode| self.shape(mode, Some((&leds.0, leds.span))))
                    .collect()
            }
            (None, Some(modes)) => {
                part.shapes.clear();
                for (mode, areas) in &modes.0 {
                    let known = self.chip.modes.iter().map(|mode| mode.name.as_deref());
                    match known.clone().position(|known| known == Some(&mode.0)) {
                        Some(id) => part.shapes.push(self.shape(id, Some((&areas.0, mode.span)))),
                        None => self.report.unknown(mode.span, "mode", mode, known.flatten()),
                    }
                }
                if modes.0.is_empty() && self.report.is_complete(modes.span) {
                    self.report
                        .error(modes.span, format!("part `{}` has no mode", name.0))
                        .help("name one, or leave `modes` out");
                }
            }
            (None, None) => {}
        }
        part
    }

    fn shape(&mut self, mode: ModeId, stated: Option<(&[At<Size>], Span)>) -> Shape {
        let (rows, cols) = (self.chip.modes[mode].rows, self.chip.modes[mode].cols);
        let whole = if rows == 0 { Vec::new() } else { vec![(rows, cols)] };
        let Some((sizes, span)) = stated else { return Shape { mode, areas: whole } };
        if (sizes.is_empty() && rows > 0) || sizes.len() > limits::GRID {
            self.report.error(span, "a part needs between 1 and 255 areas of LEDs").help("write `ROWSxCOLS`");
        }
        let mut areas = Vec::new();
        for size in sizes.iter().take(limits::GRID) {
            let area = (usize::from(size.0), usize::from(size.1));
            if area.0 <= rows && area.1 <= cols {
                areas.push(area);
            } else if rows > 0 || (self.file.leds.is_none() && !self.report.lost(&["leds"])) {
                self.report
                    .error(
                        size.span,
                        format!("{}x{} does not fit in the chip's {rows}x{cols} LEDs", area.0, area.1),
                    )
                    .help("write rows first, then columns");
            }
        }
        Shape { mode, areas }
    }
}
