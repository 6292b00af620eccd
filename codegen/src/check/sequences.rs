//! Sequences and the scan: every step must be one that the driver can take.

use super::{Checker, Limit};
use crate::{
    description::{
        self as d,
        read::{At, Either, each},
    },
    diagnostic::Span,
    model::{Direction, Field, Kind, Notes, RegisterId, Role, Scan, Sequence, Setting, Step, Target},
};
use std::collections::HashSet;

/// The steps checked so far.
#[derive(Default)]
struct Progress {
    steps: Vec<Step>,
    /// The elements whose value is known because a step wrote them.
    written: HashSet<(RegisterId, u32)>,
    is_scan: bool,
}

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
            match (steps, self.chip.plane_with(role)) {
                (Some(steps), Some(plane)) => phases.push((self.steps(&steps.0, true), plane)),
                (Some(_), None) if !self.report.has_errors() => {
                    self.report
                        .error(scan.span, format!("the scan has nothing to read for `{key}`"))
                        .help(format!("add `role: {key}` to a plane"));
                }
                _ => {}
            }
        }
        if phases.is_empty() && !self.report.has_errors() {
            self.report.error(scan.span, "the scan has no steps").help("add `open` or `short`");
        }
        self.chip.scan = Some(Scan { notes: notes!(scan), phases });
    }

    fn steps(&mut self, steps: &[At<d::Step>], is_scan: bool) -> Vec<Step> {
        let mut progress = Progress { is_scan, ..Progress::default() };
        for (index, step) in steps.iter().enumerate() {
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
                Either::Short(_)
                    if self.file.power.as_ref().is_none_or(|power| power.wake_time.is_none()) =>
                {
                    if !self.report.has_errors() {
                        self.report
                            .error(step.span, "nothing says how long the chip takes to wake")
                            .help("add `wake_time` under `power`");
                    }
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
            0 if self.report.has_errors() => {}
            1 if progress.is_scan && (stage.is_some() || flush.is_some()) => {
                self.report
                    .error(span, "a scan cannot stage or flush")
                    .help("use `write` or `modify`, which the scan undoes");
            }
            1 => {}
            _ => drop(
                self.report
                    .error(span, "a step does exactly one thing")
                    .help("start each step with its own `- `"),
            ),
        }

        for setting in
            write.iter().flat_map(|write| self.settings(write, Some(Direction::Write))).collect::<Vec<_>>()
        {
            if self.can_write(&setting, false, progress).is_some() {
                progress.written.insert((setting.register, setting.address));
                progress.steps.push(Step::Write(setting.value));
            }
        }
        for setting in
            modify.iter().flat_map(|modify| self.settings(modify, Some(Direction::Write))).collect::<Vec<_>>()
        {
            if self.can_write(&setting, true, progress).is_some() {
                progress.steps.push(Step::Modify(setting.value));
            }
        }
        for (name, values) in each(stage) {
            self.stage(name, values, progress);
        }
        if let Some(names) = flush {
            let is_all = matches!(&names.0[..], [name] if name.0 == "all");
            let targets = if is_all { Vec::new() } else { self.targets(&names.0) };
            progress.steps.push(Step::Flush(targets.into_iter().map(|(target, _)| target).collect()));
        }
        if let Some(name) = read
            && let Some((register, addresses)) = self.elements(name)
            && self
                .allowed(register, None, Some(Direction::Read), name.span)
                .and_then(|()| self.is_register(register, name.span))
                .is_some()
        {
            progress.steps.extend(addresses.into_iter().map(|address| Step::Read { register, address }));
        }
        for (settings, within) in expect
            .iter()
            .map(|expect| (expect, None))
            .chain(poll.iter().map(|poll| (&poll.until, Some(poll.within.0))))
        {
            for setting in self.settings(settings, Some(Direction::Read)) {
                if self.is_register(setting.register, setting.span).is_some() {
                    progress.steps.push(match within {
                        Some(within) => Step::Poll { until: setting.value, within },
                        None => Step::Expect(setting.value),
                    });
                }
            }
        }
        progress.steps.extend(wait.map(|time| Step::Wait(time.0)));
    }

    fn stage(
        &mut self,
        name: &At<d::scalars::Name>,
        values: &Either<At<d::scalars::Text>, d::read::Map<At<d::scalars::Text>>>,
        progress: &mut Progress,
    ) -> Option<()> {
        if let Some(plane) = self.chip.plane(name) {
            let field = self.chip.planes[plane].field.clone();
            let (Either::Short(text), true) = (values, field.access.writable()) else {
                self.report
                    .error(name.span, format!("plane `{}` is read-only, or is not given one value", name.0))
                    .also(self.origins.planes[plane].0, "declared here")
                    .help("write `plane: value`, for a writable plane");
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
        for setting in self.setting(name, values, Some(Direction::Write))? {
            let register = &self.chip.registers[setting.register];
            if !register.is_plain() {
                self.report
                    .error(name.span, format!("`{}` cannot be staged", register.name))
                    .help("only a register that keeps what is written can wait for a flush; use `write`");
                return None;
            }
            self.can_write(&setting, true, progress)?;
            progress.written.insert((setting.register, setting.address));
            progress.steps.push(Step::Stage(setting.value));
        }
        Some(())
    }

    fn can_write(&mut self, setting: &At<Setting>, keeps_rest: bool, progress: &Progress) -> Option<()> {
        let register = &self.chip.registers[setting.register];
        let is_whole = register.mask(Field::is_settable).without(&setting.mask).is_zero();
        if matches!(register.kind, Kind::Fifo | Kind::Command { response: Some(_) }) {
            self.is_register(setting.register, setting.span)
        } else if progress.is_scan && register.shadowed {
            self.tracked(setting.register, "the scan cannot restore it", setting.span)
        } else if keeps_rest
            && !(register.shadowed
                && (is_whole || progress.written.contains(&(setting.register, setting.address))))
        {
            self.tracked(setting.register, "its other fields are unknown here", setting.span)
        } else {
            Some(())
        }
    }

    fn is_register(&mut self, id: RegisterId, span: Span) -> Option<()> {
        let register = &self.chip.registers[id];
        if register.kind != Kind::Register {
            self.report
                .error(span, format!("a sequence has no use for the data of `{}`", register.name))
                .help("call a FIFO, or a command with a response, from the program");
        }
        (register.kind == Kind::Register).then_some(())
    }
}
