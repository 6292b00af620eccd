//! Sequences, effects and the scan.

use super::i2c;
use crate::{
    states::{Scan, bytes, positions},
    wire::{Wire, connect},
};
use regloom::{BlockingBus, Error, I2cBus, Ranged};
use regloom_sim::{BusError, Sim};
use regloom_sled1735::{
    enums::Vaf,
    planes::trim::Trim,
    regs::{
        audio_gain::{Gain, Speed},
        configuration::Sync,
        display_option::BlinkFrames,
        vaf_force::Force,
    },
    *,
};

/// Running, on the function page.
fn started() -> (Sled1735Type1<I2cBus<Wire>>, Wire) {
    let (mut chip, mut wire) = i2c();
    chip.init(&mut wire).unwrap();
    wire.take();
    (chip, wire)
}

/// 0Fh = 98h is CCSEN with CCS = 24, which is 20 mA. The rest of the function page gets its defaults.
#[test]
fn init_shuts_down_sets_the_type_before_any_plane_and_starts_at_20_ma() {
    let (mut chip, mut wire) = i2c();
    chip.init(&mut wire).unwrap();
    assert_eq!(
        wire.take(),
        "FD 0B, 0A 00, wait 50us, 01 00, 00 00, 05 00 00, 08 00*4, 0D 00 00 98 00 00, 14 44 04, 18 00 00 00, \
         FD 0C, 24 00*72, FD 0D, 00 00*36, FD 00, 00 FF*18 00*162, FD 0B, 0A 01, wait 150us"
    );

    let function = "2B 00 00, 2B 05 00 00, 2B 08 00*4, 2B 0D 00 00 98 00 00, 2B 14 44 04, 2B 18 00 00 00";
    macro_rules! on_spi {
        ($($driver:ident: $mtype:literal, $frames:literal, $rest:literal;)+) => {$(
            let (mut chip, mut wire) = connect($driver::spi);
            chip.init(&mut wire).unwrap();
            let body = format!("2B 01 {}, {}, {function}, {}", $mtype, $frames, $rest);
            assert_eq!(wire.take(), format!("2B 0A 00, wait 50us, {body}, 2B 0A 01, wait 150us"));
        )+};
    }
    on_spi! {
        Sled1735Type1: "00", "20 00 FF*18 00*162", "2C 24 00*72, 2D 00 00*36";
        Sled1735Type2: "08", "20 00 FF*18 00*162", "2C 24 00*72, 2D 00 00*36";
        Sled1735Type3: "10", "20 00 FF*16 00*144, 21 00 FF*16 00*144", "2C 40 00*128, 2D 00 00*64";
        Sled1735Type4: "18", "20 00 FF*18 00*162", "2C 24 00*72, 2D 00 00*36";
        Sled17331Type4: "18", "20 00 FF FF FF 00*177", "2C 24 00*72, 2D 00 00*36";
    }
}

#[test]
fn shutdown_wake_and_sdb_keep_the_waits_of_section_4_1() {
    let (mut chip, mut wire) = started();
    chip.run(sequences::Shutdown, &mut wire).unwrap();
    chip.run(sequences::Wake, &mut wire).unwrap();
    assert_eq!(wire.take(), "0A 00, wait 50us, 0A 01, wait 150us");
    for shut_down in [true, false] {
        chip.set_shutdown_pin(&mut wire.clone(), shut_down, &mut wire).unwrap();
    }
    assert_eq!(wire.take(), "pin low, wait 50us, pin high, wait 180us");
}

#[test]
fn frame_registers_are_read_only_in_shutdown_and_detection_registers_at_any_time() {
    let (mut chip, wire) = started();
    assert_eq!(chip.leds().enable().read(leds::C1_1), Err(Error::NotInShutdown));
    assert_eq!(chip.leds().blink().read(leds::C1_1), Err(Error::NotInShutdown));
    assert_eq!(chip.leds().pwm().read(leds::C1_1), Err(Error::NotInShutdown));
    wire.reply(&[0x80, 0xF0]);
    assert_eq!(chip.leds().short().read(leds::C9_16), Ok(true));
    assert_eq!(chip.leds().trim().read(leds::C9_16), Ok(Trim::Minus1000));
    assert_eq!(wire.take(), "FD 0C, 23 r1, 6B r1");
}

#[test]
fn any_7xh_passes_the_id_check() {
    for id in 0..=255 {
        let (mut chip, mut wire) = connect(Sled1735Type2::spi);
        wire.reply(&[id]);
        let wanted = if (0x70..=0x7F).contains(&id) { Ok(()) } else { Err(Error::Unexpected) };
        assert_eq!(chip.run(sequences::CheckId, &mut wire), wanted);
        assert_eq!(wire.take(), "AB 1B r1");
    }
}

#[test]
fn the_thermal_flag_is_read_while_the_chip_runs() {
    let (mut chip, wire) = started();
    wire.reply(&[0x28, 0x20]);
    assert_eq!([(); 2].map(|()| chip.regs().thermal().read().unwrap().hot()), [true, false]);
    assert_eq!(wire.take(), "17 r1, 17 r1");
}

#[test]
fn blinking_takes_05h_and_each_led_s_bit() {
    let (mut chip, wire) = started();
    let option = regs::DisplayOption::RESET.with_blink(true).with_blink_frames(BlinkFrames::Frames75);
    chip.regs().display_option().stage(|_| option.with_blink_period(Ranged::of::<5>()));
    chip.leds().blink().set(leds::C2_10, true);
    chip.flush().unwrap();
    assert_eq!(wire.take(), "05 8D, FD 00, 15 02");
}

#[test]
fn breathing_takes_08h_and_09h() {
    let (mut chip, wire) = started();
    chip.regs().breath_fade().stage(|r| r.with_fade_out(Ranged::of::<4>()).with_fade_in(Ranged::of::<2>()));
    chip.regs()
        .breath()
        .stage(|r| r.with_enabled(true).with_continuous(true).with_extinguish(Ranged::of::<4>()));
    chip.flush().unwrap();
    assert_eq!(wire.take(), "08 42 34");
}

#[test]
fn audio_takes_06h_and_0bh_and_its_level_needs_adcen() {
    let (mut chip, wire) = started();
    chip.regs()
        .audio_gain()
        .write(|r| r.with_automatic(true).with_speed(Speed::Fast).with_gain(Gain::Db9))
        .unwrap();
    chip.regs().audio_sync().write(|r| r.with_enabled(true)).unwrap();
    chip.regs().configuration().write(|r| r.with_adc(true)).unwrap();
    wire.reply(&[0x2A]);
    assert_eq!(chip.regs().adc_output().read().unwrap().level(), 0x2A);
    assert_eq!(wire.take(), "0B 1B, 06 01, 00 10, 13 r1");
}

#[test]
fn neighbours_keep_their_trim_and_vaf_in_a_shared_byte() {
    let (mut chip, wire) = started();
    chip.leds().trim().set(leds::C1_1, Trim::Plus875);
    chip.leds().trim().set(leds::C1_2, Trim::Minus125);
    chip.leds().vaf().set(leds::C1_1, Vaf::Vaf1);
    chip.leds().vaf().set(leds::C1_2, Vaf::Floating);
    chip.leds().vaf().set(leds::C1_3, Vaf::Vaf3);
    chip.regs().vaf_tune().stage(|r| r.with_vaf1(Ranged::of::<7>()));
    chip.regs().vaf_force().stage(|r| r.with_force(Force::Timed).with_time(Ranged::of::<1>()));
    chip.flush().unwrap();
    assert_eq!(wire.take(), "14 47 4C, FD 0C, 24 87, FD 0D, 00 2D");
}

#[test]
fn clock_sync_keeps_the_rest_of_00h() {
    for (sync, bytes) in [(Sync::Leader, "00 r1, 00 50"), (Sync::Follower, "00 r1, 00 90")] {
        let (mut chip, wire) = started();
        wire.reply(&[0x10]);
        chip.regs().configuration().modify(|r| r.with_sync(sync)).unwrap();
        assert_eq!(wire.take(), bytes);
    }
}

#[test]
fn a_scan_clears_11h_starts_with_duty_1_polls_reads_and_clears_11h_again() {
    let (mut chip, mut wire) = started();
    wire.reply(&[&[0x40, 0x80, 0x01][..], &[0; 16], &[0x80]].concat());
    wire.reply(&[&[0x80, 0x40, 0x00, 0x01][..], &[0; 14], &[0x80, 0x00]].concat());
    let faults = chip.scan(&mut wire).unwrap();
    let pass =
        |start, results| format!("11 00, 10 {start}, 11 r1, wait 1000us, 11 r1, FD 0C, {results} r18, FD 0B");
    assert_eq!(
        wire.take(),
        format!("0A 01, wait 150us, {}, {}, 0A 01, 10 00 00", pass("81", "00"), pass("41", "12"))
    );
    assert_eq!(positions(faults.open.iter()), [(0, 0), (8, 15)]);
    assert_eq!(positions(faults.short.iter()), [(0, 8), (8, 7)]);
}

#[test]
fn a_scan_finds_the_faults_of_enabled_leds_in_every_type() {
    macro_rules! finds {
        ($($driver:ident: $off:ident, open $open:expr, short $short:expr, $at:expr => $bits:expr;)+) => {$(
            let sim = Sim::bundled("sled1735").unwrap();
            let mut chip = $driver::spi(sim.spi());
            chip.init(&mut sim.delay()).unwrap();
            chip.leds().enable().set(leds::$off, false);
            sim.mark_open(0, 0);
            sim.mark_open($open.0, $open.1);
            sim.mark_short($short.0, $short.1);
            let faults = chip.scan(&mut sim.delay()).unwrap();
            assert_eq!([positions(faults.open.iter()), positions(faults.short.iter())], [[$open], [$short]]);
            assert_eq!(bytes(&sim, Some(0x0C), $at), $bits);
        )+};
    }
    finds! {
        Sled1735Type1: C1_1, open (8, 15), short (0, 8), [0x11, 0x13] => [0x80, 0x01];
        Sled1735Type2: C1_A, open (0, 11), short (1, 0), [0x01, 0x13] => [0x08, 0x10];
        Sled1735Type3: C1_A, open (15, 15), short (8, 0), [0x1F, 0x30] => [0x80, 0x01];
        Sled1735Type4: C1_A, open (11, 0), short (11, 11), [0x10, 0x23] => [0x10, 0x80];
    }
}

fn check_restoring<B: BlockingBus<Error = BusError>>(driver: fn(&Sim) -> Sled1735Type3<B>, restoring: usize) {
    for running in [true, false] {
        let scan = Scan {
            new: &|| {
                let sim = Sim::bundled("sled1735").unwrap();
                let mut chip = driver(&sim);
                chip.init(&mut sim.delay()).unwrap();
                chip.leds().pwm().set(leds::C9_A, 200);
                chip.regs().shutdown().stage(|r| r.with_running(running));
                chip.flush().unwrap();
                (sim, chip)
            },
            run: |chip, sim| chip.scan(&mut sim.delay()).map(drop),
            state: |sim| {
                let function = bytes(sim, Some(0x0B), [0x00, 0x01, 0x0A, 0x0F, 0x10, 0x11]);
                [function, bytes(sim, Some(0), 0x00..=0x9F), bytes(sim, Some(1), 0x00..=0x9F)].concat()
            },
        };
        scan.restores_after_each_failure(restoring);
        scan.restores_after_a_timeout();
    }
}

#[test]
fn a_scan_restores_the_chip_after_any_failure_or_a_timeout() {
    check_restoring(|sim| Sled1735Type3::i2c(sim.i2c(), Address::Gnd), 3);
    check_restoring(|sim| Sled1735Type3::spi(sim.spi()), 2);
}

/// The bytes are those of Dygma's firmware.
#[test]
fn the_recipes_for_boards_set_the_slew_rate_and_the_anti_forward_voltages() {
    let (mut chip, mut wire) = i2c();
    chip.run(sequences::SoftenEdges, &mut wire).unwrap();
    chip.run(sequences::Deghost, &mut wire).unwrap();
    assert_eq!(wire.take(), "FD 0B, 0E 01, 14 07, 15 40");
}
