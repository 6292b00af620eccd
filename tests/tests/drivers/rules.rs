//! The runtime's rules, one small case each.

use regloom::{Error, OutOfRange, prelude::*};
use regloom_sim::{BusError, Fault, Sim};
use regloom_snled2735::{Address, Snled2735, leds, regs, sequences};

/// The lines that the log has gained.
pub fn sent(sim: &Sim) -> Vec<String> {
    let lines = sim
        .log_text()
        .lines()
        .map(|line| line.split_once(" w ").map_or(line, |(_, bytes)| bytes).to_owned())
        .collect();
    sim.take_log();
    lines
}

fn running() -> (Sim, Snled2735<regloom::I2cBus<regloom_sim::I2c>>) {
    let sim = Sim::bundled("snled2735").unwrap();
    let mut chip = Snled2735::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay()).unwrap();
    sim.take_log();
    (sim, chip)
}

#[test]
fn a_new_driver_has_nothing_to_send_and_takes_the_page_as_unknown() {
    let sim = Sim::bundled("snled2735").unwrap();
    let mut chip = Snled2735::i2c(sim.i2c(), Address::Gnd);
    chip.flush().unwrap();
    chip.regs().current_tune(0).unwrap().stage(|r| r.with_step(0xCC));
    assert!(!chip.needs_flush());
    chip.leds().enable().set(leds::CB1_CA1, true);
    chip.regs().current_tune(0).unwrap().stage(|r| r.with_step(1));
    chip.regs().current_tune(2).unwrap().stage(|r| r.with_step(2));
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["FD 00", "00 01", "FD 04", "00 01 CC 02"]);
}

#[test]
fn a_byte_stays_dirty_when_it_is_set_back() {
    let (sim, mut chip) = running();
    chip.set_brightness(0, 0, 1).and(chip.set_brightness(0, 0, 0)).unwrap();
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["FD 01", "00 00"]);
}

#[test]
fn a_flush_starts_on_the_selected_page() {
    let (sim, mut chip) = running();
    chip.set_brightness(0, 0, 1).unwrap();
    chip.regs().slew_rate().stage(|r| r.with_sinks(false));
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["16 80", "FD 01", "00 01"]);
}

#[test]
fn an_immediate_write_leaves_other_staged_changes_for_the_flush() {
    let (sim, mut chip) = running();
    chip.regs().pull().stage(|_| regs::Pull::RESET);
    chip.regs().pwm_delay().write(|r| r).unwrap();
    assert_eq!(sent(&sim), ["15 00"]);
    chip.flush().unwrap();
    assert_eq!(sent(&sim), ["13 00"]);
}

#[test]
fn modify_reads_the_chip_and_keeps_a_staged_change() {
    let (sim, mut chip) = running();
    sim.set_register("pull", 0x80).unwrap();
    chip.regs().pull().modify(|r| r.with_rows_on_scan(true)).unwrap();
    assert_eq!(sent(&sim), ["13 r 80", "13 82"]);
    chip.regs().pull().stage(|r| r.with_rows_on_latch(true));
    chip.regs().pull().modify(|r| r.with_columns_on_latch(false)).unwrap();
    assert_eq!(sent(&sim), ["13 r 82", "13 0A"]);
    assert!(!chip.needs_flush());
}

#[test]
fn a_raw_value_cannot_change_reserved_bits() {
    let (sim, mut chip) = running();
    chip.regs().pwm_delay().write(|_| regs::PwmDelay::from_raw(0xFF)).unwrap();
    assert_eq!(sent(&sim), ["15 04"]);
}

#[test]
fn the_error_of_the_bus_comes_back_intact() {
    let (sim, mut chip) = running();
    sim.fail(0, Fault::Before);
    assert_eq!(chip.regs().id().read(), Err(Error::Bus(BusError::Fault)));
}

#[test]
fn a_failed_write_goes_before_a_later_one() {
    let (sim, mut chip) = running();
    sim.fail(0, Fault::Before);
    chip.regs().slew_rate().write(|r| r).unwrap_err();
    sim.take_log();
    chip.regs().pull().write(|r| r).unwrap();
    assert_eq!(sent(&sim), ["FD 03", "16 00", "13 00"]);
}

#[test]
fn what_is_readable_only_in_shutdown_is_refused_while_the_chip_runs() {
    let (sim, mut chip) = running();
    chip.set_brightness(1, 4, 9).unwrap();
    chip.flush().unwrap();
    assert_eq!(chip.leds().pwm().read(leds::CB2_CA5), Err(Error::NotInShutdown));
    chip.run(sequences::Shutdown, &mut sim.delay()).unwrap();
    assert_eq!(chip.leds().pwm().read(leds::CB2_CA5), Ok(9));
    assert_eq!(chip.leds().pwm().read_set().unwrap().iter().collect::<Vec<_>>(), [leds::CB2_CA5]);
}

#[test]
fn a_sleeping_chip_is_not_written_to_until_it_is_woken() {
    let sim = Sim::bundled("snled2735").unwrap();
    let (mut chip, mut delay) = (Snled2735::spi(sim.spi()), sim.delay());
    chip.init(&mut delay).unwrap();
    chip.run(sequences::Sleep, &mut delay).unwrap();
    chip.set_brightness(0, 0, 5).unwrap();
    assert_eq!(chip.flush(), Err(Error::Asleep));
    assert!(sim.is_asleep());
    chip.run(sequences::Wake, &mut delay).unwrap();
    chip.flush().unwrap();
    assert_eq!(sim.led(0, 0), Some(5));
}

#[test]
fn a_fault_anywhere_in_going_to_sleep_loses_nothing() {
    for (nth, fault) in
        (0..3).flat_map(|nth| [Fault::Before, Fault::Midway, Fault::After].map(|fault| (nth, fault)))
    {
        let sim = Sim::bundled("snled2735").unwrap();
        let (mut chip, mut delay) = (Snled2735::spi(sim.spi()), sim.delay());
        chip.init(&mut delay).unwrap();
        chip.set_brightness(0, 0, 5).unwrap();
        sim.fail(nth, fault);
        let _ = chip.run(sequences::Sleep, &mut delay);
        chip.run(sequences::Sleep, &mut delay).unwrap();
        assert!(sim.is_asleep());
        chip.run(sequences::Wake, &mut delay).and_then(|()| chip.flush()).unwrap();
        assert_eq!(sim.led(0, 0), Some(5), "{fault:?} transfer {nth}");
    }
}

#[test]
fn resync_repeats_no_trigger() {
    let (sim, mut chip) = running();
    chip.regs().detect().write(|r| r.with_open(true)).unwrap();
    chip.run(sequences::Sleep, &mut sim.delay()).unwrap();
    sim.take_log();
    chip.resync(&mut sim.delay()).unwrap();
    let written: Vec<_> = sim.log().iter().flat_map(|transfer| transfer.writes().to_vec()).collect();
    assert!(!written.iter().any(|write| matches!(write, (Some(3), 0x17 | 0x18, _) | (Some(3), 0x1A, 1..))));
    assert!(!sim.is_asleep() && !sim.is_running());
}

#[test]
fn the_mode_goes_before_any_plane_and_has_no_other_value() {
    let sim = Sim::bundled("sled1735").unwrap();
    let mut chip = regloom_sled1735::Sled1735Type3::i2c(sim.i2c(), Default::default());
    assert_eq!(chip.regs().picture_display().shadow().to_raw(), 0x10);
    chip.resync(&mut sim.delay()).unwrap();
    assert_eq!(sent(&sim)[..2], ["FD 0B", "01 10"]);
    chip.regs().picture_display().write(|_| regloom_sled1735::regs::PictureDisplay::RESET).unwrap();
    assert_eq!(sent(&sim), ["01 10"]);
}

#[test]
fn any_seven_bit_number_is_an_address() {
    assert_eq!((Address::new(0x75), Address::try_from(0x80)), (Ok(Address::Scl), Err(OutOfRange)));
    let sim = Sim::bundled("snled2735").unwrap().with_address(0x12);
    assert!(Snled2735::i2c(sim.i2c(), Address::new(0x12).unwrap()).regs().id().read().is_ok());
}

#[test]
fn a_value_shows_its_fields() {
    let value = regloom_is32fl3740::regs::Configuration::from_raw(0x41);
    assert_eq!(
        format!("{value:?}"),
        "Configuration { sync: Leader, detect: false, breath: false, running: true }"
    );
    assert_eq!(format!("{:?}", regs::ScanPhase::from_raw(15)), "ScanPhase { last_row: Err(Undefined(15)) }");
}

#[test]
fn drivers_work_as_trait_objects_and_know_their_size() {
    type Concrete = Snled2735<regloom::I2cBus<regloom_sim::I2c>>;
    let (sim, mut chip) = running();
    assert_eq!([0_u8; Snled2735::ROWS * Concrete::COLS].len(), 192);
    (&mut chip as &mut dyn LedMatrix).set_brightness(11, 15, 3).unwrap();
    (&mut chip as &mut dyn Flush<Error = Error<BusError>>).flush().unwrap();
    assert_eq!(sim.led(11, 15), Some(3));
}
