//! A fault at every transfer of every kind of call. The yardstick is the same program without it.

use crate::rig::{self, Call, Options, Outcome, Rig, Subject};
use regloom_sim::{Fault, Sim};
use std::collections::HashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Blocking,
    Async,
    Dropped,
}

/// A driver in the middle of a program, with changes staged on several pages unless `is_flushed`.
fn prepare(rig: &Rig, is_flushed: bool) -> (Sim, Box<dyn Subject>) {
    let (sim, mut chip) = rig.start(Options::default());
    draw(rig, &mut *chip, 77);
    if is_flushed {
        assert_eq!(chip.call(Call::Flush, false), Outcome::Done);
    }
    sim.take_log();
    (sim, chip)
}

fn draw(rig: &Rig, chip: &mut dyn Subject, value: u8) {
    let (rows, cols) = rig.size;
    for (row, col) in [(0, 0), (0, 1), (0, 3), (rows.wrapping_sub(1), cols.wrapping_sub(1))] {
        let _ = chip.set_brightness(row, col, value);
    }
    (0..rig.stages).for_each(|which| chip.stage(which, value));
}

fn landed(sim: &Sim) -> HashSet<(Option<u8>, u32, u8)> {
    sim.take_log().iter().flat_map(|transfer| transfer.writes().to_vec()).collect()
}

/// Fails `call` at each of its transfers in turn, and then makes one good call.
fn sweep(rig: &Rig, call: Call) {
    let setup = || {
        let (sim, chip) = prepare(rig, !matches!(call, Call::Flush | Call::FlushWithin(_)));
        match call {
            Call::Init => sim.scramble(5),
            Call::Resync => sim.power_cycle(),
            _ => {}
        }
        (sim, chip)
    };
    let (sim, mut chip) = setup();
    assert_eq!(chip.call(call, false), Outcome::Done);
    let transfers = sim.log().len();
    assert!(transfers > 0, "{}: {call:?} sent nothing", rig.name);
    let intended = sim.memory();
    assert_eq!(chip.call(Call::Resync, false), Outcome::Done);
    // Any other byte has gone to a wrong page, or has a wrong value.
    let rightful = landed(&sim);
    let before = setup().0.memory();

    let styles = [Style::Blocking, Style::Async, Style::Dropped];
    let faults = [Fault::Before, Fault::Midway, Fault::After];
    for (nth, style, fault) in (0..transfers)
        .flat_map(|nth| (0..3).flat_map(move |style| (0..3).map(move |fault| (nth, style, fault))))
    {
        let next = [call, Call::Flush, Call::Own(0, 0)][(nth + style + fault) % 3];
        let (style, fault) = (styles[style], faults[fault]);
        let context = format!("{}: {call:?}, {style:?}, {fault:?} transfer {nth}, then {next:?}", rig.name);

        let (sim, mut chip) = setup();
        if style == Style::Dropped {
            sim.hang(nth, fault)
        } else {
            sim.fail(nth, fault)
        }
        let outcome = chip.call(call, style != Style::Blocking);
        let was_reading = sim.log().iter().all(|transfer| transfer.writes().is_empty());
        match outcome {
            Outcome::Dropped => assert_eq!(style, Style::Dropped, "{context}"),
            Outcome::Failed => assert_ne!(style, Style::Dropped, "{context}"),
            // Only the transfer that wakes a chip may fail unnoticed.
            _ => assert_eq!(nth, 0, "{context}"),
        }
        assert_eq!(chip.call(next, style == Style::Async), Outcome::Done, "{context}");

        // A `modify` that failed before it had read the chip never ran its closure.
        let is_retry = std::mem::discriminant(&next) == std::mem::discriminant(&call)
            && !matches!(next, Call::Own(0, _));
        if !(matches!(call, Call::Own(..)) && was_reading && !is_retry && sim.memory() == before) {
            assert!(
                sim.memory() == intended,
                "{context}\n{}\n{}",
                sim.memory().diff(&intended),
                sim.log_text()
            );
        }
        let log = sim.log_text();
        assert_eq!(landed(&sim).difference(&rightful).next(), None, "{context}\n{log}");
        assert_eq!(sim.violations(), [""; 0], "{context}");
    }
}

#[test]
fn a_fault_in_init_loses_nothing() {
    // What a fault before a check leaves is in `checks`.
    rig::all().iter().filter(|rig| !rig.name.contains("Synth")).for_each(|rig| sweep(rig, Call::Init));
}

#[test]
fn a_fault_in_a_flush_loses_nothing() {
    for rig in rig::all() {
        sweep(&rig, Call::Flush);
        sweep(&rig, Call::FlushWithin(1000));
    }
}

#[test]
fn a_fault_in_resync_loses_nothing() {
    rig::all().iter().for_each(|rig| sweep(rig, Call::Resync));
}

#[test]
fn a_fault_in_a_register_call_a_sequence_or_a_scan_loses_nothing() {
    for rig in rig::all() {
        (0..rig.calls).for_each(|which| sweep(&rig, Call::Own(which, 33)));
    }
}

#[test]
fn going_back_to_the_old_value_after_a_failed_flush_still_sends_it() {
    for rig in rig::all() {
        let change = |chip: &mut dyn Subject, value| {
            let _ = chip.set_brightness(0, 1, value);
            chip.stage(rig.stages - 1, value);
        };
        for (nth, fault) in (0..4).flat_map(|nth| [Fault::Midway, Fault::After].map(|fault| (nth, fault))) {
            let (sim, mut chip) = prepare(&rig, true);
            let intended = sim.memory();
            // The same LED as 77 where a rig picks one by the value, but with other bits.
            change(&mut *chip, 77 + 18 * 4 + u8::from(rig.size != (1, 18)));
            sim.fail(nth, fault);
            chip.call(Call::Flush, false);
            sim.clear_faults();
            change(&mut *chip, 77);
            assert_eq!(chip.call(Call::Flush, false), Outcome::Done);
            assert!(
                sim.memory() == intended,
                "{}, {fault:?} transfer {nth}\n{}",
                rig.name,
                sim.memory().diff(&intended)
            );
        }
    }
}

#[test]
fn init_and_resync_each_set_every_setting_of_every_bundled_chip() {
    for rig in rig::all().iter().filter(|rig| rig.name.starts_with("regloom_")) {
        let (sim, mut chip) = rig.start(Options::default());
        let intended = sim.memory();
        for (seed, call) in (0..6).zip([Call::Resync, Call::Init].into_iter().cycle()) {
            sim.scramble(seed);
            assert_eq!(chip.call(call, false), Outcome::Done);
            assert_eq!(intended.diff(&sim.memory()), "", "{}: {call:?}", rig.name);
        }
    }
}

#[test]
fn resync_restores_a_chip_that_lost_power_even_while_a_flush_was_tried() {
    for rig in rig::all() {
        let (reference, _) = prepare(&rig, true);
        let (sim, mut chip) = prepare(&rig, false);
        sim.set_power(false);
        chip.call(Call::Flush, false);
        sim.set_power(true);
        assert_eq!(chip.call(Call::Resync, true), Outcome::Done);
        assert!(
            sim.memory() == reference.memory(),
            "{}\n{}",
            rig.name,
            sim.memory().diff(&reference.memory())
        );
    }
}

#[test]
fn a_reset_by_a_read_is_owed_even_if_something_else_was() {
    let sim = Sim::bundled("is32fl3740").unwrap();
    let mut chip = regloom_is32fl3740::Is32fl3740::i2c(sim.i2c(), Default::default());
    sim.fail(0, Fault::Before);
    chip.init(&mut sim.delay()).unwrap_err();
    sim.fail(0, Fault::Before);
    chip.regs().reset().read().unwrap_err();
    chip.flush().unwrap();
    assert_eq!((sim.is_running(), sim.register("global_current")), (false, Ok(0)));
}

#[test]
fn a_write_for_shutdown_is_owed_with_the_stop_that_it_waits_for() {
    let sim = Sim::bundled("pca9685").unwrap();
    let mut chip = regloom_pca9685::Pca9685::i2c(sim.i2c(), Default::default());
    chip.init(&mut sim.delay()).unwrap();
    sim.fail(0, Fault::Before);
    chip.run(regloom_pca9685::sequences::Shutdown, &mut sim.delay()).unwrap_err();
    sim.fail(0, Fault::Before);
    chip.regs().prescale().write(|r| r.with_period(regloom::Ranged::of::<121>())).unwrap_err();
    chip.flush().unwrap();
    assert_eq!((sim.is_running(), sim.register("prescale")), (false, Ok(121)));
}
