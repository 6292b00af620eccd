//! The IS32FL3740.

use crate::{
    states::{Scan, bytes, defined, positions},
    tables::{from_zero, numbers},
    wire::{Wire, connect},
};
use regloom::{Gamma, I2cBus, OutOfRange, Ranged, prelude::*};
use regloom_is32fl3740::{
    Address, Is32fl3740,
    enums::{Ramp, Resistor},
    leds,
    planes::breath::Breath,
    regs::{
        self,
        breath_fall::{self, Rest},
        breath_loop::{Begin, End},
        breath_rise::{self, Hold},
        configuration::Sync,
        global_current,
        write_lock::State,
    },
    sequences,
};
use regloom_sim::Sim;

const RAMPS: [Ramp; 8] = {
    use Ramp::*;
    [Ms210, Ms420, Ms840, Ms1680, Ms3360, Ms6720, Ms13440, Ms26880]
};
const HOLDS: [Hold; 9] = {
    use Hold::*;
    [Ms0, Ms210, Ms420, Ms840, Ms1680, Ms3360, Ms6720, Ms13440, Ms26880]
};
const RESTS: [Rest; 11] = {
    use Rest::*;
    [Ms0, Ms210, Ms420, Ms840, Ms1680, Ms3360, Ms6720, Ms13440, Ms26880, Ms53760, Ms107520]
};
const RESISTORS: [Resistor; 8] = {
    use Resistor::*;
    [None, Ohm500, Ohm1000, Ohm2000, Ohm4000, Ohm8000, Ohm16000, Ohm32000]
};

fn new() -> (Is32fl3740<I2cBus<Wire>>, Wire) {
    connect(|wire| Is32fl3740::i2c(wire, Address::Gnd))
}

/// Running, on page 3.
fn started() -> (Is32fl3740<I2cBus<Wire>>, Wire) {
    let (mut chip, mut wire) = new();
    chip.init(&mut wire).unwrap();
    wire.take();
    (chip, wire)
}

fn simulated() -> (Sim, Is32fl3740<I2cBus<regloom_sim::I2c>>) {
    let sim = Sim::bundled("is32fl3740").unwrap();
    let mut chip = Is32fl3740::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay()).unwrap();
    (sim, chip)
}

#[test]
fn addr_picks_the_address_of_a_3_by_4_matrix() {
    let straps = [Address::Gnd, Address::Scl, Address::Sda, Address::Vcc];
    assert_eq!(straps.map(Address::get), [0b101_0000, 0b101_0101, 0b101_1010, 0b101_1111]);
    parts! { Is32fl3740: i2c, 3 x 4 = 12; }
}

#[test]
fn registers_follow_the_two_definitions() {
    registers! { new(), page None;
        write_lock: WriteLock, 0xFE, 0x00, r;
        interrupt_mask: InterruptMask, 0xF0, 0x00, w("0F");
        interrupt_status: InterruptStatus, 0xF1, 0x00, r;
    }
    registers! { new(), page Some(3);
        configuration: Configuration, 0x00, 0x00, w("C7");
        global_current: GlobalCurrent, 0x01, 0x00, w("FF");
        breath_rise[0]: BreathRise, 0x02, 0x00, w("FE");
        breath_fall[0]: BreathFall, 0x03, 0x00, w("FE");
        breath_loop[0]: BreathLoop, 0x04, 0x0000, w("FF FF");
        breath_rise[1]: BreathRise, 0x06, 0x00, w("FE");
        breath_fall[1]: BreathFall, 0x07, 0x00, w("FE");
        breath_loop[1]: BreathLoop, 0x08, 0x0000, w("FF FF");
        breath_rise[2]: BreathRise, 0x0A, 0x00, w("FE");
        breath_fall[2]: BreathFall, 0x0B, 0x00, w("FE");
        breath_loop[2]: BreathLoop, 0x0C, 0x0000, w("FF FF");
        time_update: TimeUpdate, 0x0E, 0x00, w("00");
        pull_up: PullUp, 0x0F, 0x00, w("07");
        pull_down: PullDown, 0x10, 0x00, w("07");
        reset: Reset, 0x11, 0x00, r;
    }
    let (mut chip, _) = new();
    assert!(chip.regs().breath_rise(3).is_err());
    assert!(chip.regs().breath_fall(3).is_err());
    assert!(chip.regs().breath_loop(3).is_err());
}

#[test]
fn no_address_is_missing_and_none_is_invented() {
    let sim = Sim::bundled("is32fl3740").unwrap();
    let dots = "00-07 10-17 20-27 30-37 40-47 50-57 60-67 70-77 80-87 90-97 A0-A7 B0-B7";
    assert_eq!(defined(&sim, None), "F0-F1 FE");
    assert_eq!(
        [0, 1, 2, 3].map(|page| defined(&sim, Some(page))),
        ["00 02 04 06 08 0A 0C 0E 10 12 14 16 18 20 28 30 38 40", dots, dots, "00-11"]
    );
}

#[test]
fn fields_follow_tables_3_to_20() {
    flags! {
        InterruptMask: auto_clear with_auto_clear = 3, breath with_breath = 2, short with_short = 1,
            open with_open = 0;
        InterruptStatus: breath3 = 4, breath2 = 3, breath1 = 2, short = 1, open = 0;
        Configuration: detect with_detect = 2, breath with_breath = 1, running with_running = 0;
    }
    fields! {
        Configuration.sync with_sync, 7:6, from_zero([Sync::HighZ, Sync::Leader, Sync::Follower]);
        GlobalCurrent.step with_step, 7:0, from_zero(0..=255);
        BreathRise.rise with_rise, 7:5, from_zero(RAMPS);
        BreathRise.hold with_hold, 4:1, from_zero(HOLDS);
        BreathFall.fall with_fall, 7:5, from_zero(RAMPS);
        BreathFall.rest with_rest, 4:1, from_zero(RESTS);
        BreathLoop.end with_end, 15:14, from_zero([End::Off, End::On]);
        BreathLoop.begin with_begin, 13:12, from_zero([Begin::Rise, Begin::Hold, Begin::Fall, Begin::Rest]);
        BreathLoop.count with_count, 11:0, numbers(0, 4095);
        PullUp.resistor with_resistor, 2:0, from_zero(RESISTORS);
        PullDown.resistor with_resistor, 2:0, from_zero(RESISTORS);
    }
    assert_eq!(regs::Configuration::from_raw(0xC0).sync(), Sync::HighZ);
    assert!(Hold::from_code(9).is_err() && Rest::from_code(11).is_err() && End::from_code(2).is_err());
    let lock = [0x00, 0xC5].map(|raw| regs::WriteLock::from_raw(raw).state());
    assert_eq!(lock, [Ok(State::Locked), Ok(State::Unlocked)]);
    let modes = [Breath::Pwm, Breath::Profile1, Breath::Profile2, Breath::Profile3];
    assert_eq!(modes.map(|mode| mode as u8), [0b00, 0b01, 0b10, 0b11]);
}

#[test]
fn an_led_has_eight_cells_as_in_figures_9_to_13() {
    let eight = || (0..4).flat_map(|slot| [(slot, 0), (slot, 1)]);
    planes! { new(), |y, x|
        enable: eight().map(|(slot, half)| (Some(0), 8 * y + 2 * slot, 2 * x + half, 1));
        open: [(Some(0), 0x18 + 8 * y, 2 * x + 1, 1)];
        short: [(Some(0), 0x30 + 8 * y, 2 * x + 1, 1)];
        pwm: eight().map(|(slot, half)| (Some(1), 0x40 * y + 0x10 * slot + 2 * x + half, 0, 8));
        breath: eight().map(|(slot, half)| (Some(2), 0x40 * y + 0x10 * slot + 2 * x + half, 0, 2));
    }
    flushes! { new();
        enable = true;
            SW1_CS1 => "FE C5, FD 00, 00 03, 02 03, 04 03, 06 03",
            SW1_CS4 => "FE C5, FD 00, 00 C0, 02 C0, 04 C0, 06 C0",
            SW3_CS1 => "FE C5, FD 00, 10 03, 12 03, 14 03, 16 03",
            SW3_CS4 => "FE C5, FD 00, 10 C0, 12 C0, 14 C0, 16 C0";
        pwm = 0xFF;
            SW1_CS1 => "FE C5, FD 01, 00 FF FF, 10 FF FF, 20 FF FF, 30 FF FF",
            SW1_CS4 => "FE C5, FD 01, 06 FF FF, 16 FF FF, 26 FF FF, 36 FF FF",
            SW3_CS1 => "FE C5, FD 01, 80 FF FF, 90 FF FF, A0 FF FF, B0 FF FF",
            SW3_CS4 => "FE C5, FD 01, 86 FF FF, 96 FF FF, A6 FF FF, B6 FF FF";
        breath = Breath::Profile1;
            SW1_CS1 => "FE C5, FD 02, 00 01 01, 10 01 01, 20 01 01, 30 01 01",
            SW3_CS4 => "FE C5, FD 02, 86 01 01, 96 01 01, A6 01 01, B6 01 01";
    }
}

#[test]
fn a_full_frame_never_crosses_an_undefined_address() {
    let (mut chip, wire) = started();
    chip.set_frame(&[0x11; 12]).unwrap();
    chip.flush().unwrap();
    let rows: String = (0x0..=0xB).map(|row| format!(", {row:X}0 11*8")).collect();
    assert_eq!(wire.take(), format!("FE C5, FD 01{rows}"));
}

#[test]
fn each_fine_step_adds_one_to_both_halves_of_one_slot() {
    let (sim, mut chip) = simulated();
    for level in 0..=4 * 255 {
        chip.leds().pwm().set_fine(leds::SW2_CS3, Ranged::new(level).unwrap());
        chip.flush().unwrap();
        let slots = bytes(&sim, Some(1), [0x44, 0x54, 0x64, 0x74]);
        assert_eq!(slots, bytes(&sim, Some(1), [0x45, 0x55, 0x65, 0x75]));
        assert_eq!(slots.iter().copied().map(u32::from).sum::<u32>(), level);
    }

    let (mut chip, wire) = started();
    chip.leds().pwm().set_fine(leds::SW1_CS1, Ranged::of::<514>());
    chip.flush().unwrap();
    assert_eq!(wire.take(), "FE C5, FD 01, 00 81 81, 10 81 81, 20 80 80, 30 80 80");
}

#[test]
fn init_resets_by_a_read_and_unlocks_each_select() {
    let (mut chip, mut wire) = new();
    chip.init(&mut wire).unwrap();
    let enables: String = (0x00..=0x16).step_by(2).map(|address| format!("{address:02X} FF, ")).collect();
    assert_eq!(
        wire.take(),
        format!("FE C5, FD 03, 11 r1, FE C5, FD 00, {enables}FE C5, FD 03, 01 80, 00 01")
    );
}

#[test]
fn clock_sync_outlasts_shutdown_and_wake() {
    for (sync, bytes) in [(Sync::Leader, "00 41, 00 40, 00 41"), (Sync::Follower, "00 81, 00 80, 00 81")] {
        let (mut chip, mut wire) = started();
        chip.regs().configuration().modify(|r| r.with_sync(sync)).unwrap();
        chip.run(sequences::Shutdown, &mut wire).unwrap();
        chip.run(sequences::Wake, &mut wire).unwrap();
        assert_eq!(wire.take(), bytes);
    }
}

#[test]
fn after_a_reset_the_page_is_selected_again() {
    let (mut chip, mut wire) = started();
    chip.run(sequences::Reset, &mut wire).unwrap();
    chip.run(sequences::Wake, &mut wire).unwrap();
    assert_eq!(wire.take(), "11 r1, FE C5, FD 03, 00 01");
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
fn interrupts_need_no_page_and_a_read_clears_them() {
    let (mut chip, wire) = new();
    chip.regs().interrupt_mask().write(|r| r.with_breath(true).with_open(true)).unwrap();
    chip.regs().interrupt_status().read().unwrap();
    assert_eq!(wire.take(), "F0 05, F1 r1");

    let (sim, mut chip) = simulated();
    sim.poke(None, 0xF1, 0b0000_1001).unwrap();
    let status = chip.regs().interrupt_status().read().unwrap();
    assert!(status.breath2() && status.open() && !status.short());
    assert_eq!(sim.peek(None, 0xF1), Some(0));
}

#[test]
fn each_breath_profile_starts_in_the_order_of_figure_19() {
    let profiles =
        [(Breath::Profile1, "01", "02"), (Breath::Profile2, "02", "06"), (Breath::Profile3, "03", "0A")];
    for (index, (profile, code, address)) in profiles.into_iter().enumerate() {
        let (mut chip, mut wire) = started();
        chip.leds().breath().set(leds::SW1_CS1, profile);
        chip.regs().breath_rise(index).unwrap().stage(|r| r.with_rise(Ramp::Ms840).with_hold(Hold::Ms210));
        chip.regs()
            .breath_fall(index)
            .unwrap()
            .stage(|r| r.with_fall(Ramp::Ms1680).with_rest(Rest::Ms107520));
        // Table 17's example: 612 loops are LTA = 2 and LTB = 100.
        let loops = regs::BreathLoop::RESET.with_end(End::On).with_begin(Begin::Rest);
        chip.regs().breath_loop(index).unwrap().stage(|_| loops.with_count(Ranged::of::<612>()));
        chip.run(sequences::StartBreath, &mut wire).unwrap();
        let dots =
            format!("FE C5, FD 02, 00 {code} {code}, 10 {code} {code}, 20 {code} {code}, 30 {code} {code}");
        assert_eq!(wire.take(), format!("{dots}, FE C5, FD 03, {address} 42 74 72 64, 00 01, 00 03, 0E 00"));

        chip.run(sequences::StartBreath, &mut wire).unwrap();
        assert_eq!(wire.take(), "00 01, 00 03, 0E 00");
    }
}

#[test]
fn a_scan_sets_gcc_to_1_raises_osd_and_waits_two_cycles() {
    let (mut chip, mut wire) = started();
    // The even bits are undefined.
    wire.reply(&[0x02, 0x55, 0x80, 0x80, 0x08, 0x57]);
    let faults = chip.scan(&mut wire).unwrap();
    assert_eq!(
        wire.take(),
        "01 01, 00 01, 00 05, wait 3264us, FE C5, FD 00, 18 r1, 20 r1, 28 r1, 30 r1, 38 r1, 40 r1, \
         FE C5, FD 03, 00 01 80"
    );
    assert_eq!(positions(faults.open.iter()), [(0, 0), (2, 3)]);
    assert_eq!(positions(faults.short.iter()), [(0, 3), (1, 1), (2, 0)]);
}

#[test]
fn a_scan_finds_the_faults_of_enabled_leds() {
    let (sim, mut chip) = simulated();
    sim.mark_open(0, 3);
    sim.mark_open(1, 1);
    sim.mark_short(2, 0);
    chip.leds().enable().set(leds::SW2_CS2, false);
    let faults = chip.scan(&mut sim.delay()).unwrap();
    assert_eq!((positions(faults.open.iter()), positions(faults.short.iter())), (vec![(0, 3)], vec![(2, 0)]));
}

#[test]
fn a_scan_restores_the_chip_whichever_transfer_fails() {
    for running in [true, false] {
        let scan = Scan {
            new: &|| {
                let (sim, mut chip) = simulated();
                chip.regs().global_current().write(|r| r.with_step(0xB5)).unwrap();
                chip.regs()
                    .configuration()
                    .write(|r| r.with_sync(Sync::Leader).with_running(running))
                    .unwrap();
                (sim, chip)
            },
            run: |chip, sim| chip.scan(&mut sim.delay()).map(drop),
            state: |sim| {
                [bytes(sim, Some(3), 0x00..=0x10), bytes(sim, Some(0), (0x00..=0x16).step_by(2))].concat()
            },
        };
        scan.restores_after_each_failure(3);
    }
}

#[test]
fn the_current_follows_formula_3_with_its_factor_of_2() {
    // 840 / 20 kOhm * GCC / 256 * 2. The datasheet rounds the first of these to 84 mA.
    for (gcc, microamps) in [(255, 83_672), (0b1011_0101, 59_391), (0x80, 42_000), (0, 0)] {
        assert_eq!(global_current::step_to_ua(gcc, 20_000), Ok(microamps));
        assert_eq!(global_current::step_from_ua(microamps, 20_000), Ok(gcc));
    }
    assert_eq!(global_current::step_to_ua(0x80, 40_000), Ok(21_000));
    assert_eq!(global_current::step_from_ua(85_000, 20_000), Err(OutOfRange));
    assert_eq!(global_current::step_from_ua(0, 0), Err(OutOfRange));
    assert_eq!(global_current::step_to_ua(1, 0), Err(OutOfRange));
}

#[test]
fn fine_levels_give_the_mean_currents_of_formula_1_s_examples() {
    let (sim, mut chip) = simulated();
    // The examples' eight bytes add up to FFh * 8 and to 80h * 6.
    for (level, milliamps) in [(1020, 26.3), (384, 9.87)] {
        chip.leds().pwm().set_fine(leds::SW1_CS1, Ranged::new(level).unwrap());
        chip.flush().unwrap();
        let cells = bytes(&sim, Some(1), [0x00, 0x01, 0x10, 0x11, 0x20, 0x21, 0x30, 0x31]);
        let mean = cells.into_iter().map(f64::from).sum::<f64>() / 256.0 * (84.0 / 2.0) / 12.75;
        assert!((mean / milliamps - 1.0).abs() < 0.005, "{mean} mA");
    }
}

#[test]
fn breath_times_follow_tables_15_and_16() {
    let ramps = [210, 420, 840, 1_680, 3_360, 6_720, 13_440, 26_880];
    let holds = [0, 210, 420, 840, 1_680, 3_360, 6_720, 13_440, 26_880];
    let rests = [0, 210, 420, 840, 1_680, 3_360, 6_720, 13_440, 26_880, 53_760, 107_520];
    converts!(breath_rise::rise_to_ms, breath_rise::rise_from_ms, RAMPS, ramps);
    converts!(breath_rise::hold_to_ms, breath_rise::hold_from_ms, HOLDS, holds);
    converts!(breath_fall::fall_to_ms, breath_fall::fall_from_ms, RAMPS, ramps);
    converts!(breath_fall::rest_to_ms, breath_fall::rest_from_ms, RESTS, rests);
    assert_eq!([209, 26_881].map(breath_rise::rise_from_ms), [Err(OutOfRange); 2]);
    assert_eq!([209, 26_881].map(breath_fall::fall_from_ms), [Err(OutOfRange); 2]);
    assert_eq!(breath_rise::hold_from_ms(26_881), Err(OutOfRange));
    assert_eq!(breath_fall::rest_from_ms(107_521), Err(OutOfRange));
}

#[test]
fn the_gamma_curves_are_tables_21_and_22() {
    let table_21 = [
        [0, 1, 2, 4, 6, 10, 13, 18],
        [22, 28, 33, 39, 46, 53, 61, 69],
        [78, 86, 96, 106, 116, 126, 138, 149],
        [161, 173, 186, 199, 212, 226, 240, 255],
    ];
    let table_22 = [
        [0, 1, 2, 3, 4, 5, 6, 7],
        [8, 10, 12, 14, 16, 18, 20, 22],
        [24, 26, 29, 32, 35, 38, 41, 44],
        [47, 50, 53, 57, 61, 65, 69, 73],
        [77, 81, 85, 89, 94, 99, 104, 109],
        [114, 119, 124, 129, 134, 140, 146, 152],
        [158, 164, 170, 176, 182, 188, 195, 202],
        [209, 216, 223, 230, 237, 244, 251, 255],
    ];
    assert_eq!(Gamma::STEPS_32.table(), table_21.as_flattened());
    assert_eq!(Gamma::STEPS_64.table(), table_22.as_flattened());
}

/// Code 111 is 32 kOhm, in 0Fh and in 10h.
#[test]
fn deghost_connects_both_resistors() {
    let (mut chip, mut wire) = started();
    chip.run(sequences::Deghost, &mut wire).unwrap();
    assert_eq!(wire.take(), "0F 07 07");
}
