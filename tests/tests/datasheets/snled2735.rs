//! The SNLED2735 family.

use crate::{
    states::{Scan, bytes, defined, positions},
    tables::{from_zero, numbers, packed},
    wire::{Wire, connect},
};
use regloom::{BlockingBus, Error, I2cBus, OutOfRange, SpiBus};
use regloom_sim::{BusError, Sim};
use regloom_snled2735::{
    Address, Snled2734, Snled2735, Snled27341, Snled27342, Snled27351, Snled27352, leds,
    regs::{self, current_tune, scan_phase::LastRow},
    sequences,
};

fn i2c() -> (Snled2735<I2cBus<Wire>>, Wire) {
    connect(|wire| Snled2735::i2c(wire, Address::Gnd))
}

fn spi() -> (Snled2735<SpiBus<Wire>>, Wire) {
    connect(Snled2735::spi)
}

/// Running, on page 3.
fn started<B: BlockingBus<Error = std::convert::Infallible>>(
    (mut chip, mut wire): (Snled2735<B>, Wire),
) -> (Snled2735<B>, Wire) {
    chip.init(&mut wire).unwrap();
    wire.take();
    (chip, wire)
}

fn scrambled() -> Sim {
    let sim = Sim::bundled("snled2735").unwrap();
    sim.scramble(7);
    sim
}

#[test]
fn addr_picks_the_address() {
    let straps = [Address::Gnd, Address::Scl, Address::Sda, Address::Vddio];
    assert_eq!(straps.map(Address::get), [0b111_0100, 0b111_0101, 0b111_0110, 0b111_0111]);
}

#[test]
fn parts_follow_the_selection_table() {
    parts! {
        Snled2735: i2c spi, 12 x 16 = 192;
        Snled27351: i2c spi, 12 x 16 = 192;
        Snled27352: i2c spi, 12 x 12 = 144;
        Snled2734: i2c spi, 3 x 15 = 45;
        Snled27341: i2c spi, 6 x 16 = 96;
        Snled27342: i2c, 12 x 16 = 192;
    }
    let sim = Sim::bundled("snled2735").unwrap().with_part("SNLED27342").unwrap();
    assert!(matches!(Snled2735::spi(sim.spi()).regs().id().read(), Err(Error::Bus(BusError::Violation(_)))));
}

#[test]
fn registers_follow_section_6_3() {
    registers! { i2c(), page Some(3);
        shutdown: Shutdown, 0x00, 0x00, r w("01");
        id: Id, 0x11, 0b1000_1010, r;
        thermal: Thermal, 0x12, 0x00, r;
        pull: Pull, 0x13, 0x00, r w("AA");
        scan_phase: ScanPhase, 0x14, 0x00, r w("0F");
        pwm_delay: PwmDelay, 0x15, 0x00, r w("04");
        slew_rate: SlewRate, 0x16, 0x00, r w("C0");
        detect: Detect, 0x17, 0x00, r w("C0");
        detect_duty: DetectDuty, 0x18, 0x00, r w("FF");
        detect_status: DetectStatus, 0x19, 0x00, r w("C0");
        sleep: Sleep, 0x1A, 0x00, r w("02");
    }
    for row in 0..12 {
        registers! { i2c(), page Some(4); current_tune[row]: CurrentTune, row as u32, 0xCC, r w("FF"); }
    }
    assert!(i2c().0.regs().current_tune(12).is_err());

    let sim = Sim::bundled("snled2735").unwrap();
    assert_eq!(
        [0, 1, 2, 3, 4].map(|page| defined(&sim, Some(page))),
        ["00-47", "00-BF", "", "00 11-1A", "00-0B"]
    );
}

#[test]
fn fields_follow_sections_6_8_and_6_9() {
    use LastRow::*;
    flags! {
        Shutdown: running with_running = 0;
        Thermal: hot = 0;
        Pull: columns_on_latch with_columns_on_latch = 7, columns_on_scan with_columns_on_scan = 5,
            rows_on_latch with_rows_on_latch = 3, rows_on_scan with_rows_on_scan = 1;
        PwmDelay: enabled with_enabled = 2;
        SlewRate: sources with_sources = 7, sinks with_sinks = 6;
        Detect: open with_open = 7, short with_short = 6;
        DetectStatus: open_done with_open_done = 7, short_done with_short_done = 6;
        Sleep: sleep with_sleep = 1;
    }
    fields! {
        ScanPhase.last_row with_last_row, 3:0,
            from_zero([Cb12, Cb11, Cb10, Cb9, Cb8, Cb7, Cb6, Cb5, Cb4, Cb3, Cb2, Cb1]);
        DetectDuty.duty with_duty, 7:0, numbers(0x01, 0xFA);
        CurrentTune.step with_step, 7:0, from_zero(0..=255);
    }
    assert_eq!(regs::Id::RESET.value(), 0x8A);
}

#[test]
fn planes_follow_the_ram_map_on_every_part() {
    macro_rules! on {
        ($($driver:ident),+) => {$(
            planes! { connect(|wire| $driver::i2c(wire, Address::Gnd)), |cb, ca|
                enable: packed(Some(0), 0x00, 1, 16 * cb + ca);
                open: packed(Some(0), 0x18, 1, 16 * cb + ca);
                short: packed(Some(0), 0x30, 1, 16 * cb + ca);
                pwm: packed(Some(1), 0x00, 8, 16 * cb + ca);
            }
        )+};
    }
    on!(Snled2735, Snled27351, Snled27352, Snled2734, Snled27341, Snled27342);
    flushes! { i2c();
        enable = true; CB1_CA1 => "FD 00, 00 01", CB1_CA16 => "FD 00, 01 80",
            CB12_CA1 => "FD 00, 16 01", CB12_CA16 => "FD 00, 17 80";
        pwm = 0x5A; CB1_CA1 => "FD 01, 00 5A", CB1_CA16 => "FD 01, 0F 5A", CB2_CA5 => "FD 01, 14 5A",
            CB12_CA1 => "FD 01, B0 5A", CB12_CA16 => "FD 01, BF 5A";
    }
}

#[test]
fn an_spi_header_is_the_read_bit_then_010_then_the_page() {
    flushes! { spi();
        enable = true; CB12_CA16 => "20 17 80";
        pwm = 0x5A; CB12_CA16 => "21 BF 5A";
    }
    let (mut chip, wire) = spi();
    chip.regs().current_tune(11).unwrap().write(|r| r).unwrap();
    chip.regs().id().read().unwrap();
    chip.leds().short().read(leds::CB12_CA16).unwrap();
    chip.leds().pwm().read(leds::CB2_CA1).unwrap();
    assert_eq!(wire.take(), "24 0B CC, A3 11 r1, A0 47 r1, A1 10 r1");
}

#[test]
fn frame_registers_are_read_only_in_shutdown() {
    let (mut chip, wire) = started(i2c());
    assert_eq!(chip.leds().pwm().read(leds::CB1_CA1), Err(Error::NotInShutdown));
    assert_eq!(chip.leds().enable().read(leds::CB1_CA1), Err(Error::NotInShutdown));
    assert_eq!(wire.take(), "");
}

/// The first write wakes a chip that sleeps. The rest is the sample code's settings, at 20 mA.
#[test]
fn init_wakes_shuts_down_sets_up_and_starts() {
    let (mut chip, mut wire) = i2c();
    chip.init(&mut wire).unwrap();
    assert_eq!(
        wire.take(),
        "FD 03, wait 128us, FD 03, 00 00, 13 AA 00 04 C0, 19 00 00, FD 04, 00 80*12, \
         FD 00, 00 FF*24, FD 01, 00 00*192, FD 03, 00 01, wait 128us"
    );
    let (mut chip, mut wire) = spi();
    chip.init(&mut wire).unwrap();
    assert_eq!(
        wire.take(),
        "23 13 00, wait 128us, 23 00 00, 20 00 FF*24, 21 00 00*192, 23 13 AA 00 04 C0, 23 19 00 00, \
         24 00 80*12, 23 00 01, wait 128us"
    );
}

#[test]
fn init_enables_only_the_leds_of_the_part() {
    let sim = scrambled().with_part("SNLED2734").unwrap();
    Snled2734::i2c(sim.i2c(), Address::Gnd).init(&mut sim.delay()).unwrap();
    assert_eq!(bytes(&sim, Some(0), 0x00..=0x17), [[0xFF, 0x7F].repeat(3), vec![0; 18]].concat());
}

/// Section 8.8, stage by stage. The simulator fails any write to the read-only 18h to 47h.
fn follow_the_sample_code<B: BlockingBus<Error = BusError>>(sim: &Sim, mut chip: Snled2735<B>, ccs: u8) {
    let check = |ssd: u8, pwm: u8| {
        assert_eq!(bytes(sim, Some(3), [0x00, 0x13, 0x14, 0x15, 0x16]), [ssd, 0xAA, 0x00, 0x04, 0xC0]);
        assert_eq!(bytes(sim, Some(0), 0x00..=0x17), [0xFF; 24]);
        assert_eq!(bytes(sim, Some(1), 0x00..=0xBF), [pwm; 192]);
        assert_eq!(bytes(sim, Some(4), 0x00..=0x0B), [ccs; 12]);
    };
    chip.init(&mut sim.delay()).unwrap();
    (0..12).for_each(|row| chip.regs().current_tune(row).unwrap().stage(|r| r.with_step(ccs)));
    chip.flush().unwrap();
    check(0x01, 0x00);
    assert_eq!(sim.peek(Some(3), 0x1A), Some(0x00));

    chip.leds().pwm().fill(0xFF);
    chip.flush().unwrap();
    check(0x01, 0xFF);

    chip.run(sequences::Sleep, &mut sim.delay()).unwrap();
    check(0x00, 0xFF);
    assert!(sim.is_asleep());

    chip.run(sequences::Wake, &mut sim.delay()).unwrap();
    check(0x01, 0xFF);
    assert!(!sim.is_asleep());

    let is_read_only = |&(page, address, _): &(Option<u8>, u32, u8)| {
        matches!((page, address), (Some(0), 0x18..=0x47) | (Some(3), 0x11 | 0x12))
    };
    assert!(!sim.log().iter().any(|transfer| transfer.writes().iter().any(is_read_only)));
    assert_eq!(sim.violations(), [""; 0]);
}

#[test]
fn the_i2c_sample_code_s_states_are_reached() {
    let sim = scrambled();
    follow_the_sample_code(&sim, Snled2735::i2c(sim.i2c(), Address::Gnd), 0xCC);
}

#[test]
fn the_spi_sample_code_s_states_are_reached() {
    let sim = scrambled();
    follow_the_sample_code(&sim, Snled2735::spi(sim.spi()), 0x80);
}

#[test]
fn shutdown_sleep_and_wake_keep_the_waits_of_section_3_1() {
    let (mut chip, mut wire) = started(i2c());
    chip.run(sequences::Shutdown, &mut wire).unwrap();
    assert_eq!(wire.take(), "00 00, wait 16us");
    // Both start with a write that may be lost, in case the chip sleeps.
    chip.run(sequences::Sleep, &mut wire).unwrap();
    assert_eq!(wire.take(), "FD 03, wait 128us, FD 03, 00 00, 1A 02, wait 1000us");
    chip.run(sequences::Wake, &mut wire).unwrap();
    assert_eq!(wire.take(), "FD 03, wait 128us, FD 03, 00 01, wait 128us");
}

#[test]
fn the_write_that_wakes_the_chip_on_spi_changes_nothing_if_it_arrives() {
    let (mut chip, mut wire) = started(spi());
    chip.run(sequences::Wake, &mut wire).unwrap();
    assert_eq!(wire.take(), "23 13 AA, wait 128us, 23 00 01, wait 128us");
}

#[test]
fn init_brings_up_a_chip_that_an_earlier_program_left_asleep() {
    let sim = scrambled();
    Snled2735::spi(sim.spi()).run(sequences::Sleep, &mut sim.delay()).unwrap();
    assert!(sim.is_asleep());
    Snled2735::i2c(sim.i2c(), Address::Gnd).init(&mut sim.delay()).unwrap();
    assert_eq!(bytes(&sim, Some(3), [0x00, 0x13, 0x1A]), [0x01, 0xAA, 0x00]);
}

#[test]
fn resync_starts_neither_a_detection_nor_sleep() {
    let sim = scrambled();
    let mut chip = Snled2735::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay()).unwrap();
    chip.scan(&mut sim.delay()).unwrap();
    chip.run(sequences::Sleep, &mut sim.delay()).unwrap();
    sim.take_log();
    chip.resync(&mut sim.delay()).unwrap();
    let is_trigger =
        |write: &(Option<u8>, u32, u8)| matches!(write, (Some(3), 0x17 | 0x18, _) | (Some(3), 0x1A, 1..));
    assert!(!sim.log().iter().any(|transfer| transfer.writes().iter().any(is_trigger)), "{}", sim.log_text());
}

#[test]
fn sdb_and_sysrst_keep_the_waits_of_section_3_1() {
    let (mut chip, mut wire) = i2c();
    for shut_down in [true, false] {
        chip.set_shutdown_pin(&mut wire.clone(), shut_down, &mut wire).unwrap();
    }
    assert_eq!(wire.take(), "pin low, wait 16us, pin high, wait 128us");
    // The pulse must be longer than 256 us.
    chip.pulse_reset_pin(&mut wire.clone(), &mut wire).unwrap();
    assert_eq!(wire.take(), "pin low, wait 257us, pin high, wait 20000us");
}

#[test]
fn only_8ah_passes_the_id_check() {
    for id in 0..=255 {
        let (mut chip, mut wire) = i2c();
        wire.reply(&[id]);
        let wanted = if id == 0x8A { Ok(()) } else { Err(Error::Unexpected) };
        assert_eq!(chip.run(sequences::CheckId, &mut wire), wanted);
        // The chip may still sleep if the MCU has restarted, so the first transfer only wakes it.
        assert_eq!(wire.take(), "FD 03, wait 128us, FD 03, 11 r1");
    }
}

#[test]
fn the_thermal_flag_is_read_while_the_chip_runs() {
    let (mut chip, wire) = started(spi());
    wire.reply(&[0x01, 0x00]);
    assert_eq!([(); 2].map(|()| chip.regs().thermal().read().unwrap().hot()), [true, false]);
    assert_eq!(wire.take(), "A3 12 r1, A3 12 r1");
}

#[test]
fn a_scan_starts_each_detection_polls_its_flag_and_reads_in_shutdown() {
    let (mut chip, mut wire) = started(i2c());
    wire.reply(&[&[0x40, 0x80, 0x01][..], &[0; 22], &[0x80]].concat());
    wire.reply(&[&[0x80, 0x40, 0x00, 0x80][..], &[0; 20], &[0x01, 0x00]].concat());
    let faults = chip.scan(&mut wire).unwrap();
    let pass = |start, results| {
        format!(
            "00 01, wait 128us, 19 00, 17 {start}, 18 10, 19 r1, wait 1000us, 19 r1, \
             00 00, wait 16us, FD 00, {results} r24, FD 03"
        )
    };
    assert_eq!(wire.take(), format!("{}, {}, 00 01, 19 00, wait 128us", pass("80", "18"), pass("40", "30")));
    assert_eq!(positions(faults.open.iter()), [(0, 0), (11, 15)]);
    assert_eq!(positions(faults.short.iter()), [(0, 15), (11, 0)]);
}

#[test]
fn a_scan_finds_the_faults_of_enabled_leds() {
    let sim = scrambled().with_part("SNLED27352").unwrap();
    let mut chip = Snled27352::spi(sim.spi());
    chip.init(&mut sim.delay()).unwrap();
    sim.mark_open(11, 11);
    sim.mark_open(1, 4);
    sim.mark_short(5, 8);
    chip.leds().enable().set(leds::CB2_CA5, false);
    let faults = chip.scan(&mut sim.delay()).unwrap();
    assert_eq!(
        (positions(faults.open.iter()), positions(faults.short.iter())),
        (vec![(11, 11)], vec![(5, 8)])
    );
}

fn check_restoring<B: BlockingBus<Error = BusError>>(driver: fn(&Sim) -> Snled2735<B>, restoring: usize) {
    for running in [true, false] {
        let scan = Scan {
            new: &|| {
                let sim = scrambled();
                let mut chip = driver(&sim);
                chip.init(&mut sim.delay()).unwrap();
                chip.leds().pwm().set(leds::CB2_CA5, 200);
                chip.regs().shutdown().stage(|r| r.with_running(running));
                chip.flush().unwrap();
                (sim, chip)
            },
            run: |chip, sim| chip.scan(&mut sim.delay()).map(drop),
            // 17h and 18h are the chip's to clear.
            state: |sim| {
                let function = bytes(sim, Some(3), [0x00, 0x13, 0x14, 0x15, 0x16, 0x19, 0x1A]);
                [function, bytes(sim, Some(0), 0x00..=0x17), bytes(sim, Some(1), 0x00..=0xBF)].concat()
            },
        };
        scan.restores_after_each_failure(restoring);
        scan.restores_after_a_timeout();
    }
}

#[test]
fn a_scan_restores_the_chip_after_any_failure_or_a_timeout() {
    check_restoring(|sim| Snled2735::i2c(sim.i2c(), Address::Gnd), 3);
    check_restoring(|sim| Snled2735::spi(sim.spi()), 2);
}

#[test]
fn the_current_follows_section_6_9() {
    // The datasheet rounds 204 to 32 mA, and 80h to 20 mA.
    let microamps = [0, 628, 20_096, 32_028, 40_035];
    converts!(current_tune::step_to_ua, current_tune::step_from_ua, [0, 4, 0x80, 204, 255], microamps);
    assert_eq!([1, 2, 3].map(current_tune::step_to_ua), [470; 3]);
    assert!(matches!(current_tune::step_from_ua(470), Ok(1..=3)));
    assert_eq!([32_000, 40_036].map(current_tune::step_from_ua), [Ok(204), Err(OutOfRange)]);
}
