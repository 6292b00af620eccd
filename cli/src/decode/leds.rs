//! What reading or writing a byte of an LED plane means.

use super::{
    device::Device,
    meaning::{Cells, Item, Kind},
    memory::Byte,
};
use crate::show::Value;
use regloom_model::{Bits, Direction, Role, Target};
use regloom_sim::wire::map::{Led, Place};

impl Device<'_> {
    pub fn leds(&mut self, direction: Direction, place: Place, cells: &[(Led, u8)], byte: u8) {
        let (chip, mode) = (self.chip, self.mode);
        // Planes that share a byte have the same access.
        let (first, plane) = (cells[0].0.plane, &chip.planes[cells[0].0.plane]);
        let used = cells.iter().fold(0, |used, (led, bit)| used | led.mask(chip, *bit));
        let works = self.works_now(plane.shutdown_only, direction, &plane.field.name);
        if direction == Direction::Write {
            let mut targets = cells.iter().map(|(led, _)| Target::Plane(led.plane));
            let target = targets.find(|target| self.is_latched(*target)).unwrap_or(Target::Plane(first));
            self.store(target, &[((place, 0), Byte::new(byte, used))], false);
            if byte & !used != 0 && !self.mode_is_assumed {
                let message =
                    format!("bits 0x{:02X} of {} are reserved", !used, self.describe(place.address));
                self.meaning.find(Kind::Reserved, message);
            }
        } else if works == Some(true) && plane.field.access.writable() {
            self.learn((place, 0), Byte::new(byte, used), Target::Plane(first), &plane.field.name);
        }

        if !matches!(self.meaning.items.last(), Some(Item::Leds { direction: last, .. }) if *last == direction)
        {
            self.meaning.items.push(Item::Leds { direction, leds: Default::default() });
        }
        for &(led, bit) in cells {
            let (plane, name) = (&chip.planes[led.plane], led.name(chip, mode));
            let value = (byte & led.mask(chip, bit)) >> bit;
            let code = Bits::from(u128::from(value));
            if direction == Direction::Write && !self.mode_is_assumed {
                if !chip.allows(&plane.field, &code) {
                    self.meaning.find(Kind::Value, format!("{value} is not a value of {}", plane.field.name));
                }
                if self.target.shape(mode).is_none_or(|shape| shape.has(led.row, led.col)) {
                    self.watch(led, value);
                } else if value != 0 && plane.role == Some(Role::Brightness) {
                    self.meaning.find(Kind::Reserved, format!("{} has no LED {name}", self.target.part.name));
                }
            } else if direction == Direction::Write {
                self.watch_shutdown(led, value);
            }
            let value = Value::new(chip, mode, &plane.field, &code, &|at| self.memory.field(chip, at));
            if let Some(Item::Leds { leds, .. }) = self.meaning.items.last_mut() {
                let new = || Cells { name, values: Vec::new(), total: led.cells(chip, mode).len() };
                leds.entry(led).or_insert_with(new).values.push(value);
            }
        }
    }
}
