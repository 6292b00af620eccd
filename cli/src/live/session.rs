//! Reads and writes at a place: framing, page selects and bursts.

use super::{link::Link, shadow::Shadow};
use crate::{
    console::Failure,
    map::{Place, Slot},
    target::Target,
    transfer::Bus,
};
use regloom_model::{Chip, Direction, Increment, ModeId, Paging};

/// Adapters limit the length of a transfer. This is modest, and still holds the widest register.
const BURST: usize = 128;

pub struct Session<'a> {
    pub target: &'a Target,
    pub chip: &'a Chip,
    pub mode: ModeId,
    /// Transfers are only printed, and a read gives what its buffer held before.
    pub is_dry: bool,
    pub shadow: Shadow,
    /// What cannot be read is taken to be as `init` leaves it, rather than as a reset does.
    pub follows_init: bool,
    /// The most data in one transfer. One address's data always goes whole.
    burst: usize,
    bus: Bus,
    link: Box<dyn Link>,
    /// Unknown at first, since anything may have talked to the chip before.
    page: Option<u8>,
}

impl<'a> Session<'a> {
    pub fn new(
        target: &'a Target,
        bus: Bus,
        link: Box<dyn Link>,
        is_dry: bool,
        limit: Option<usize>,
    ) -> Self {
        let dummies = target.chip.spi.as_ref().filter(|_| bus == Bus::Spi).map_or(0, |spi| spi.dummy_bytes);
        let header = bus.overhead(&target.chip) - usize::from(bus == Bus::I2c) + dummies;
        Self {
            target,
            chip: &target.chip,
            mode: target.mode,
            is_dry,
            shadow: Shadow::default(),
            follows_init: false,
            burst: limit.map_or(BURST, |limit| limit.saturating_sub(header).max(1)),
            bus,
            link,
            page: None,
        }
    }

    pub fn wait(&mut self, micros: u32) -> Result<(), Failure> {
        self.link.wait(micros)
    }

    pub fn forget_page(&mut self) {
        self.page = None;
    }

    /// A write to one address, as for a FIFO or a command, then a read of `response` unless that is empty.
    pub fn send(&mut self, place: Place, data: &[u8], response: &mut [u8]) -> Result<(), Failure> {
        self.transfer(place, Direction::Write, false, data, response)
    }

    /// A read that stays on one address.
    pub fn receive(&mut self, place: Place, bytes: &mut [u8]) -> Result<(), Failure> {
        self.transfer(place, Direction::Read, false, &[], bytes)
    }

    /// Writes slots that are in the order of the wire, in as few transfers as they allow.
    pub fn write(&mut self, slots: &[Slot], bytes: &[u8]) -> Result<(), Failure> {
        for run in self.runs(slots) {
            let place = slots[run.start].0;
            self.transfer(place, Direction::Write, slots[run.end - 1].0 != place, &bytes[run], &mut [])?;
        }
        Ok(())
    }

    pub fn read(&mut self, slots: &[Slot], bytes: &mut [u8]) -> Result<(), Failure> {
        for run in self.runs(slots) {
            let place = slots[run.start].0;
            self.transfer(place, Direction::Read, slots[run.end - 1].0 != place, &[], &mut bytes[run])?;
        }
        Ok(())
    }

    /// Sends a transfer that does no harm on any page, and that a sleeping chip may lose.
    pub fn nudge(&mut self) -> Result<(), Failure> {
        let Some(running) = self.chip.power.as_ref().map(|power| &power.running) else { return Ok(()) };
        let page = self.chip.registers[running.register].page;
        let (address, data) = match self.paging() {
            Some(Paging { unlock: Some((address, key)), .. }) => (address, vec![key]),
            Some(paging) => {
                (paging.select, Vec::from_iter(page.or(self.chip.pages.first().map(|page| page.number))))
            }
            None => (running.address, Vec::new()),
        };
        self.page = None;
        match self
            .link
            .transfer(&self.frame(Place { page, address }, Direction::Write, false, &data), &mut [])
        {
            Err(Failure::ClosedPipe) => Err(Failure::ClosedPipe),
            _ => Ok(()),
        }
    }

    /// The register bit that switches auto-increment on, if there is one.
    pub fn increment_switch(&self) -> Option<&'a regloom_model::Setting> {
        if let Increment::When(setting) = self.bus.increment(self.chip) { Some(setting) } else { None }
    }

    fn runs(&self, slots: &[Slot]) -> Vec<std::ops::Range<usize>> {
        let can_burst = match self.bus.increment(self.chip) {
            Increment::Never => false,
            Increment::Always | Increment::Flag(_) => true,
            // A write to the switch's own register could end it halfway.
            Increment::When(setting) => {
                self.shadow.holds(self.chip, setting) == Some(true)
                    && slots.iter().all(|slot| slot.0.address != setting.address)
            }
        };
        let size = |first: usize| slots[first..].iter().take_while(|slot| slot.0 == slots[first].0).count();
        let mut runs: Vec<std::ops::Range<usize>> = Vec::new();
        for (i, (place, byte)) in slots.iter().enumerate() {
            let follows =
                |last: Place| last.page == place.page && last.address.checked_add(1) == Some(place.address);
            match runs.last_mut() {
                Some(run) if *byte > 0 => run.end += 1,
                Some(run) if can_burst && follows(slots[i - 1].0) && run.len() + size(i) <= self.burst => {
                    run.end += 1
                }
                _ => runs.push(i..i + 1),
            }
        }
        runs
    }

    fn paging(&self) -> Option<Paging> {
        self.chip.paging.filter(|_| self.bus.page_mask(self.chip) == 0)
    }

    fn transfer(
        &mut self,
        place: Place,
        direction: Direction,
        steps: bool,
        data: &[u8],
        reply: &mut [u8],
    ) -> Result<(), Failure> {
        if let Some((paging, page)) = self.paging().zip(place.page).filter(|_| self.page != place.page) {
            for (address, byte) in paging.unlock.into_iter().chain([(paging.select, page)]) {
                let frame = self.frame(Place { page: None, address }, Direction::Write, false, &[byte]);
                self.link.transfer(&frame, &mut [])?;
            }
            self.page = place.page;
        }
        self.link.transfer(&self.frame(place, direction, steps, data), reply)
    }

    /// All that the host sends, as one buffer. `steps` says that it runs on to further addresses.
    fn frame(&self, place: Place, direction: Direction, steps: bool, data: &[u8]) -> Vec<u8> {
        let chip = self.chip;
        let spi = chip.spi.as_ref().filter(|_| self.bus == Bus::Spi);
        let header = spi.and_then(|spi| spi.header).map(|header| {
            let page = place.page.or(chip.pages.first().map(|page| page.number)).unwrap_or(0);
            header.pattern
                | page.checked_shl(header.page_mask.trailing_zeros()).unwrap_or(0) & header.page_mask
        });
        let mut frame = Vec::from_iter(header);
        frame.extend(&place.address.to_be_bytes()[4 - chip.address_bytes..]);
        frame.extend(data);
        if let (Increment::Flag(flag), true) = (self.bus.increment(chip), steps) {
            frame[0] |= flag;
        }
        match spi {
            Some(spi) if direction == Direction::Write => frame[0] |= spi.write_mask,
            Some(spi) => {
                frame[0] |= spi.read_mask;
                frame.resize(frame.len() + spi.dummy_bytes, 0);
            }
            None => {}
        }
        frame
    }
}
