//! Pages, and that each bus can select them.

use super::Checker;
use crate::{
    description::{map::each, read::At},
    diagnostic::Span,
    model::{Page, Paging},
};

impl Checker<'_> {
    pub(super) fn pages(&mut self) {
        let file = self.file;
        self.chip.paging = file.paging.as_ref().and_then(|paging| {
            let select = self.address(paging.select.0, None, "select", paging.select.span)?;
            let unlock = paging.unlock.as_ref().and_then(|unlock| {
                let address = self.address(unlock.address.0, None, "unlock", unlock.address.span);
                address.zip(self.within(&unlock.value, "an unlock key", 0..=0xFF))
            });
            Some(Paging { select, unlock })
        });

        let header = self.header_page_mask();
        let highest = if header == 0 { 0xFF } else { i128::from(header >> header.trailing_zeros()) };
        let mut owners: [Option<(&str, Span)>; 256] = [None; 256];
        for (name, page) in each(&file.pages) {
            let number = page.number.0.and_then(|at| {
                Some((self.within::<u8>(&at, "this chip's page number", 0..=highest)?, at.span))
            });
            let Some((number, place)) = number else {
                self.report.drop_name(name);
                continue;
            };
            let count = self
                .within_or(&page.count, "the number of frames", 1..=highest + 1 - i128::from(number), 1)
                .unwrap_or(1);
            let numbers = &mut owners[usize::from(number)..][..count];
            if let Some((other, span)) = numbers.iter().flatten().next() {
                self.report
                    .error(place, format!("pages `{}` and `{other}` have the same number", name.0))
                    .also(*span, "also used here")
                    .help("each page needs a number of its own");
                self.report.drop_name(name);
                continue;
            }
            numbers.fill(Some((name, place)));
            if let (2.., Some((register, _))) = (count, each(&page.registers).first()) {
                self.report
                    .error(register.span, "a page with `count` holds only LED planes")
                    .help("give each page that has registers an entry of its own");
            }
            if let Some(size) = &page.size
                && let Some(value) = self.within(size, "a page's size", 1..=1 << 32)
            {
                self.origins.page_sizes.insert(number, At { value, span: size.span });
            }
            self.chip.pages.push(Page { name: name.0.clone(), notes: notes!(page, alias), number, count });
        }

        let needs_select = header == 0 || self.chip.i2c.is_some();
        match (each(&file.pages).first(), &file.paging) {
            (Some((name, _)), None) if needs_select && !self.report.lost(&["paging", "buses", "spi"]) => {
                self.report
                    .error(name.span, "the chip has pages, but nothing selects them")
                    .help("add `paging: { select: ADDRESS }` at the top");
            }
            (None, Some(paging)) if !self.report.lost(&["pages"]) => {
                self.report
                    .error(paging.span, "the chip has `paging`, but no pages")
                    .help("add `pages`, or remove `paging`");
            }
            _ => {}
        }
    }

    /// The bits of the SPI header that carry the page; 0 if there are none.
    pub(super) fn header_page_mask(&self) -> u8 {
        self.chip.spi.as_ref().and_then(|spi| spi.header).map_or(0, |header| header.page_mask)
    }
}
