//! Writes that never took effect. Only the end of a capture shows these, since a driver may well
//! write a level first and enable the LED, start the chip or write the latch later.

use super::{
    device::Device,
    meaning::{Finding, Kind},
};
use crate::show;
use regloom_model::{Role, Target};
use regloom_sim::wire::map::{self, Led};

/// The planes that take an LED's level out of play while they are 0, and what that does to it.
const GATES: [(Role, &str); 3] =
    [(Role::Enable, "disabled"), (Role::Current, "without current"), (Role::Dimming, "fully on")];

fn is_on(cells: &[Option<u8>]) -> bool {
    cells.iter().any(|cell| cell.is_some_and(|value| value != 0))
}

impl Device<'_> {
    /// Notes a write to one of an LED's cells.
    pub fn watch(&mut self, led: Led, value: u8) {
        let chip = self.chip;
        self.watch_shutdown(led, value);
        if value == 0 {
            return;
        }
        if chip.planes[led.plane].role != Some(Role::Brightness) {
            self.dark.gated.remove(&led);
            return;
        }
        for plane in GATES.iter().filter_map(|(role, _)| chip.plane_with(*role)) {
            let gate = Led { plane, frame: led.frame.min(chip.planes[plane].frames - 1), ..led };
            if !self.dark.gated.contains_key(&gate) && !is_on(&self.memory.led(chip, self.mode, gate)) {
                self.dark.gated.insert(gate, self.line);
            }
        }
    }

    /// The part of [`Self::watch`] that holds whichever LED this is.
    pub fn watch_shutdown(&mut self, led: Led, value: u8) {
        let is_level = value != 0 && self.chip.planes[led.plane].role == Some(Role::Brightness);
        if is_level && self.dark.stopped.is_none() && self.is_running() == Some(false) {
            self.dark.stopped = Some(self.line);
        }
    }

    pub fn late_findings(&self) -> Vec<Finding> {
        let mut findings = self.unlatched();
        let (chip, mode) = (self.chip, self.mode);
        let Some(brightness) = chip.plane_with(Role::Brightness) else { return findings };
        let has_level = |led: Led| is_on(&self.memory.led(chip, mode, led));

        for (role, result) in GATES {
            let Some(plane) = chip.plane_with(role) else { continue };
            let is_shut = |gate: Led| {
                let cells = self.memory.led(chip, mode, gate);
                !cells.is_empty() && cells.iter().all(|cell| *cell == Some(0))
            };
            let level = |gate: Led| Led {
                plane: brightness,
                frame: gate.frame.min(chip.planes[brightness].frames - 1),
                ..gate
            };
            let gated = self.dark.gated.iter().filter(|(gate, _)| gate.plane == plane);
            let shut: Vec<_> =
                gated.filter(|(gate, _)| is_shut(**gate) && has_level(level(**gate))).collect();
            if let Some(line) = shut.iter().map(|(_, line)| **line).min() {
                let names: Vec<_> = shut.iter().map(|(gate, _)| gate.name(chip, mode)).collect();
                let (names, plane) = (show::some_of(&names), &chip.planes[plane].field.name);
                let message = format!("{names} got a level (line {line}), but stayed {result}: {plane} is 0");
                findings.push(Finding { kind: Kind::Disabled, message });
            }
        }
        if let Some(line) = self.dark.stopped.filter(|_| map::leds(chip, mode, brightness).any(has_level)) {
            let message = format!("LEDs got a level (line {line}), but the chip was left in shutdown");
            findings.push(Finding { kind: Kind::Shutdown, message });
        }
        findings
    }

    fn unlatched(&self) -> Vec<Finding> {
        let chip = self.chip;
        let finding = |latch: &regloom_model::Register| {
            let held: Vec<_> =
                self.memory.unlatched().filter(|held| latch.commits.contains(&held.target)).collect();
            let line = held.iter().map(|held| held.line).min()?;
            let targets =
                latch.commits.iter().filter(|target| held.iter().any(|held| held.target == **target));
            let names = targets.map(|target| match *target {
                Target::Register(id) => &*chip.registers[id].name,
                Target::Plane(id) => &*chip.planes[id].field.name,
            });
            let names = show::some_of(&names.collect::<Vec<_>>());
            let message = format!(
                "values for {names} (line {line}) were never latched: no write to {} follows",
                latch.name
            );
            Some(Finding { kind: Kind::Unlatched, message })
        };
        chip.registers.iter().filter(|register| !register.commits.is_empty()).filter_map(finding).collect()
    }
}
