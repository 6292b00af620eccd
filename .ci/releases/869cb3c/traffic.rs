//! A program written against this release: it uses every register, sequence and bus of every chip,
//! and prints the traffic. It stands for users' code, so it is never adapted to a later API.

use regloom::prelude::*;
use regloom_sim::Sim;

/// The released description, whichever the simulator has bundled by now.
fn sim(chip: &str) -> Sim {
    Sim::new(std::fs::read(format!("released-chips/{chip}.yaml")).unwrap()).unwrap()
}

/// Prints how a call ended, and what it sent.
fn report<T, E: std::fmt::Debug>(sim: &Sim, label: &str, result: Result<T, E>) {
    print!("# {label}: {:?}\n{}", result.map(drop), sim.log_text());
    sim.take_log();
}

macro_rules! connect {
    ($krate:ident::$driver:ident, i2c, $sim:ident) => { $krate::$driver::i2c($sim.i2c(), Default::default()) };
    ($krate:ident::$driver:ident, spi, $sim:ident) => { $krate::$driver::spi($sim.spi()) };
}

macro_rules! register {
    ($chip:ident.$name:ident) => { $chip.regs().$name() };
    ($chip:ident.$name:ident($index:literal)) => { $chip.regs().$name($index).unwrap() };
}

macro_rules! job {
    (scan, $sim:ident, $chip:ident, $say:ident) => {
        report(&$sim, &$say("scan"), $chip.scan(&mut $sim.delay()));
    };
    (draw, $sim:ident, $chip:ident, $say:ident) => {
        let leds = $chip.rows() * $chip.cols();
        for step in [1, 2, 5, 11] {
            let level = |led: usize| if led % step == 0 { (led + step) as u8 } else { led as u8 + 1 };
            $chip.set_frame(&(0..leds).map(|led| level(led % 200)).collect::<Vec<_>>()).unwrap();
            report(&$sim, &$say("flush"), $chip.flush());
        }
        $chip.set_frame(&vec![0; leds]).unwrap();
        while $chip.needs_flush() {
            report(&$sim, &$say("flush_within"), $chip.flush_within(16));
        }
    };
}

macro_rules! calls {
    (
        $krate:ident, $sim:ident, $chip:ident, $say:ident, [$($job:ident)*] [$($sequence:ident)*]
        [$($read:ident $(($r:literal))?)*] [$($write:ident $(($w:literal))?)*] [$($modify:ident $(($m:literal))?)*]
    ) => {
        let mut delay = $sim.delay();
        report(&$sim, &$say("init"), $chip.init(&mut delay));
        $(job!($job, $sim, $chip, $say);)*
        report(&$sim, &$say("resync"), $chip.resync(&mut delay));
        $(report(&$sim, &$say(stringify!(modify $modify)), register!($chip.$modify $(($m))?).modify(|r| r));)*
        $(report(&$sim, &$say(stringify!($sequence)), $chip.run($krate::sequences::$sequence, &mut delay));)*
        report(&$sim, &$say("init again"), $chip.init(&mut delay));
        $(report(&$sim, &$say(stringify!(write $write)), register!($chip.$write $(($w))?).write(|r| r));)*
        $(report(&$sim, &$say(stringify!(read $read)), register!($chip.$read $(($r))?).read());)*
    };
}

macro_rules! drive {
    (
        $name:literal $krate:ident drivers [$($driver:ident::$bus:ident)*]
        jobs $jobs:tt run $run:tt read $read:tt write $write:tt modify $modify:tt
    ) => {$(
        for limit in [None, Some(9)] {
            let sim = sim($name);
            let chip = connect!($krate::$driver, $bus, sim);
            let mut chip = if let Some(limit) = limit { chip.with_max_transfer(limit) } else { chip };
            let say = |call: &str| format!("{} {} {}, limit {limit:?}, {call}", $name, stringify!($bus), stringify!($driver));
            calls!($krate, sim, chip, say, $jobs $run $read $write $modify);
        }
    )*};
}

fn main() {
    drive! {
        "an32180a" regloom_an32180a
        drivers [An32180a::i2c]
        jobs [draw]
        run [Shutdown Wake Reset]
        read [reset oscillator options matrix bar_meter melody_compensation threshold constant_sink
            constant_switch slope_time]
        write [reset oscillator options matrix bar_meter melody_compensation threshold constant_sink
            constant_switch slope_time]
        modify [reset oscillator options matrix bar_meter melody_compensation threshold constant_sink
            constant_switch slope_time]
    }
    drive! {
        "is31fl3731" regloom_is31fl3731
        drivers [Is31fl3731::i2c]
        jobs [draw]
        run [Shutdown Wake]
        read [configuration picture_display auto_play auto_play_delay display_option audio_sync frame_state
            breath_fade breath shutdown audio_gain audio_sampling]
        write [configuration picture_display auto_play auto_play_delay display_option audio_sync breath_fade
            breath shutdown audio_gain audio_sampling]
        modify [configuration picture_display auto_play auto_play_delay display_option audio_sync breath_fade
            breath shutdown audio_gain audio_sampling]
    }
    drive! {
        "is31fl3733" regloom_is31fl3733
        drivers [Is31fl3733::i2c]
        jobs [draw scan]
        run [Shutdown Wake Reset StartBreath]
        read [write_lock interrupt_status reset]
        write [interrupt_mask configuration global_current breath_rise(1) breath_fall(1) breath_loop(1)
            time_update pull_up pull_down]
        modify [interrupt_mask configuration global_current breath_rise(1) breath_fall(1) breath_loop(1)
            time_update pull_up pull_down]
    }
    drive! {
        "is31fl3741" regloom_is31fl3741
        drivers [Is31fl3741::i2c]
        jobs [draw]
        run [Shutdown Wake Reset]
        read [interrupt_status id configuration global_current pull pwm_frequency]
        write [interrupt_mask configuration global_current pull pwm_frequency reset]
        modify [interrupt_mask configuration global_current pull pwm_frequency]
    }
    drive! {
        "is32fl3740" regloom_is32fl3740
        drivers [Is32fl3740::i2c]
        jobs [draw scan]
        run [Shutdown Wake Reset StartBreath]
        read [write_lock interrupt_status reset]
        write [interrupt_mask configuration global_current breath_rise(1) breath_fall(1) breath_loop(1)
            time_update pull_up pull_down]
        modify [interrupt_mask configuration global_current breath_rise(1) breath_fall(1) breath_loop(1)
            time_update pull_up pull_down]
    }
    drive! {
        "lis3dh" regloom_lis3dh
        drivers [Lis3dh::i2c Lis3dh::spi]
        jobs []
        run [CheckId PowerDown Reboot]
        read [adc_status adc1 adc2 adc3 id control0 adc_config control1 control2 control3 control4 control5
            control6 reference status x y z fifo_config fifo_status generator_config(1) generator_source(1)
            generator_threshold(1) generator_duration(1) click_config click_source click_threshold click_limit
            click_latency click_window activity_threshold activity_duration adc acceleration generator(1)]
        write [control0 adc_config control1 control2 control3 control4 control5 control6 reference fifo_config
            generator_config(1) generator_threshold(1) generator_duration(1) click_config click_threshold
            click_limit click_latency click_window activity_threshold activity_duration]
        modify [control0 adc_config control1 control2 control3 control4 control5 control6 reference
            fifo_config generator_config(1) generator_threshold(1) generator_duration(1) click_config
            click_threshold click_limit click_latency click_window activity_threshold activity_duration]
    }
    drive! {
        "pca9685" regloom_pca9685
        drivers [Pca9685::i2c]
        jobs []
        run [Shutdown Wake UseExternalClock]
        read [mode1 mode2 subaddress1 subaddress2 subaddress3 all_call_address channel_on(1) channel_off(1)
            prescale channel(1)]
        write [mode1 mode2 subaddress1 subaddress2 subaddress3 all_call_address channel_on(1) channel_off(1)
            all_on all_off prescale]
        modify [mode1 mode2 subaddress1 subaddress2 subaddress3 all_call_address channel_on(1) channel_off(1)
            prescale]
    }
    drive! {
        "sled1735" regloom_sled1735
        drivers [Sled1735Type1::i2c Sled1735Type1::spi Sled1735Type2::i2c Sled1735Type2::spi
            Sled1735Type3::i2c Sled1735Type3::spi Sled1735Type4::i2c Sled1735Type4::spi]
        jobs [draw scan]
        run [Shutdown Wake CheckId]
        read [configuration picture_display display_option audio_sync breath_fade breath shutdown audio_gain
            staggered_delay slew_rate current_control detect detect_status adc_output vaf_tune vaf_force
            thermal sink_vaf1 sink_vaf2 sink_vaf3 id]
        write [configuration picture_display display_option audio_sync breath_fade breath shutdown audio_gain
            staggered_delay slew_rate current_control detect detect_status vaf_tune vaf_force sink_vaf1
            sink_vaf2 sink_vaf3]
        modify [configuration picture_display display_option audio_sync breath_fade breath shutdown audio_gain
            staggered_delay slew_rate current_control detect detect_status vaf_tune vaf_force sink_vaf1
            sink_vaf2 sink_vaf3]
    }
    drive! {
        "sn3218" regloom_sn3218
        drivers [Sn3218::i2c]
        jobs [draw]
        run [Shutdown Wake Reset]
        read []
        write [shutdown update reset]
        modify [shutdown update]
    }
    drive! {
        "snled2735" regloom_snled2735
        drivers [Snled2735::i2c Snled2735::spi Snled2734::i2c Snled2734::spi]
        jobs [draw scan]
        run [Shutdown Sleep Wake CheckId]
        read [shutdown id thermal pull scan_phase pwm_delay slew_rate detect detect_duty detect_status sleep
            current_tune(1)]
        write [shutdown pull scan_phase pwm_delay slew_rate detect detect_duty detect_status sleep
            current_tune(1)]
        modify [shutdown pull scan_phase pwm_delay slew_rate detect detect_duty detect_status sleep
            current_tune(1)]
    }
    drive! {
        "tmp102" regloom_tmp102
        drivers [Tmp102::i2c]
        jobs []
        run [Shutdown Wake OneShot]
        read [temperature configuration low_limit high_limit]
        write [configuration low_limit high_limit]
        modify [configuration low_limit high_limit]
    }
}
