//! What the format can say beyond the LED drivers, as bytes on the wire.

use crate::{
    gauge::{self, Gauge},
    rules::sent,
    switch::Switch,
};
use regloom::{Error, I2cBus, OutOfRange, Ranged, Transport};
use regloom_sim::{Fault, Sim};

fn gauge() -> (Sim, Gauge<I2cBus<regloom_sim::I2c>>) {
    let sim = Sim::new(include_bytes!("../../fixtures/gauge.yaml")).unwrap();
    (sim.clone(), Gauge::i2c(sim.i2c(), Default::default()))
}

fn switch() -> (Sim, Switch<I2cBus<regloom_sim::I2c>>) {
    let sim = Sim::new(include_bytes!("../../fixtures/switch.yaml")).unwrap();
    (sim.clone(), Switch::i2c(sim.i2c(), Default::default()))
}

#[test]
fn wide_registers_take_one_address_each_and_join_across_widths() {
    let (sim, mut chip) = gauge();
    chip.regs().offset().stage(|r| r.with_value(Ranged::of::<-2>()));
    chip.regs().limit(1).unwrap().stage(|r| r.with_value(0xABCD));
    chip.flush().unwrap();
    // The latch lies below what it commits, so it cannot end the burst.
    assert_eq!(sent(&sim), ["01 02 3F FF F9 12 34 AB CD", "01 00 A5"]);
    assert_eq!(chip.regs().offset().read().unwrap().value(), -2);
    assert!(chip.regs().limit(3).is_err());
}

#[test]
fn an_immediate_write_is_followed_by_its_latch() {
    let (sim, mut chip) = gauge();
    chip.regs().offset().stage(|r| r.with_low(false));
    chip.regs().gain().write(|r| r.with_value(7)).unwrap();
    assert_eq!(sent(&sim), ["01 01 07", "01 00 A5"]);
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["01 02 00 00 00", "01 00 A5"]);
}

#[test]
fn a_register_without_a_reset_value_is_never_assumed_to_hold_zero() {
    let (sim, mut chip) = gauge();
    let around = |chip: &mut Gauge<_>, value: u8| {
        chip.regs().limit(2).unwrap().stage(|r| r.with_value(value.into()));
        chip.regs().tail().stage(|r| r.with_value(value));
        chip.flush().unwrap();
        sent(&sim)
    };
    assert_eq!(around(&mut chip, 1), ["01 05 00 01", "01 07 01"]);
    chip.resync(&mut sim.delay()).unwrap();
    assert!(
        sim.take_log().iter().flat_map(|transfer| transfer.writes().to_vec()).all(|write| write.1 != 0x0106)
    );
    chip.regs().blank().stage(|r| r);
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["01 06 00"]);
    assert_eq!(around(&mut chip, 2), ["01 05 00 02 00 02"]);
}

#[test]
fn a_burst_does_not_cross_a_register_with_triggers() {
    let (sim, mut chip) = gauge();
    chip.regs().tail().stage(|r| r.with_value(1));
    chip.regs().after().stage(|r| r.with_value(2));
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["01 07 01", "01 09 02"]);
}

#[test]
fn modify_leaves_flags_that_a_one_would_clear_and_repeats_no_trigger() {
    let (sim, mut chip) = gauge();
    chip.regs().flags().write(|r| r.with_secret(true).with_start(true)).unwrap();
    sim.set_register("flags", 0xF2).unwrap();
    chip.regs().flags().modify(|r| r.with_enabled(r.busy())).unwrap();
    assert_eq!(sent(&sim), ["01 08 12", "01 08 r E2", "01 08 11"]);
    chip.regs().flags().modify(|r| r.with_overflow(true)).unwrap();
    assert_eq!((sim.field("flags", "powered_up").unwrap(), sim.field("flags", "overflow").unwrap()), (1, 0));
}

#[test]
fn a_trigger_that_failed_is_not_sent_again_but_its_neighbours_are() {
    let (sim, mut chip) = gauge();
    sim.fail(0, Fault::Before);
    chip.regs().flags().write(|r| r.with_start(true).with_enabled(true)).unwrap_err();
    sim.take_log();
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["01 08 01"]);
}

#[test]
fn modify_does_not_read_what_a_read_would_clear() {
    let (sim, mut chip) = gauge();
    chip.regs().events().modify(|r| r.with_mask(Ranged::of::<5>())).unwrap();
    assert_eq!(sent(&sim), ["01 0A 05"]);
}

#[test]
fn a_read_only_and_a_write_only_register_share_an_address() {
    let (sim, mut chip) = gauge();
    sim.set_register("received", 9).unwrap();
    chip.regs().transmit().write(|r| r.with_value(4)).unwrap();
    assert_eq!(chip.regs().received().read().unwrap().value(), 9);
    assert_eq!(sent(&sim), ["02 00 04", "02 00 r 09"]);
}

#[test]
fn a_group_is_read_in_one_transfer_with_dummy_bytes_on_spi() {
    let sim = gauge().0;
    sim.set_register("level[1]", 0xFE80).and(sim.set_register("age[1]", 3)).unwrap();
    let mut chip = Gauge::spi(sim.spi());
    let sample = chip.regs().sample(1).unwrap().read().unwrap();
    chip.regs().tail().write(|r| r).unwrap();
    assert_eq!(sent(&sim), ["03 F0 00 00 r FE 80 03", "81 07 00"]);
    assert_eq!((sample.level().volts(), sample.age().value()), (-24, 3));
}

#[test]
fn fixed_point_converts_both_ways_and_refuses_what_is_out_of_range() {
    use gauge::regs::level::{volts_from_milli, volts_to_milli};
    assert_eq!((volts_to_milli(-24), volts_to_milli(2048)), (Ok(-1500), Err(OutOfRange)));
    assert_eq!(
        (volts_from_milli(-1500), volts_from_milli(128_000)),
        (Ok(Ranged::of::<-24>()), Err(OutOfRange))
    );
}

#[test]
fn commands_go_with_and_without_data_and_responses() {
    let (sim, mut chip) = gauge();
    sim.set_response("lookup", &[0x12, 0x34]).unwrap();
    chip.regs().seek().send_with(|data| data.with_position(0x0102)).unwrap();
    assert_eq!(chip.regs().lookup().send_with(|data| data.with_index(7)).unwrap().value(), 0x1234);
    chip.regs().gain().stage(|r| r.with_value(1));
    chip.regs().restart().send().unwrap();
    assert_eq!(sent(&sim), ["05 01 01 02", "05 02 07 r 12 34", "05 00"]);
    assert_eq!((chip.needs_flush(), chip.regs().gain().shadow().value()), (false, 0x10));
}

#[test]
fn a_command_on_spi_is_a_write_even_if_it_has_a_response() {
    let sim = gauge().0;
    sim.set_response("lookup", &[0x12, 0x34]).unwrap();
    assert_eq!(
        Gauge::spi(sim.spi()).regs().lookup().send_with(|data| data.with_index(7)).unwrap().value(),
        0x1234
    );
    assert_eq!(sent(&sim), ["85 02 07 r 12 34"]);
}

#[test]
fn a_fifo_stays_at_its_address_and_keeps_to_the_limit() {
    let (sim, chip) = gauge();
    let (mut chip, mut read) = (chip.with_max_transfer(5), [0; 2]);
    sim.push_fifo("queue", &[8, 9]).unwrap();
    chip.regs().queue().write(&[1, 2, 3, 4]).and_then(|()| chip.regs().queue().read(&mut read)).unwrap();
    assert_eq!(sent(&sim), ["02 01 01 02 03", "02 01 04", "02 01 r 08 09"]);
    assert_eq!(read, [8, 9]);
}

#[test]
fn bursts_wait_until_auto_increment_is_switched_on() {
    let (sim, mut chip) = switch();
    chip.regs().duty(0).unwrap().write(|r| r.with_value(0x1234)).unwrap();
    assert_eq!(chip.regs().duty(0).unwrap().read().unwrap().value(), 0x1234);
    assert_eq!(
        sent(&sim),
        ["00 00 00 7F 00", "01 02 03 00 34", "01 02 03 01 12", "01 02 03 00 r 34", "01 02 03 01 r 12"]
    );
    chip.regs().duty(1).unwrap().stage(|r| r.with_value(0x5678));
    chip.regs().mode().stage(|r| r.with_increment(true));
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["00 00 00 70 30", "01 02 03 02 78 56"]);
}

#[test]
fn a_write_that_goes_to_every_element_reaches_their_shadow() {
    let (sim, mut chip) = switch();
    chip.init(&mut sim.delay()).unwrap();
    chip.regs().all().write(|r| r.with_value(0x0102)).unwrap();
    assert_eq!((chip.needs_flush(), chip.regs().duty(3).unwrap().shadow().value()), (false, 0x0102));
}

#[test]
fn resync_stops_the_chip_for_what_can_be_written_only_in_shutdown() {
    let (sim, mut chip) = switch();
    chip.init(&mut sim.delay()).unwrap();
    assert_eq!(chip.regs().divider().write(|r| r.with_value(3)), Err(Error::NotInShutdown));
    chip.regs().mode().modify(|r| r.with_sleep(true)).unwrap();
    chip.regs().divider().write(|r| r.with_value(3)).unwrap();
    chip.regs().mode().modify(|r| r.with_sleep(false)).unwrap();
    sim.set_register("divider", 0x1E).unwrap();
    chip.resync(&mut sim.delay()).unwrap();
    assert_eq!((sim.register("divider").unwrap(), sim.is_running()), (3, true));
}

#[test]
fn a_description_without_buses_takes_a_transport_and_any_names() {
    regloom_macros::chip!("fixtures/bare.yaml");
    use regs::r#type::{Loop, Result as Outcome};

    struct Recorder(Vec<(u32, Vec<u8>)>);
    impl Transport for Recorder {
        type Error = ();
        fn write(&mut self, address: u32, data: &[u8]) -> Result<(), ()> {
            self.0.push((address, data.to_vec()));
            Ok(())
        }
        fn read(&mut self, address: u32, data: &mut [u8]) -> Result<(), ()> {
            data.fill(address as u8);
            Ok(())
        }
    }

    let mut chip = Bare::new(Recorder(Vec::new()));
    chip.regs().r#type().write(|r| r.with_loop(Loop::Minus6).with_result(Outcome::_1_5).with_raw(7)).unwrap();
    let option: regs::Option = chip.regs().option().read().unwrap();
    assert_eq!((option.value(), chip.regs().ping().send().unwrap().value()), (1, 2));
    assert_eq!([Loop::Self_, Loop::_8bit, Loop::On].map(|value| value as u8), [0, 1, 2]);
    assert_eq!(chip.release().0, [(0x12345, vec![0x07, 0xC1])]);
}
