//! The function page, and its units.

use super::i2c;
use crate::tables::{from_zero, numbers};
use regloom::{OutOfRange, Ranged};
use regloom_sled1735::{
    Address, Mode,
    enums::{Stagger, Vaf},
    planes::trim::{self, Trim},
    regs::{
        self,
        audio_gain::{self, Gain, Speed},
        breath, breath_fade,
        configuration::Sync,
        current_control,
        display_option::{self, BlinkFrames},
        picture_display::MatrixType,
        vaf_force::Force,
    },
};

const MODES: [Mode; 4] = [Mode::Type1, Mode::Type2, Mode::Type3, Mode::Type4];
const FRAMES: [BlinkFrames; 4] = {
    use BlinkFrames::*;
    [Frames300, Frames600, Frames75, Frames150]
};
const GAINS: [Gain; 8] = {
    use Gain::*;
    [Db0, Db3, Db6, Db9, Db12, Db15, Db18, Db21]
};

#[test]
fn ad_picks_the_address() {
    let straps = [Address::Gnd, Address::Scl, Address::Sda, Address::Vdd];
    assert_eq!(straps.map(Address::get), [0b111_0100, 0b111_0101, 0b111_0110, 0b111_0111]);
}

#[test]
fn registers_follow_section_5_3() {
    registers! { i2c(), page Some(0x0B);
        configuration: Configuration, 0x00, 0x00, r w("D8");
        picture_display: PictureDisplay, 0x01, 0x00, r w("00");
        display_option: DisplayOption, 0x05, 0x00, r w("CF");
        audio_sync: AudioSync, 0x06, 0x00, r w("01");
        breath_fade: BreathFade, 0x08, 0x00, r w("77");
        breath: Breath, 0x09, 0x00, r w("37");
        shutdown: Shutdown, 0x0A, 0x00, r w("01");
        audio_gain: AudioGain, 0x0B, 0x00, r w("1F");
        staggered_delay: StaggeredDelay, 0x0D, 0x00, r w("FF");
        slew_rate: SlewRate, 0x0E, 0x00, r w("01");
        current_control: CurrentControl, 0x0F, 0b0011_0001, r w("BF");
        detect: Detect, 0x10, 0x00, r w("FF");
        detect_status: DetectStatus, 0x11, 0x00, r w("C0");
        adc_output: AdcOutput, 0x13, 0x00, r;
        vaf_tune: VafTune, 0x14, 0b0100_0100, r w("77");
        vaf_force: VafForce, 0x15, 0b0000_0100, r w("FF");
        thermal: Thermal, 0x17, 0b0010_0000, r;
        sink_vaf1: SinkVaf1, 0x18, 0x00, r w("FF");
        sink_vaf2: SinkVaf2, 0x19, 0x00, r w("FF");
        sink_vaf3: SinkVaf3, 0x1A, 0x00, r w("FF");
        id: Id, 0x1B, 0b0111_0011, r;
    }
}

#[test]
fn fields_follow_section_5_5() {
    let staggers = [Stagger::Zero, Stagger::Less, Stagger::Medium, Stagger::Maximum];
    let vafs = [Vaf::Vaf2, Vaf::Vaf1, Vaf::Vaf3, Vaf::Floating];
    flags! {
        Configuration: adc with_adc = 4, blank with_blank = 3;
        DisplayOption: blink with_blink = 3;
        AudioSync: enabled with_enabled = 0;
        Breath: continuous with_continuous = 5, enabled with_enabled = 4;
        Shutdown: running with_running = 0;
        AudioGain: automatic with_automatic = 3;
        SlewRate: enabled with_enabled = 0;
        CurrentControl: enabled with_enabled = 7;
        Detect: open with_open = 7, short with_short = 6;
        DetectStatus: open_done with_open_done = 7, short_done with_short_done = 6;
        Thermal: hot = 3;
    }
    fields! {
        Configuration.sync with_sync, 7:6, from_zero([Sync::HighZ, Sync::Leader, Sync::Follower]);
        DisplayOption.blink_frames with_blink_frames, 7:6, from_zero(FRAMES);
        DisplayOption.blink_period with_blink_period, 2:0, numbers(0, 7);
        BreathFade.fade_out with_fade_out, 6:4, numbers(0, 7);
        BreathFade.fade_in with_fade_in, 2:0, numbers(0, 7);
        Breath.extinguish with_extinguish, 2:0, numbers(0, 7);
        AudioGain.speed with_speed, 4:4, from_zero([Speed::Slow, Speed::Fast]);
        AudioGain.gain with_gain, 2:0, from_zero(GAINS);
        StaggeredDelay.group4 with_group4, 7:6, from_zero(staggers);
        StaggeredDelay.group3 with_group3, 5:4, from_zero(staggers);
        StaggeredDelay.group2 with_group2, 3:2, from_zero(staggers);
        StaggeredDelay.group1 with_group1, 1:0, from_zero(staggers);
        CurrentControl.step with_step, 5:0, numbers(0, 63);
        Detect.duty with_duty, 5:0, numbers(1, 63);
        VafTune.vaf2 with_vaf2, 6:4, numbers(0, 7);
        VafTune.vaf1 with_vaf1, 2:0, numbers(0, 7);
        VafForce.force with_force, 7:6, from_zero([Force::Enabled, Force::Timed, Force::Disabled]);
        VafForce.time with_time, 5:3, numbers(0, 7);
        VafForce.vaf3 with_vaf3, 2:0, numbers(0, 7);
        SinkVaf1.cb7 with_cb7, 7:6, from_zero(vafs);
        SinkVaf1.cb6 with_cb6, 5:4, from_zero(vafs);
        SinkVaf1.cb5 with_cb5, 3:2, from_zero(vafs);
        SinkVaf1.cb4 with_cb4, 1:0, from_zero(vafs);
        SinkVaf2.cc2 with_cc2, 7:6, from_zero(vafs);
        SinkVaf2.cc1 with_cc1, 5:4, from_zero(vafs);
        SinkVaf2.cb9 with_cb9, 3:2, from_zero(vafs);
        SinkVaf2.cb8 with_cb8, 1:0, from_zero(vafs);
        SinkVaf3.cc6 with_cc6, 7:6, from_zero(vafs);
        SinkVaf3.cc5 with_cc5, 5:4, from_zero(vafs);
        SinkVaf3.cc4 with_cc4, 3:2, from_zero(vafs);
        SinkVaf3.cc3 with_cc3, 1:0, from_zero(vafs);
    }
    assert_eq!(regs::Configuration::from_raw(0xC0).sync(), Sync::HighZ);
    assert!(regs::VafForce::from_raw(0xC0).force().is_err());
    assert_eq!(regs::AdcOutput::from_raw(0xFF).level(), 0x7F);
    assert_eq!((regs::Id::RESET.family(), regs::Id::RESET.revision()), (7, 3));
    assert_eq!(
        [0x00, 0x08, 0x10, 0x18].map(|raw| regs::PictureDisplay::from_raw(raw).matrix_type()),
        [MatrixType::Type1, MatrixType::Type2, MatrixType::Type3, MatrixType::Type4]
    );
}

#[test]
fn ccs_48_is_32_ma() {
    for (ccs, microamps) in [(0, 8_000), (1, 8_500), (24, 20_000), (48, 32_000), (62, 39_000), (63, 40_000)] {
        assert_eq!(current_control::step_to_ua(ccs), Ok(microamps));
        assert_eq!(current_control::step_from_ua(microamps), Ranged::new(ccs));
    }
    assert_eq!([7_999, 40_001].map(current_control::step_from_ua), [Err(OutOfRange); 2]);
}

#[test]
fn fade_code_4_is_528_ms_in_type_1_and_longer_in_the_others() {
    assert_eq!(breath_fade::fade_in_to_ms(4, Mode::Type1), Ok(528));
    assert_eq!(breath_fade::fade_in_to_ms(8, Mode::Type1), Err(OutOfRange));
    for (mode, tau) in MODES.into_iter().zip([33, 44, 58, 44]) {
        for code in 0..=7 {
            assert_eq!(breath_fade::fade_in_to_ms(code, mode), Ok(tau << code));
            assert_eq!(breath_fade::fade_out_to_ms(code, mode), Ok(tau << code));
            assert_eq!(breath_fade::fade_in_from_ms(tau << code, mode), Ranged::new(code));
            assert_eq!(breath_fade::fade_out_from_ms(tau << code, mode), Ranged::new(code));
        }
        for beyond in [tau - 1, (tau << 7) + 1] {
            assert_eq!(breath_fade::fade_in_from_ms(beyond, mode), Err(OutOfRange));
            assert_eq!(breath_fade::fade_out_from_ms(beyond, mode), Err(OutOfRange));
        }
    }
}

#[test]
fn extinguish_code_4_is_68_8_ms_in_type_1_and_longer_in_the_others() {
    assert_eq!(breath::extinguish_to_us(4, Mode::Type1), Ok(68_800));
    for (mode, tau) in MODES.into_iter().zip([4_300, 5_800, 7_700, 5_800]) {
        for code in 0..=7 {
            assert_eq!(breath::extinguish_to_us(code, mode), Ok(tau << code));
            assert_eq!(breath::extinguish_from_us(tau << code, mode), Ranged::new(code));
        }
        let beyond = [tau - 1, (tau << 7) + 1];
        assert_eq!(beyond.map(|micros| breath::extinguish_from_us(micros, mode)), [Err(OutOfRange); 2]);
    }
}

#[test]
fn blink_code_5_is_1_635_s_and_depends_on_the_type_and_the_frames() {
    use display_option::{
        blink_frames_from_frames, blink_frames_to_frames, blink_period_from_us, blink_period_to_us,
    };
    converts!(blink_frames_to_frames, blink_frames_from_frames, FRAMES, [300, 600, 75, 150]);
    let from_us = |micros| blink_period_from_us(micros, Mode::Type1, BlinkFrames::Frames300);
    assert_eq!(blink_period_to_us(5, Mode::Type1, BlinkFrames::Frames300), Ok(1_635_000));
    assert_eq!([1_635_000, 7 * 327_000 + 1].map(from_us), [Ranged::new(5), Err(OutOfRange)]);

    // The manual's list of step times is up to 0.4% longer than its own example.
    let steps_ms = [[328, 436, 584, 436], [656, 872, 1164, 872], [82, 109, 146, 109], [164, 218, 292, 218]];
    for (frames, steps_ms) in FRAMES.into_iter().zip(steps_ms) {
        for (mode, ms) in MODES.into_iter().zip(steps_ms) {
            assert!(
                (996 * ms..=1000 * ms).contains(&blink_period_to_us(1, mode, frames).unwrap()),
                "{frames:?} {mode:?}"
            );
            assert_eq!(blink_period_from_us(3_000 * ms, mode, frames), Ranged::new(3));
        }
    }
}

#[test]
fn the_audio_gain_rises_in_steps_of_3_db() {
    converts!(audio_gain::gain_to_db, audio_gain::gain_from_db, GAINS, [0, 3, 6, 9, 12, 15, 18, 21]);
    assert_eq!(audio_gain::gain_from_db(22), Err(OutOfRange));
}

#[test]
fn trim_codes_follow_section_5_6() {
    let microamps = [0, 125, 250, 375, 500, 625, 750, 875, -125, -250, -375, -500, -625, -750, -875, -1000];
    let trims: [Trim; 16] = std::array::from_fn(|code| Trim::from_code(code as u8).unwrap());
    converts!(trim::trim_to_ua, trim::trim_from_ua, trims, microamps);
    for (trim, microamps) in trims.into_iter().zip(microamps).skip(1) {
        let sign = if microamps < 0 { "Minus" } else { "Plus" };
        assert_eq!(format!("{trim:?}"), format!("{sign}{}", microamps.abs()));
    }
    assert_eq!([-1001, 876].map(trim::trim_from_ua), [Err(OutOfRange); 2]);
}
