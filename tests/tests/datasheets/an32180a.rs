//! The AN32180A. It gets one register in each transfer, since how to ask for auto-increment is unknown.

use crate::{
    states::{bytes, defined},
    tables::{from_zero, packed},
    wire::{Wire, connect},
};
use regloom::{I2cBus, OutOfRange, Ranged};
use regloom_an32180a::{
    Address, An32180a,
    enums::Extent,
    leds,
    planes::{current, slope, slope::Slope},
    regs::{
        self,
        matrix::{self, MaxCurrent},
        melody_compensation::{self, Time},
        options::ClockPin,
        slope_time::{self, Scan},
        threshold::Level,
    },
    sequences,
};
use regloom_sim::Sim;

const MAX_CURRENTS: [MaxCurrent; 8] = {
    use MaxCurrent::*;
    [Ma7_5, Ma15, Ma22_5, Ma30, Ma37_5, Ma45, Ma52_5, Ma60]
};
const TIMES: [Time; 8] = {
    use Time::*;
    [Ns0, Ns860, Ns1720, Ns2580, Ns3440, Ns4300, Ns5170, Ns6030]
};
const SLOPES: [Slope; 8] = {
    use Slope::*;
    [None, X1, X2, X4, X6, X8, X10, X12]
};
const SCANS: [Scan; 4] = [Scan::One, Scan::Two, Scan::Three, Scan::All];

fn new() -> (An32180a<I2cBus<Wire>>, Wire) {
    connect(|wire| An32180a::i2c(wire, Address::Low))
}

fn started() -> (An32180a<I2cBus<Wire>>, Wire) {
    let (mut chip, mut wire) = new();
    chip.init(&mut wire).unwrap();
    wire.take();
    (chip, wire)
}

#[test]
fn slavsel_picks_the_address_of_a_4_by_4_matrix() {
    let straps = [Address::Low, Address::High, Address::Scl, Address::Sda];
    assert_eq!(straps.map(Address::get), [0b101_0000, 0b101_0001, 0b101_0010, 0b101_0011]);
    parts! { An32180a: i2c, 4 x 4 = 16; }
}

#[test]
fn registers_follow_the_map() {
    registers! { new(), page None;
        reset: Reset, 0x01, 0x00, r w("03");
        oscillator: Oscillator, 0x02, 0x00, r w("01");
        options: Options, 0x04, 0x00, r w("0F");
        matrix: Matrix, 0x05, 0x1E, r w("1F");
        bar_meter: BarMeter, 0x0A, 0x00, r w("7F");
        melody_compensation: MelodyCompensation, 0x0B, 0x03, r w("07");
        threshold: Threshold, 0x0C, 0x00, r w("FF");
        constant_sink: ConstantSink, 0x0D, 0x00, r w("1F");
        constant_switch: ConstantSwitch, 0x0E, 0x00, r w("FF");
        slope_time: SlopeTime, 0x0F, 0x60, r w("7F");
    }
    assert_eq!(defined(&Sim::bundled("an32180a").unwrap(), None), "01-02 04-2F");
}

#[test]
fn fields_follow_the_detail_pages() {
    use {ClockPin::*, Extent::*, Level::*};
    flags! {
        Reset: ram with_ram = 1, soft with_soft = 0;
        Oscillator: enabled with_enabled = 0;
        Options: deghost with_deghost = 3;
        Matrix: running with_running = 0;
        BarMeter: all with_all = 6, columns3_4 with_columns3_4 = 5, columns1_2 with_columns1_2 = 4,
            column4 with_column4 = 3, column3 with_column3 = 2, column2 with_column2 = 1,
            column1 with_column1 = 0;
        ConstantSink: z5 with_z5 = 4, z4 with_z4 = 3, z3 with_z3 = 2, z2 with_z2 = 1, z1 with_z1 = 0;
        ConstantSwitch: z4_on with_z4_on = 7, z3_on with_z3_on = 6, z2_on with_z2_on = 5,
            z1_on with_z1_on = 4, z4_off with_z4_off = 3, z3_off with_z3_off = 2,
            z2_off with_z2_off = 1, z1_off with_z1_off = 0;
        SlopeTime: slow_fall with_slow_fall = 4;
    }
    fields! {
        Options.clock_pin with_clock_pin, 2:0, [(0, Unused), (1, ClockIn), (2, ClockOut), (4, Melody)];
        Matrix.max_current with_max_current, 3:1, from_zero(MAX_CURRENTS);
        MelodyCompensation.time with_time, 2:0, from_zero(TIMES);
        Threshold.level with_level, 7:0, [(0x00, Automatic), (0x01, Mv1040), (0x02, Mv1170), (0x04, Mv1300),
            (0x08, Mv1420), (0x10, Mv1550), (0x20, Mv1670), (0x40, Mv1800), (0x80, Mv1930)];
        SlopeTime.scan with_scan, 6:5, from_zero(SCANS);
        SlopeTime.off_time with_off_time, 3:2, from_zero([Same, Quarter, Half, Double]);
        SlopeTime.on_time with_on_time, 1:0, from_zero([Same, Quarter, Half, Double]);
    }
    assert_eq!(SLOPES.map(|slope| slope as u8), [0, 1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn planes_follow_the_map() {
    planes! { new(), |row, col|
        pwm_mode: packed(None, 0x06, 1, 4 * row + col);
        melody: packed(None, 0x08, 1, 4 * row + col);
        pwm: packed(None, 0x10, 8, 4 * row + col);
        current: [(None, 0x20 + 4 * row + col, 4, 4)];
        slope: [(None, 0x20 + 4 * row + col, 0, 3)];
    }
    flushes! { new();
        pwm_mode = true; A1 => "06 01", A4 => "06 08", B4 => "06 80", C1 => "07 01", D1 => "07 10",
            D4 => "07 80";
        melody = true; A1 => "08 01", A4 => "08 08", B4 => "08 80", C1 => "09 01", D1 => "09 10",
            D4 => "09 80";
        pwm = 0xFE; A1 => "10 FE", A4 => "13 FE", D1 => "1C FE", D4 => "1F FE";
        current = Ranged::of::<15>(); A1 => "20 F0", A4 => "23 F0", D1 => "2C F0", D4 => "2F F0";
        slope = Slope::X12; A1 => "20 07", A4 => "23 07", D1 => "2C 07", D4 => "2F 07";
    }
}

#[test]
fn current_and_slope_share_a_byte_and_keep_each_other() {
    let (mut chip, wire) = started();
    chip.leds().slope().set(leds::B2, Slope::X8);
    chip.flush().unwrap();
    chip.leds().current().set(leds::B2, Ranged::of::<3>());
    chip.flush().unwrap();
    assert_eq!(wire.take(), "25 A5, 25 35");
}

#[test]
fn init_resets_and_gives_each_led_pwm_at_20_ma() {
    let (mut chip, mut wire) = new();
    chip.init(&mut wire).unwrap();
    // IMAX = 011 with BRT = 1010 is 20 mA. Bit 4 of 05h stays 1.
    let currents: String = (0x20..=0x2F).map(|address| format!("{address:02X} A0, ")).collect();
    assert_eq!(wire.take(), format!("01 03, 02 01, 06 FF, 07 FF, 0F 60, {currents}05 17"));
}

#[test]
fn shutdown_and_wake_switch_the_matrix_and_the_oscillator_and_keep_imax() {
    let (mut chip, mut wire) = started();
    chip.run(sequences::Shutdown, &mut wire).unwrap();
    assert_eq!(wire.take(), "05 16, 02 00");
    chip.run(sequences::Wake, &mut wire).unwrap();
    assert_eq!(wire.take(), "02 01, 05 17");
}

#[test]
fn a_soft_reset_needs_no_wait_and_nrst_needs_3_ms() {
    let (mut chip, mut wire) = started();
    chip.run(sequences::Reset, &mut wire).unwrap();
    assert_eq!(wire.take(), "01 03");
    chip.pulse_reset_pin(&mut wire.clone(), &mut wire).unwrap();
    assert_eq!(wire.take(), "pin low, wait 3000us, pin high, wait 3000us");
}

#[test]
fn ramrst_clears_10h_to_2fh_and_the_driver_knows_it() {
    let sim = Sim::bundled("an32180a").unwrap();
    let mut chip = An32180a::i2c(sim.i2c(), Address::Low);
    chip.init(&mut sim.delay()).unwrap();
    chip.leds().pwm().fill(9);
    chip.flush().unwrap();
    chip.regs().reset().write(|r| r.with_ram(true)).unwrap();
    assert_eq!(bytes(&sim, None, 0x10..=0x2F), [0; 32]);
    assert_eq!(bytes(&sim, None, [0x01, 0x05, 0x06, 0x07]), [0x00, 0x17, 0xFF, 0xFF]);

    chip.leds().pwm().set(leds::A1, 9);
    chip.flush().unwrap();
    assert_eq!(bytes(&sim, None, [0x10, 0x11]), [9, 0]);
}

#[test]
fn a_fade_is_pwm_mode_with_a_slope() {
    let (mut chip, wire) = started();
    chip.regs().slope_time().stage(|r| r.with_slow_fall(true));
    chip.leds().slope().set(leds::A1, Slope::X2);
    chip.flush().unwrap();
    chip.leds().pwm().set(leds::A1, 0xFF);
    chip.flush().unwrap();
    assert_eq!(wire.take(), "0F 70, 20 A2, 10 FF");
}

#[test]
fn a_firefly_is_a_slope_without_pwm_mode() {
    let (mut chip, wire) = started();
    // Example 3 of section 8.3: SDTH = 01, SDTL = 11, FADTIM = 0.
    chip.regs().slope_time().stage(|r| r.with_on_time(Extent::Quarter).with_off_time(Extent::Double));
    chip.leds().pwm_mode().set(leds::D4, false);
    chip.leds().slope().set(leds::D4, Slope::X4);
    chip.flush().unwrap();
    assert_eq!(wire.take(), "07 7F, 0F 6D, 2F A3");
}

#[test]
fn melody_and_bar_meter_take_music_from_clkio() {
    let (mut chip, wire) = started();
    chip.regs().options().stage(|r| r.with_clock_pin(ClockPin::Melody));
    chip.leds().melody().set(leds::C2, true);
    chip.regs().threshold().stage(|r| r.with_level(Level::Mv1550));
    chip.flush().unwrap();
    assert_eq!(wire.take(), "04 04, 09 02, 0C 10");

    chip.regs().bar_meter().stage(|r| r.with_columns1_2(true).with_column4(true));
    chip.regs().melody_compensation().stage(|r| r.with_time(Time::Ns6030));
    chip.regs().threshold().stage(|r| r.with_level(Level::Automatic));
    chip.flush().unwrap();
    assert_eq!(wire.take(), "0A 18, 0B 07, 0C 00");
}

#[test]
fn clock_sync_sets_clkout_or_extclk_and_never_both() {
    let (mut chip, wire) = started();
    chip.regs().options().write(|r| r.with_deghost(true).with_clock_pin(ClockPin::ClockOut)).unwrap();
    wire.reply(&[0x0A]);
    chip.regs().options().modify(|r| r.with_clock_pin(ClockPin::ClockIn)).unwrap();
    assert_eq!(wire.take(), "04 0A, 04 r1, 04 09");
}

#[test]
fn currents_follow_the_examples_of_section_8_1() {
    use MaxCurrent::*;
    let microamps = [7_500, 15_000, 22_500, 30_000, 37_500, 45_000, 52_500, 60_000];
    converts!(matrix::max_current_to_ua, matrix::max_current_from_ua, MAX_CURRENTS, microamps);
    assert_eq!([7_499, 60_001].map(matrix::max_current_from_ua), [Err(OutOfRange); 2]);

    let table = (0..=15).map(|brt| (Ma30, brt, 2_000 * u32::from(brt)));
    for (imax, brt, microamps) in
        table.chain([(Ma60, 0b1111, 60_000), (Ma60, 0b0111, 28_000), (Ma7_5, 1, 500)])
    {
        assert_eq!(current::current_to_ua(brt, imax), Ok(microamps));
        assert_eq!(current::current_from_ua(microamps, imax), Ranged::new(brt));
    }
    assert_eq!(current::current_from_ua(30_001, Ma30), Err(OutOfRange));
}

#[test]
fn a_fade_step_shrinks_with_scanset() {
    let nanos = [0, 1_720_000, 3_440_000, 6_890_000, 10_340_000, 13_790_000, 17_300_000, 20_700_000];
    for (scan, quarters) in SCANS.into_iter().zip(1..) {
        let nanos = nanos.map(|nanos| nanos / 4 * quarters);
        converts!(slope::slope_to_ns, slope::slope_from_ns, SLOPES, nanos, scan);
        assert_eq!(slope::slope_from_ns(nanos[7] + 1, scan), Err(OutOfRange));
    }
    // The longest fade is 5.2785 s.
    assert_eq!(255 * u64::from(slope::slope_to_ns(Slope::X12, Scan::All)), 5_278_500_000);
    converts!(slope_time::scan_to_columns, slope_time::scan_from_columns, SCANS, [1, 2, 3, 4]);
}

#[test]
fn melody_compensation_converts_to_and_from_nanoseconds() {
    let nanos = [0, 860, 1_720, 2_580, 3_440, 4_300, 5_170, 6_030];
    converts!(melody_compensation::time_to_ns, melody_compensation::time_from_ns, TIMES, nanos);
    assert_eq!(melody_compensation::time_from_ns(6_031), Err(OutOfRange));
}
