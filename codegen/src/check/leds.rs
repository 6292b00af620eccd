//! LED planes, and where each mode puts them.

use super::{Checker, Limit};
use crate::{
    description::{
        self as d,
        read::{At, each, items},
        scalars::{Int, Range, Spot, Text},
    },
    diagnostic::Span,
    limits,
    model::{Block, Direction, Field, Mode, Notes, Packing, Plane, PlaneId, Role, Target, Type},
};

impl<'a> Checker<'a> {
    pub(super) fn planes(&mut self) {
        let Some(leds) = &self.file.leds else { return };
        for (name, section) in &leds.planes.0 {
            let Some(plane) = self.plane(name, section) else {
                self.report.drop_name(name);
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
            if self.origins.targets.insert(name, vec![Target::Plane(self.chip.planes.len())]).is_some() {
                self.report
                    .error(name.span, format!("`{}` names both a plane and a register", name.0))
                    .help("sequences refer to both by name, so rename one");
            }
            self.chip.planes.push(plane);
            self.origins.planes.push((name.span, section));
        }
        if self.chip.plane_with(Role::Brightness).is_none() && !self.report.has_errors() {
            self.report
                .error(leds.span, "no plane sets the brightness")
                .help("add `role: brightness` to the 8-bit plane that does");
        }
        self.chip.shown_frame = leds.shown_frame.as_ref().and_then(|path| self.field_path(path));
    }

    fn plane(&mut self, name: &At<d::scalars::Name>, section: &d::Plane) -> Option<Plane> {
        let width = self.within_or(&section.width, "a plane's width", 1..=8, 8)?;
        let access = self.access(&section.access);
        let ty = match &section.values {
            Some(values) => self.enum_type(name, values, width)?,
            None if width == 1 => Type::Bool,
            None => Type::Int { signed: false, range: None, fraction: 0 },
        };
        let is_level = width == 8 && section.values.is_none() && access.writable();
        let needs = match section.role.map(|role| role.value) {
            Some(Role::Brightness) if !is_level => Some("a writable number of 8 bits"),
            Some(Role::Enable | Role::Dimming) if ty != Type::Bool || !access.writable() => {
                Some("one writable bit")
            }
            Some(Role::Open | Role::Short) if ty != Type::Bool || access.writable() => {
                Some("one read-only bit")
            }
            _ => None,
        };
        if let Some((needs, role)) = needs.zip(section.role) {
            self.report
                .error(role.span, format!("a plane with this role is {needs}"))
                .help("check `width`, `access` and `values`");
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
                .and_then(|reset| self.code(reset, "the reset value", width))
                .map(|reset| reset as u8),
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
            self.too_many_drivers(name.span);
        }
        if modes.is_empty() {
            self.mode(None);
        }
        for (name, section) in modes.iter().take(limits::DRIVERS) {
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
        for (name, _) in placed.iter().filter(|(name, _)| self.chip.plane(name).is_none()) {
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
        if side.is_none() && !self.report.has_errors() {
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

    /// A plane's blocks in one mode, if they cover each LED once.
    fn blocks(
        &mut self,
        id: PlaneId,
        sections: &[At<d::Block>],
        mode: &Mode,
        span: Span,
    ) -> Option<Vec<Block>> {
        let blocks: Vec<_> = sections.iter().map(|section| self.block(id, section, mode)).collect();
        let blocks: Vec<_> = blocks.into_iter().collect::<Option<_>>()?;
        let name = &self.chip.planes[id].field.name;
        let mut owners = vec![None; mode.rows * mode.cols];
        for (block, section) in blocks.iter().zip(sections) {
            for led in
                block.rows.clone().flat_map(|row| block.cols.clone().map(move |col| row * mode.cols + col))
            {
                if let Some(first) = owners[led].replace(section.span) {
                    self.report
                        .error(section.span, format!("plane `{name}` places {} twice", mode.led_names[led]))
                        .also(first, "first placed here")
                        .help("give each block its `rows` or `cols`");
                    return None;
                }
            }
        }
        if let Some(led) = owners.iter().position(Option::is_none) {
            let within = mode.name.as_ref().map_or(String::new(), |mode| format!(" in mode `{mode}`"));
            if !self.report.was_dropped(name) {
                self.report
                    .error(span, format!("plane `{name}` does not place {}{within}", mode.led_names[led]))
                    .help("the blocks under `at`, or under a mode's `planes`, must cover the matrix");
            }
            return None;
        }
        Some(blocks)
    }

    fn block(&mut self, id: PlaneId, section: &At<d::Block>, mode: &Mode) -> Option<Block> {
        let (name, width) = (self.chip.planes[id].field.name.clone(), self.chip.planes[id].field.width as u8);
        let (page, frames) = self.block_page(section)?;
        let known = &mut self.chip.planes[id].frames;
        if *known != 0 && *known != frames {
            self.report
                .error(section.span, format!("the pages of plane `{name}` differ in `count`"))
                .help("every block needs the same frames");
            return None;
        }
        *known = frames;

        let rows = self.lines(section.rows, mode.rows, "rows")?;
        let cols = self.lines(section.cols, mode.cols, "columns")?;
        let cells = section.cells.as_ref().map_or(Some(vec![(0, 0)]), |cells| self.spots(&cells.0))?;
        if cells.is_empty() || !cells.len().is_multiple_of(self.chip.planes[id].slots) {
            self.report
                .error(section.span, format!("the cells of plane `{name}` do not fill its slots evenly"))
                .help("check `cells` and `slots`");
            return None;
        }
        self.spend(
            Limit::Places,
            (rows.len() * cols.len() * frames).saturating_mul(cells.len()),
            section.span,
        )?;
        if section.address.is_none() && section.table.is_none() {
            self.report
                .error(section.span, "the key `address` is missing")
                .help("add `address:` or `table:` here");
            return None;
        }
        let packing = self.packing(section, width, (rows.len(), cols.len()), &cells)?;
        let block = Block {
            page,
            address: self.within_or(&section.address, "an address", 0..=u32::MAX.into(), 0)?,
            rows,
            cols,
            packing,
            cells,
        };

        let span = section.address.map_or(section.span, |address| address.span);
        for (row, col) in block.rows.clone().flat_map(|row| block.cols.clone().map(move |col| (row, col))) {
            for (address, bit) in block.cells(row, col) {
                self.address(address.into(), page, &name, span)?;
                if bit + width > 8 {
                    self.report
                        .error(
                            section.span,
                            format!(
                                "plane `{name}` puts {} past the end of its byte",
                                mode.led_name(row, col)
                            ),
                        )
                        .help("check `width`, `bit`, `bit_stride` and `per_byte`");
                    return None;
                }
            }
        }
        Some(block)
    }

    /// A block's page number and its number of frames.
    fn block_page(&mut self, section: &At<d::Block>) -> Option<(Option<u8>, usize)> {
        let Some(name) = &section.page else {
            if self.chip.pages.is_empty() && self.header_page_mask() == 0 {
                return Some((None, 1));
            }
            self.report
                .error(section.span, "the key `page` is missing")
                .help("on a chip with pages, a plane names its page");
            return None;
        };
        let page = self.chip.pages.iter().find(|page| page.name == name.0);
        if page.is_none() && !self.report.was_dropped("pages") {
            self.report.unknown(
                name.span,
                "page",
                name,
                self.chip.pages.iter().map(|page| page.name.as_str()),
            );
        }
        page.map(|page| (Some(page.number), page.count))
    }

    fn lines(&mut self, range: Option<At<Range>>, all: usize, what: &str) -> Option<std::ops::Range<usize>> {
        let Some(At { value: Range(first, last), span }) = range else { return Some(0..all) };
        if first < 1 || last > all as i128 {
            self.report
                .error(span, format!("these {what} lie outside the matrix"))
                .help(format!("{what} count from 1 to {all}"));
            return None;
        }
        Some(first as usize - 1..last as usize)
    }

    fn spots(&mut self, spots: &[At<Spot>]) -> Option<Vec<(u32, u8)>> {
        let spot = |At { value: Spot(address, bit), span }: &At<Spot>| {
            let at = |value: &i128| At { value: Int(*value), span: *span };
            Some((
                self.within(&at(address), "an address", 0..=u32::MAX.into())?,
                self.within(&at(bit), "a bit of a byte", 0..=7)?,
            ))
        };
        spots.iter().map(spot).collect()
    }

    fn packing(
        &mut self,
        section: &d::Block,
        width: u8,
        (rows, cols): (usize, usize),
        cells: &[(u32, u8)],
    ) -> Option<Packing> {
        if let Some(table) = &section.table {
            if let Some(key) = section
                .bit
                .or(section.bit_stride)
                .or(section.per_byte)
                .or(section.stride)
                .or(section.row_stride)
            {
                self.report
                    .error(key.span, "a block with a table has no bits or strides")
                    .also(table.span, "the table is here")
                    .help("remove one of them");
                return None;
            }
            if table.0.len() != rows || table.0.iter().any(|row| row.0.len() != cols) {
                self.report
                    .error(table.span, format!("the table is not {rows} rows of {cols} LEDs"))
                    .help("give a list for each row of the block");
                return None;
            }
            let rows: Option<Vec<_>> = table.0.iter().map(|row| self.spots(&row.0)).collect();
            return Some(Packing::Table(rows?.concat()));
        }
        let bit: u8 = self.within_or(&section.bit, "a bit of a byte", 0..=7, 0)?;
        let bit_stride: u8 = self.within_or(&section.bit_stride, "a bit stride", 1..=8, width)?;
        let reach = bit + width + cells.iter().map(|cell| cell.1).max().unwrap_or(0);
        Some(Packing::Regular {
            bit,
            bit_stride,
            per_byte: self.within_or(
                &section.per_byte,
                "the number of LEDs in a byte",
                1..=8,
                8_u8.saturating_sub(reach) / bit_stride + 1,
            )?,
            stride: self.within_or(&section.stride, "a stride", 1..=0xFFFF, 1)?,
            row_stride: section
                .row_stride
                .as_ref()
                .map_or(Some(None), |stride| self.within(stride, "a stride", 1..=0xFFFF).map(Some))?,
        })
    }
}
