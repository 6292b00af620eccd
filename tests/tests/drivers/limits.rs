//! The limits that the manual states, and the ends of what the format takes.

use crate::{checks::synth, rules::sent};
use regloom::{Error, prelude::*};
use regloom_sim::{Fault, Sim};
use std::task::{Context, Waker};

#[test]
fn a_failed_write_without_a_shadow_is_not_repeated() {
    let (sim, mut chip) = synth();
    sim.set_register("mailbox", 0).unwrap();
    sim.fail(0, Fault::Before);
    chip.regs().mailbox().write(|r| r.with_value(7)).unwrap_err();
    sim.take_log();
    chip.flush().unwrap();
    assert_eq!((sent(&sim).len(), sim.register("mailbox")), (0, Ok(0)));
}

#[test]
fn a_forgotten_flush_leaves_its_header_in_the_shadow_until_init() {
    let sim = Sim::bundled("snled2735").unwrap();
    let (mut chip, mut delay) = (regloom_snled2735::Snled2735::spi(sim.spi()), sim.delay());
    chip.init(&mut delay).unwrap();
    chip.set_brightness(0, 5, 9).unwrap();
    sim.hang(0, Fault::Before);
    let mut flush = Box::pin(chip.flush_async());
    assert!(flush.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    std::mem::forget(flush);

    let lit = || (0..16).filter(|col| sim.plane("pwm", 0, *col) != Ok(0)).collect::<Vec<_>>();
    chip.resync(&mut delay).unwrap();
    assert_eq!(lit(), [3, 4, 5]);
    chip.init(&mut delay).unwrap();
    assert!(lit().is_empty());
}

#[test]
fn modify_writes_a_reserved_bit_back_as_it_was_read() {
    let (sim, mut chip) = synth();
    sim.set_register("control", 0x80).unwrap();
    chip.regs().control().modify(|r| r.with_output(true)).unwrap();
    chip.regs().control().write(|r| r.with_output(true)).unwrap();
    assert_eq!(sent(&sim), ["07 r 80", "07 81", "07 01"]);
}

#[test]
fn a_write_that_cannot_be_split_goes_whole_or_not_at_all() {
    let (sim, mut chip) = synth();
    let packet: Vec<u8> = (0..200).collect();
    assert_eq!(chip.regs().packet().write(&packet[..65]), Err(Error::TooLong));
    chip.regs().packet().write(&packet[..64]).unwrap();
    assert_eq!((sim.take_log().len(), sim.take_fifo("packet").unwrap()), (1, packet[..64].to_vec()));

    let mut limited = crate::synth::Synth::spi(sim.spi()).with_max_transfer(32);
    assert_eq!(limited.regs().packet().write(&packet[..32]), Err(Error::TooLong));
    assert!(sim.log().is_empty());
}

mod thermometer {
    regloom_macros::chip!("fixtures/thermometer.yaml");
}

/// The MPU-6050's formula: degrees are the count over 340, plus 36.53.
#[test]
fn an_offset_may_have_decimals() {
    use thermometer::regs::temperature::value_to_celsius;
    assert_eq!([-12_420, -11, -10, 0, 330].map(value_to_celsius), [0, 36, 37, 37, 38]);
}

#[test]
fn a_whole_value_need_not_repeat_a_read_only_bit() {
    let sim = Sim::new(include_bytes!("../../fixtures/thermometer.yaml")).unwrap();
    thermometer::Thermometer::i2c(sim.i2c(), Default::default()).init(&mut sim.delay()).unwrap();
    assert_eq!(sent(&sim), ["00 80"]);
}
