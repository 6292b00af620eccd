//! The SN3218, and two other drivers of it.

use crate::{
    states::{bytes, defined},
    tables::packed,
    wire::{Wire, connect},
};
use embassy_futures::block_on;
use regloom::{I2cBus, OutOfRange, prelude::*};
use regloom_sim::Sim;
use regloom_sn3218::{Address, Sn3218, leds, planes::pwm, regs, sequences};

fn new() -> (Sn3218<I2cBus<Wire>>, Wire) {
    connect(|wire| Sn3218::i2c(wire, Address::default()))
}

#[test]
fn the_address_is_1010_100_and_there_are_18_channels() {
    let (mut chip, mut wire) = new();
    chip.init(&mut wire).unwrap();
    assert_eq!(wire.address(), Some(0b101_0100));
    parts! { Sn3218: i2c, 1 x 18 = 18; }
}

#[test]
fn registers_follow_tables_1_and_2() {
    registers! { new(), page None; shutdown: Shutdown, 0x00, 0x00, w("01"); }
    flags! { Shutdown: running with_running = 0; }
    let (mut chip, wire) = new();
    chip.regs().update().write(|r| r).unwrap();
    chip.regs().reset().write(|r| r).unwrap();
    assert_eq!(wire.take(), "16 00, 17 00");
    assert_eq!(defined(&Sim::bundled("sn3218").unwrap(), None), "00-17");
}

#[test]
fn planes_follow_tables_3_to_6_and_a_flush_ends_with_the_update() {
    planes! { new(), |row, col|
        pwm: packed(None, 0x01, 8, 18 * row + col);
        enable: [(None, 0x13 + col / 6, col % 6, 1)];
    }
    flushes! { new();
        pwm = 0xB5; OUT1 => "01 B5, 16 00", OUT18 => "12 B5, 16 00";
        enable = true; OUT1 => "13 01 00 00 00", OUT6 => "13 20 00 00 00", OUT7 => "14 01 00 00",
            OUT12 => "14 20 00 00", OUT13 => "15 01 00", OUT18 => "15 20 00";
    }
}

#[test]
fn init_resets_enables_all_channels_updates_and_starts() {
    let (mut chip, mut wire) = new();
    chip.init(&mut wire).unwrap();
    assert_eq!(wire.take(), "17 00, 13 3F 3F 3F 00, 00 01");
}

#[test]
fn shutdown_wake_and_reset_are_one_write_each() {
    let (mut chip, mut wire) = new();
    chip.run(sequences::Shutdown, &mut wire).unwrap();
    chip.run(sequences::Wake, &mut wire).unwrap();
    chip.run(sequences::Reset, &mut wire).unwrap();
    assert_eq!(wire.take(), "00 00, 00 01, 17 00");
}

#[test]
fn sdb_is_low_for_shutdown() {
    let (mut chip, mut wire) = new();
    for shut_down in [true, false] {
        chip.set_shutdown_pin(&mut wire.clone(), shut_down, &mut wire).unwrap();
    }
    assert_eq!(wire.take(), "pin low, pin high");
}

#[test]
fn the_mean_current_follows_formulas_1_and_2() {
    // 58.5 * 1.3 V / 3.3 kOhm * duty / 256. The datasheet rounds the first of these to 23 mA.
    for (duty, microamps) in [(255, 22_955), (0b1011_0101, 16_294), (0, 0)] {
        assert_eq!(pwm::pwm_to_ua(duty, 3_300), Ok(microamps));
        assert_eq!(pwm::pwm_from_ua(microamps, 3_300), Ok(duty));
    }
    assert_eq!(pwm::pwm_from_ua(24_000, 3_300), Err(OutOfRange));
    assert_eq!(pwm::pwm_to_ua(1, 0), Err(OutOfRange));
}

/// Registers 00h to 15h, and what the LEDs show, which proves that the update was written.
fn state(sim: &Sim) -> (Vec<u8>, Vec<Option<u8>>) {
    (bytes(sim, None, 0x00..=0x15), (0..18).map(|col| sim.led(0, col)).collect())
}

fn scrambled(seed: u64) -> Sim {
    let sim = Sim::bundled("sn3218").unwrap();
    sim.scramble(seed);
    sim
}

fn showing(levels: &[u8]) -> (Sim, Sn3218<I2cBus<regloom_sim::I2c>>) {
    let sim = scrambled(1);
    let mut chip = Sn3218::i2c(sim.i2c(), Address::Fixed);
    chip.init(&mut sim.delay()).unwrap();
    chip.set_frame(levels).unwrap();
    chip.flush().unwrap();
    (sim, chip)
}

#[test]
fn a_frame_and_a_shutdown_end_as_under_the_is31fl3218_crate() {
    let levels: [u8; 18] = std::array::from_fn(|index| 15 * index as u8);
    let ((ours, mut chip), theirs) = (showing(&levels), scrambled(2));
    let mut peer = is31fl3218::Is31Fl3218::new(theirs.i2c());
    block_on(peer.reset()).unwrap();
    block_on(peer.enable_device()).unwrap();
    block_on(peer.set_all(&levels)).unwrap();
    assert_eq!(state(&ours), state(&theirs));
    assert_eq!(state(&ours).1, levels.map(Some));

    chip.set_brightness(0, 7, 1).unwrap();
    chip.flush().unwrap();
    block_on(peer.set(7, 1)).unwrap();
    assert_eq!(state(&ours), state(&theirs));

    chip.run(sequences::Shutdown, &mut ours.delay()).unwrap();
    block_on(peer.shutdown_device()).unwrap();
    assert_eq!(state(&ours), state(&theirs));
}

/// The `is31fl3218` crate enables the wrong channel, so single channels are compared with this one.
#[test]
fn single_channels_end_as_under_the_sn3218_hal_crate() {
    for channel in 0..18 {
        let ((ours, mut chip), theirs) = (showing(&[255; 18]), scrambled(2));
        chip.leds().enable().fill(false);
        chip.leds()
            .enable()
            .set(regloom::Led::<regloom_sn3218::parts::Sn3218>::at(0, channel).unwrap(), true);
        chip.flush().unwrap();

        let mut peer = sn3218_hal::SN3218::new(theirs.i2c());
        peer.reset().unwrap();
        peer.enable().unwrap();
        peer.enable_leds(1 << channel).unwrap();
        // It always applies a gamma curve, which leaves full brightness alone.
        peer.output(&[255; 18]).unwrap();
        assert_eq!(state(&ours), state(&theirs));
        assert_eq!(ours.led(0, channel), Some(255));
    }
}
