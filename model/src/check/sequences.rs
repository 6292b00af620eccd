//! Sequences and the scan: every step must be one that the driver can take.

use super::{Checker, Limit, references::bare};
use crate::{
    description::{
        self as d,
        map::{Map, each},
        read::{At, Either},
        scalars::{Name, Text},
    },
    diagnostic::Span,
    model::{Direction, Field, Notes, RegisterId, Role, Scan, Sequence, Setting, Step, Target},
};
use std::collections::HashSet;

/// The steps checked so far.
#[derive(Default)]
struct Progress {
    steps: Vec<Step>,
    /// The elements whose value is known because a step wrote them.
    written: HashSet<(RegisterId, u32)>,
    /// A step with a mistake was left out, so more may be known than `written` says.
    has_gap: bool,
    is_scan: bool,
}

/// One value for a whole register or a plane, or one for each of some fields.
type Assigned = Either<At<Text>, Map<At<Text>>>;

impl Checker<'_> {
    pub(super) fn sequences(&mut self) {
        for (name, section) in each(&self.file.sequences) {
            let (steps, notes) = match section {
                Either::Short(steps) => (&steps.0, Notes::default()),
                Either::Long(long) => (&long.steps.0, notes!(long)),
            };
            let steps = self.steps(steps, false);
            self.chip.sequences.push(Sequence { name: name.0.clone(), notes, steps });
        }

        let Some(scan) = self.file.leds.as_ref().and_then(|leds| leds.scan.as_ref()) else { return };
        let mut phases = Vec::new();
        for (steps, role, key) in [(&scan.open, Role::Open, "open"), (&scan.short, Role::Short, "short")] {
            let Some(steps) = steps else { continue };
            let steps = self.steps(&steps.0, true);
            phases.extend(self.chip.plane_with(role).map(|plane| (steps, plane)));
            if self.lacks(role) {
                self.report
                    .error(scan.span, format!("the scan has nothing to read for `{key}`"))
                    .help(format!("add `role: {key}` to a plane"));
            }
        }
        if scan.open.is_none() && scan.short.is_none() && self.report.is_complete(scan.span) {
            self.report.error(scan.span, "the scan has no steps").help("add `open` or `short`");
        }
        self.chip.scan = Some(Scan { notes: notes!(scan), phases });
    }

    fn steps(&mut self, steps: &[At<d::Step>], is_scan: bool) -> Vec<Step> {
        let mut progress = Progress { is_scan, ..Progress::default() };
        for (index, step) in steps.iter().enumerate() {
            if self.used.exhausted {
                break;
            }
            match &step.value {
                Either::Long(action) => self.action(action, step.span, &mut progress),
                Either::Short(word) if word.0 != "wake_up" => {
                    self.report
                        .error(step.span, format!("`{}` is not a step", word.0))
                        .help("write `wake_up`, or one of `write:`, `modify:`, `stage:`, `flush:`, `read:`, `expect:`, `poll:` and `wait:`");
                }
                Either::Short(_) if index > 0 || is_scan => {
                    self.report
                        .error(step.span, "`wake_up` can only start a sequence")
                        .help("make it the first step");
                }
                Either::Short(_) if self.lacks_wake_time() => {
                    self.report
                        .error(step.span, "nothing says how long the chip takes to wake")
                        .help("add `wake_time` under `power`");
                }
                Either::Short(_) => progress.steps.push(Step::WakeUp),
            }
        }
        progress.steps
    }

    fn action(&mut self, action: &d::Action, span: Span, progress: &mut Progress) {
        let d::Action { write, modify, stage, flush, read, expect, poll, wait } = action;
        let given = [
            write.is_some(),
            modify.is_some(),
            stage.is_some(),
            flush.is_some(),
            read.is_some(),
            expect.is_some(),
            poll.is_some(),
            wait.is_some(),
        ];
        match given.iter().filter(|given| **given).count() {
            0 if !self.report.is_complete(span) => {}
            1 if progress.is_scan && (stage.is_some() || flush.is_some()) => {
                self.report
                    .error(span, "a scan cannot stage or flush")
                    .help("use `write` or `modify`, which the scan undoes");
            }
            1 => {}
            _ => drop(
                self.report
                    .error(span, "a step must do exactly one thing")
                    .help("start each step with its own `- `"),
            ),
        }

        for (name, values) in each(write) {
            let settings = self.writes(name, values, false, progress).unwrap_or_default();
            progress.steps.extend(settings.into_iter().map(Step::Write));
        }
        for (name, values) in each(modify) {
            let settings = self.writes(name, values, true, progress).unwrap_or_default();
            progress.steps.extend(settings.into_iter().map(Step::Modify));
        }
        for (name, values) in each(stage) {
            self.stage(name, values, progress);
        }
        if let Some(names) = flush {
            if names.0.is_empty() {
                self.report
                    .error(span, "this step flushes nothing")
                    .help("write `flush: all`, or name what to send");
            }
            let is_all = matches!(&names.0[..], [name] if name.0 == "all");
            let targets = if is_all { Vec::new() } else { self.targets(&names.0) };
            progress.steps.push(Step::Flush(targets.into_iter().map(|(target, _)| target).collect()));
        }
        if let Some(name) = read
            && let Some((register, addresses)) = self.elements(name)
            && self.takes_step(register, Some(Direction::Read), name.span).is_some()
            && self.allowed(register, None, Some(Direction::Read), name.span).is_some()
        {
            progress.steps.extend(addresses.into_iter().map(|address| Step::Read { register, address }));
        }
        for (settings, within) in expect
            .iter()
            .map(|expect| (expect, None))
            .chain(poll.iter().map(|poll| (&poll.until, Some(poll.within.0))))
        {
            for setting in self.settings(settings, Some(Direction::Read)) {
                progress.steps.push(match within {
                    Some(within) => Step::Poll { until: setting.value, within },
                    None => Step::Expect(setting.value),
                });
            }
        }
        progress.steps.extend(wait.map(|time| Step::Wait(time.0)));
    }

    fn stage(&mut self, name: &At<Name>, values: &Assigned, progress: &mut Progress) -> Option<()> {
        if let Some(plane) = self.chip.plane(name) {
            let field = bare(&self.chip.planes[plane].field);
            let (Either::Short(text), true) = (values, field.access.writable()) else {
                let (flaw, help) = if field.access.writable() {
                    (
                        "must be given one value, for all of its LEDs",
                        "write `plane: value`; set single LEDs from the program",
                    )
                } else {
                    ("is read-only, so it cannot be staged", "check the name and its `access`")
                };
                self.report
                    .error(name.span, format!("plane `{}` {flaw}", name.0))
                    .also(self.origins.planes[plane].0, "declared here")
                    .help(help);
                return None;
            };
            self.spend(
                Limit::Steps,
                self.target_size(Target::Plane(plane)).saturating_mul(self.chip.parts.len()),
                name.span,
            )?;
            let value = self.value(&field, text)?.to_u128()? as u8;
            progress.steps.push(Step::Fill { plane, value });
            return Some(());
        }
        let settings = self.writes(name, values, true, progress)?;
        let register = &self.chip.registers[settings.first()?.register];
        if !register.is_plain() {
            self.report
                .error(name.span, format!("`{}` cannot be staged", register.name))
                .help("only a register that keeps what is written can wait for a flush; use `write`");
        }
        progress.steps.extend(settings.into_iter().map(Step::Stage));
        Some(())
    }

    /// What a step writes to each element of one register, if the driver knows all that it needs to.
    fn writes(
        &mut self,
        name: &At<Name>,
        values: &Assigned,
        keeps_rest: bool,
        progress: &mut Progress,
    ) -> Option<Vec<Setting>> {
        let Some(settings) = self.setting(name, values, Some(Direction::Write)) else {
            progress.has_gap = true;
            return None;
        };
        let first = settings.first()?;
        let id = first.register;
        let register = &self.chip.registers[id];
        let is_known = register.mask(Field::is_settable).without(&first.mask).is_zero()
            || progress.has_gap
            || !self.report.is_complete(name.span)
            || settings.iter().all(|setting| progress.written.contains(&(id, setting.address)));
        if progress.is_scan && register.shadowed {
            self.tracked(id, "the scan cannot restore it", name.span)?;
        } else if keeps_rest && !(register.shadowed && is_known) {
            self.tracked(id, "its other fields are unknown here", name.span)?;
        }
        progress.written.extend(settings.iter().map(|setting| (id, setting.address)));
        Some(settings.into_iter().map(|setting| setting.value).collect())
    }
}
