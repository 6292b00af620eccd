//! A flush on a budget.

use crate::rig::{self, Call, Options, Outcome};

fn led_rigs() -> impl Iterator<Item = rig::Rig> {
    rig::all().into_iter().filter(|rig| rig.size.0 > 0)
}

#[test]
fn it_keeps_to_the_budget_and_says_when_it_is_done() {
    for (rig, budget) in led_rigs().flat_map(|rig| [9, 10, 17, 32, 100].map(|budget| (rig.clone(), budget))) {
        let ((rows, cols), (sim, mut chip)) = (rig.size, rig.start(Options::default()));
        let level = |led: usize| if led % 5 == 2 { 0 } else { (led % 200 + 1) as u8 };
        (0..rows * cols).for_each(|led| chip.set_brightness(led / cols, led % cols, level(led)).unwrap());
        loop {
            let outcome = chip.call(Call::FlushWithin(budget), budget % 2 == 0);
            let sent: usize = sim.take_log().iter().map(|transfer| transfer.wire_bytes()).sum();
            assert!((1..=budget).contains(&sent), "{}: {sent} bytes on a budget of {budget}", rig.name);
            if outcome == Outcome::Done {
                break;
            }
        }
        assert!(
            (0..rows * cols).all(|led| sim.led(led / cols, led % cols) == Some(level(led))),
            "{}",
            rig.name
        );
        assert_eq!((chip.call(Call::FlushWithin(budget), false), sim.bytes_sent()), (Outcome::Done, 0));
    }
}

#[test]
fn every_led_gets_its_turn_when_the_picture_changes_faster_than_the_budget() {
    for (rig, budget) in led_rigs().flat_map(|rig| [0, 12, 40].map(|budget| (rig.clone(), budget))) {
        let ((rows, cols), (sim, mut chip)) = (rig.size, rig.start(Options::default()));
        // The call at which each LED last showed a new level.
        let (mut shown, mut changed) = (vec![0; rows * cols], vec![0; rows * cols]);
        // One call sends at least a byte, so a lap is no longer than the plane, and its latch.
        let lap = 100.max(rows * cols + 2);
        for call in 1..=2 * lap {
            (0..rows * cols)
                .for_each(|led| chip.set_brightness(led / cols, led % cols, (call % 251 + 1) as u8).unwrap());
            chip.call(Call::FlushWithin(budget), false);
            let picture = sim.picture();
            for led in 0..rows * cols {
                let level = picture.get(led / cols, led % cols).unwrap()[0];
                if std::mem::replace(&mut shown[led], level) != level {
                    changed[led] = call;
                }
                assert!(
                    call - changed[led] <= lap,
                    "{}: LED {led} is starved on a budget of {budget}",
                    rig.name
                );
            }
        }
    }
}

#[test]
fn with_room_for_everything_it_sends_what_a_flush_does() {
    for rig in rig::all() {
        let logs = [Call::Flush, Call::FlushWithin(usize::MAX)].map(|call| {
            let (sim, mut chip) = rig.start(Options::default());
            (0..rig.stages).for_each(|which| chip.stage(which, 201));
            for col in (0..18).step_by(4) {
                let _ = chip.set_brightness(0, col, 5);
            }
            assert_eq!(chip.call(call, false), Outcome::Done);
            sim.log_text()
        });
        assert_eq!(logs[0], logs[1], "{}", rig.name);
    }
}
