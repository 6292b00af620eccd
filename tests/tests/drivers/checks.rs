//! A check is a barrier, and a refusal changes nothing.

use crate::{
    rules::sent,
    synth::{Synth, sequences::Start},
};
use embassy_futures::poll_once;
use regloom::{Error, I2cBus, prelude::*};
use regloom_sim::{Fault, Sim};
use regloom_snled2735::{Snled2735, sequences};

const NOTHING: [&str; 0] = [];

pub fn synth() -> (Sim, Synth<I2cBus<regloom_sim::I2c>>) {
    let sim = Sim::new(include_bytes!("../../fixtures/synth.yaml")).unwrap();
    (sim.clone(), Synth::i2c(sim.i2c(), Default::default()))
}

#[test]
fn no_step_follows_a_poll_that_timed_out() {
    let (sim, mut chip) = synth();
    sim.set_register("status", 0).unwrap();
    chip.regs().divider().stage(|r| r.with_value(7));
    assert_eq!(chip.run(Start, &mut sim.delay()), Err(Error::Timeout));
    sim.take_log();
    chip.regs().id().read().unwrap();
    assert_eq!(sent(&sim), ["10 r 5A"]);
    chip.resync(&mut sim.delay()).unwrap();
    assert_eq!(
        (sim.register("control"), sim.register("level[0]"), sim.register("divider")),
        (Ok(0x02), Ok(0), Ok(7))
    );
}

#[test]
fn a_fault_or_a_drop_before_a_check_leaves_only_the_steps_before_it_owed() {
    for (nth, hangs) in [(0, false), (0, true), (1, false), (1, true)] {
        for fault in [Fault::Before, Fault::Midway, Fault::After] {
            let (sim, mut chip) = synth();
            if hangs {
                sim.hang(nth, fault)
            } else {
                sim.fail(nth, fault)
            }
            assert_ne!(poll_once(chip.run_async(Start, &mut sim.delay())), Ok(()).into());
            chip.regs().id().read().unwrap();
            assert_eq!(sim.register("control"), Ok(0x02), "{fault:?} transfer {nth}");
            assert!(!chip.needs_flush() && sim.commands().is_empty());
        }
    }
}

#[test]
fn a_fault_after_the_check_leaves_the_rest_owed() {
    let (sim, mut chip) = synth();
    sim.fail(2, Fault::Before);
    chip.run(Start, &mut sim.delay()).unwrap_err();
    chip.regs().id().read().unwrap();
    assert_eq!((sim.register("control"), sim.register("level[1]")), (Ok(0x03), Ok(0x0102)));
    assert!(sim.commands().is_empty());
}

#[test]
fn an_init_that_refuses_the_id_never_writes_the_rest_to_the_stranger() {
    let (sim, mut chip) = synth();
    sim.set_register("id", 0x77).unwrap();
    assert_eq!(chip.init(&mut sim.delay()), Err(Error::Unexpected));
    assert_eq!(sent(&sim), ["05 00", "10 r 77"]);
    chip.regs().status().read().and_then(|_| chip.flush()).unwrap();
    assert_eq!(sent(&sim), ["11 r 01"]);
}

#[test]
fn an_init_that_fails_before_its_check_owes_only_what_comes_before() {
    for (nth, owed) in [(0, &["05 00"][..]), (1, &[])] {
        let (sim, mut chip) = synth();
        sim.fail(nth, Fault::Before);
        chip.init(&mut sim.delay()).unwrap_err();
        sim.take_log();
        chip.flush().unwrap();
        assert_eq!(sent(&sim), owed);
    }
}

#[test]
fn a_call_that_a_sleeping_chip_refuses_leaves_nothing_owed() {
    let sim = Sim::bundled("snled2735").unwrap();
    let (mut chip, mut delay) = (Snled2735::i2c(sim.i2c(), Default::default()), sim.delay());
    chip.init(&mut delay).and_then(|()| chip.run(sequences::Sleep, &mut delay)).unwrap();
    sim.take_log();
    chip.set_brightness(0, 0, 9).unwrap();
    let outcomes = [
        chip.regs().current_tune(0).unwrap().write(|r| r.with_step(1)),
        chip.regs().pull().modify(|r| r.with_rows_on_scan(false)),
        chip.run(sequences::Shutdown, &mut delay),
        chip.scan(&mut delay).map(drop),
        chip.flush(),
        chip.flush_within(100).map(drop),
    ];
    assert!(outcomes.iter().all(|outcome| *outcome == Err(Error::Asleep)), "{outcomes:?}");
    assert_eq!(sent(&sim), NOTHING);
    chip.run(sequences::Wake, &mut delay).unwrap();
    assert_eq!(sent(&sim), ["i2c 74 nack", "wait 128us", "FD 03", "00 01", "wait 128us"]);
    assert_eq!(chip.regs().current_tune(0).unwrap().shadow().step(), 0x80);
}

#[test]
fn check_id_finds_a_chip_that_was_left_asleep() {
    let sim = Sim::bundled("snled2735").unwrap();
    let mut delay = sim.delay();
    Snled2735::spi(sim.spi()).run(sequences::Sleep, &mut delay).unwrap();
    assert_eq!(Snled2735::spi(sim.spi()).run(sequences::CheckId, &mut delay), Ok(()));
}

#[test]
fn a_fifo_that_must_not_be_split_is_one_transfer_or_none() {
    let (sim, mut chip) = synth();
    chip.regs().packet().write(&[7; 64]).unwrap();
    assert_eq!(chip.regs().packet().write(&[7; 65]), Err(Error::TooLong));
    assert_eq!(chip.with_max_transfer(8).regs().packet().write(&[7; 8]), Err(Error::TooLong));
    assert_eq!(sim.log().iter().map(|transfer| transfer.written.len()).collect::<Vec<_>>(), [65]);
}

#[test]
fn a_failed_write_of_a_register_without_a_shadow_is_not_sent_again() {
    let (sim, mut chip) = synth();
    sim.fail(0, Fault::Before);
    chip.regs().mailbox().write(|r| r.with_value(1)).unwrap_err();
    sim.take_log();
    chip.flush().unwrap();
    assert_eq!(sent(&sim), NOTHING);
}
