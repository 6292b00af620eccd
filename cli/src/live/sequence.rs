//! `regloom run`.

use super::{connect, names, say, session::Session};
use crate::{
    console::Failure,
    target::{self, pick},
};
use regloom_model::{Bits, Direction, Setting, Step, Target};

/// Run one of the description's sequences on a live chip
#[derive(clap::Args)]
#[command(group = connect::required(), after_help = "\
`init` leaves the chip as a generated driver's `init` does. `regloom chips` lists the other sequences.

Examples:
  regloom run snled2735 init --device /dev/i2c-1
  regloom run sled1735 check_id --device /dev/spidev0.0
  regloom run sn3218 init --dry-run | regloom decode sn3218 -")]
pub struct Args {
    #[command(flatten)]
    target: target::Options,
    /// The sequence
    sequence: String,
    /// Only print the bytes; no device is touched
    #[arg(long, group = "chip_at")]
    dry_run: bool,
    #[command(flatten)]
    link: connect::Options,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let target = args.target.resolve()?;
    let chip = &target.chip;
    // Every chip has an `init`, even if its description adds no steps to it.
    let mut names: Vec<_> = chip.sequences.iter().map(|sequence| &*sequence.name).collect();
    names.extend(chip.sequence("init").is_none().then_some("init"));
    let name = names[pick("sequence", &args.sequence, &chip.name, names.iter().copied())?];

    let mut session = args.link.open(&target, args.dry_run)?;
    let steps = chip.sequence(name).map_or(&[][..], |sequence| &sequence.steps);
    session.follows_init = name != "init";
    if name == "init" {
        session.shadow.stage_resets(chip, target.mode);
    }
    for step in steps {
        session.step(step)?;
    }
    session.flush(&[])?;
    if args.dry_run { Ok(()) } else { say(format!("ran {name}")) }
}

impl Session<'_> {
    fn step(&mut self, step: &Step) -> Result<(), Failure> {
        let chip = self.chip;
        match step {
            Step::WakeUp => {
                self.nudge()?;
                self.wait(chip.power.as_ref().and_then(|power| power.wake_time).unwrap_or(0))
            }
            Step::Write(setting) => self.write_now(setting, &self.blank(setting.register, setting.address)),
            Step::Modify(setting) => {
                let present = self.present(setting.register, setting.address, &setting.mask)?;
                self.write_now(setting, &present)
            }
            Step::Stage(Setting { register, address, mask, value }) => {
                let value = self.present(*register, *address, mask)?.merged(mask, value);
                self.shadow.stage(chip, *register, *address, &value);
                Ok(())
            }
            Step::Fill { plane, value } => {
                if !self.shadow.has_mode(chip, self.mode) {
                    self.require_mode()?;
                }
                let leds = names::leds(self.target, self.mode, *plane, None);
                self.stage_leds(*plane, &leds.into_iter().map(|led| (led, *value)).collect::<Vec<_>>(), true)
            }
            Step::Flush(targets) => self.flush(targets),
            Step::Read { register, address } => {
                self.get(*register, *address, &self.blank(*register, *address)).map(drop)
            }
            Step::Expect(setting) => self.await_setting(setting, None),
            Step::Poll { until, within } => self.await_setting(until, Some(*within)),
            Step::Wait(micros) => self.wait(*micros),
        }
    }

    fn write_now(&mut self, setting: &Setting, others: &Bits) -> Result<(), Failure> {
        self.put(setting.register, setting.address, &others.merged(&setting.mask, &setting.value))?;
        self.latch(|commits| commits.contains(&Target::Register(setting.register)))
    }

    /// Reads until the register has the setting: once, or for `within` microseconds.
    fn await_setting(&mut self, setting: &Setting, within: Option<u32>) -> Result<(), Failure> {
        let Setting { register: id, address, mask, value: wanted } = setting;
        let assumed = self.blank(*id, *address).merged(mask, wanted);
        let mut left = within.unwrap_or(0);
        let interval = (left / 16).clamp(1, 1000);
        loop {
            let value = self.get(*id, *address, &assumed)?;
            if setting.holds(&value) {
                return Ok(());
            }
            if left == 0 {
                let (chip, register) = (self.chip, &self.chip.registers[*id]);
                let fields = register.fields.iter().filter(|field| !(&field.mask() & mask).is_zero());
                let fields: Vec<_> = fields
                    .map(|field| format!("{}={}", field.name, chip.show_value(field, &field.extract(wanted))))
                    .collect();
                let time = within.map(|within| format!(" within {within} us")).unwrap_or_default();
                let found = self.register_line(*id, &register.name, &value, Direction::Read)?;
                return Err(Failure::new(format!("expected {}{time}, but read {found}", fields.join(" "))));
            }
            self.wait(interval)?;
            left = left.saturating_sub(interval);
        }
    }
}
