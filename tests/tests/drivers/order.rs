//! What shows a change goes after the change, and a register arrives whole.

use crate::{checks::synth, rules::sent};
use regloom::{Ranged, prelude::*};
use regloom_is31fl3731::{Is31fl3731, leds::C1_1};
use regloom_pca9685::{Pca9685, sequences::Shutdown};
use regloom_sim::{Fault, Sim};
use regloom_sn3218::Sn3218;

#[test]
fn a_latch_goes_once_and_last_wherever_an_earlier_flush_on_a_budget_stopped() {
    for (finishes, budget) in [(true, 1000), (false, 1000), (true, 10), (false, 10)] {
        let sim = Sim::bundled("sn3218").unwrap();
        let mut chip = Sn3218::i2c(sim.i2c(), Default::default());
        chip.init(&mut sim.delay()).unwrap();
        chip.set_frame(&[1; 18]).unwrap();
        assert_eq!(chip.flush_within(10), Ok(true));
        if finishes {
            chip.flush().unwrap();
        }
        chip.set_frame(&[2; 18]).unwrap();
        sim.take_log();
        while chip.flush_within(budget).unwrap() {}
        let sent = sent(&sim);
        assert_eq!(sent.iter().position(|line| line == "16 00"), Some(sent.len() - 1), "{sent:?}");
        assert!((0..18).all(|col| sim.led(0, col) == Some(2)));
    }
}

#[test]
fn a_latch_that_was_owed_waits_for_the_write_that_repairs_it() {
    let (sim, mut chip) = synth();
    chip.regs().phase().stage(|r| r.with_value(1));
    sim.fail(0, Fault::Before);
    chip.flush().unwrap_err();
    sim.take_log();
    chip.regs().level(0).unwrap().write(|r| r.with_value(0x0203)).unwrap();
    assert_eq!(sent(&sim), ["06 01", "01 02 03", "00 00"]);
}

#[test]
fn a_latch_follows_a_write_that_is_copied_to_what_it_commits() {
    let (sim, mut chip) = synth();
    chip.regs().all_levels().write(|r| r.with_value(0x0203)).unwrap();
    assert_eq!(sent(&sim), ["12 02 03", "00 00"]);
}

#[test]
fn resync_sends_a_latch_once_though_the_running_register_parts_what_it_commits() {
    let (sim, mut chip) = synth();
    chip.resync(&mut sim.delay()).unwrap();
    assert_eq!(sent(&sim), ["01 00 00 00 00", "06 00 00 05", "00 00", "05 00"]);
}

#[test]
fn the_flip_to_a_frame_goes_after_its_pixels() {
    for budget in [3, 1000] {
        let sim = Sim::bundled("is31fl3731").unwrap();
        let mut chip = Is31fl3731::i2c(sim.i2c(), Default::default());
        chip.init(&mut sim.delay()).unwrap();
        for (level, frame) in [(10, 1), (11, 0), (12, 1), (13, 0)] {
            sim.take_log();
            chip.leds().pwm(frame).unwrap().set(C1_1, level);
            chip.regs().picture_display().stage(|r| r.with_frame(Ranged::new(frame).unwrap()));
            if level < 12 {
                chip.flush().unwrap();
            }
            while chip.flush_within(budget).unwrap() {}
            let expected =
                [format!("FD 0{frame}"), format!("24 {level:02X}"), "FD 0B".into(), format!("01 0{frame}")];
            assert_eq!(sent(&sim), expected);
        }
    }
}

fn pca9685() -> (Sim, Pca9685<regloom::I2cBus<regloom_sim::I2c>>) {
    let sim = Sim::bundled("pca9685").unwrap();
    let mut chip = Pca9685::i2c(sim.i2c(), Default::default()).with_max_transfer(2);
    chip.init(&mut sim.delay()).unwrap();
    sim.take_log();
    (sim, chip)
}

#[test]
fn a_flush_on_a_budget_leaves_no_register_half_written() {
    let (sim, mut chip) = pca9685();
    for channel in [0, 1] {
        chip.regs()
            .channel_off(channel)
            .unwrap()
            .stage(|r| r.with_full_off(false).with_count(Ranged::of::<0xABC>()));
    }
    assert_eq!(chip.flush_within(4), Ok(true));
    assert_eq!(sent(&sim), ["08 BC", "09 0A"]);
}

#[test]
fn modify_keeps_a_staged_change_of_which_half_has_arrived() {
    let (sim, mut chip) = pca9685();
    chip.regs().channel_off(0).unwrap().stage(|r| r.with_full_off(false).with_count(Ranged::of::<0xABC>()));
    sim.fail(1, Fault::Before);
    chip.flush_within(4).unwrap_err();
    chip.regs().channel_off(0).unwrap().modify(|r| r).and_then(|()| chip.flush()).unwrap();
    assert_eq!(sim.register("channel_off[0]"), Ok(0x0ABC));
}

/// The order and the wait are those of the datasheet's restart procedure, which Adafruit's library follows too.
#[test]
fn resync_restarts_the_channels_that_its_shutdown_stopped() {
    let (sim, mut chip) = pca9685();
    chip.resync(&mut sim.delay()).unwrap();
    assert!(sent(&sim).ends_with(&["00 21", "wait 500us", "00 A1"].map(String::from)));
    chip.run(Shutdown, &mut sim.delay()).and_then(|()| chip.resync(&mut sim.delay())).unwrap();
    assert!(sent(&sim).ends_with(&["00 31", "wait 500us"].map(String::from)));
    assert!(!chip.needs_flush());
}
