//! The IS31FL3733, against the `is31fl3733` crate.

use crate::{Outcome, Pair, assert_init_trusts_nothing, assert_resyncs, assert_wire, grid, level};
use is31fl3733::IS31FL3733;
use regloom::{I2cBus, Led, Ranged, prelude::*};
use regloom_is31fl3733::{
    Address, Is31fl3733, enums, leds, planes,
    regs::{self, configuration},
    sequences,
};
use regloom_sim::{I2c, Sim};

fn started(sim: &Sim) -> Outcome<Is31fl3733<I2cBus<I2c>>> {
    let mut chip = Is31fl3733::i2c(sim.i2c(), Address::GndGnd);
    chip.init(&mut sim.delay())?;
    sim.take_log();
    Ok(chip)
}

/// The witness's type cannot be named, since its crate does not export its mode.
macro_rules! started_witness {
    ($sim:expr) => {{
        // It writes on after a reset without selecting a page again, which no source shows to be safe
        // and the simulator refuses. So this does what else its `initialize` does.
        let mut witness = IS31FL3733::new_blocking($sim.i2c(), 0x50);
        witness.set_configuration(0x01).unwrap();
        witness.set_global_current_control(0x80).unwrap();
        witness.update_leds(&[0xFF; 24]).unwrap();
        witness
    }};
}

#[test]
fn every_led_gets_its_own_level() -> Outcome {
    let pair = Pair::new("is31fl3733");
    let (mut chip, mut witness) = (started(&pair.ours)?, started_witness!(pair.theirs));
    pair.assert_same();

    for (row, col) in grid(12, 16) {
        chip.set_brightness(row, col, level(row * 16 + col))?;
        chip.flush()?;
        witness.write_brightness(row * 16 + col, &[level(row * 16 + col)]).unwrap();
        assert_eq!(pair.theirs.led(row, col), Some(level(row * 16 + col)));
    }
    pair.assert_same();

    let frame: [u8; 192] = std::array::from_fn(|n| level(n + 100));
    chip.set_frame(&frame)?;
    chip.flush()?;
    witness.update_brightness(&frame).unwrap();
    pair.assert_same();
    Ok(())
}

#[test]
fn every_led_has_its_own_enable_bit() -> Outcome {
    let pair = Pair::new("is31fl3733");
    let (mut chip, mut witness) = (started(&pair.ours)?, started_witness!(pair.theirs));
    let mut bits = [0xFF; 24];
    for (n, led) in Led::<regloom_is31fl3733::parts::Is31fl3733>::all().enumerate() {
        chip.leds().enable().set(led, false);
        chip.flush()?;
        bits[n / 8] &= !(1 << (n % 8));
        witness.update_leds(&bits).unwrap();
        pair.assert_same();
    }
    assert_eq!(bits, [0; 24]);
    Ok(())
}

/// The witness takes the function page to outlast a reset. No source states that, and selecting it again is
/// right either way.
#[test]
fn only_we_select_the_page_again_after_a_reset() -> Outcome {
    let theirs = Sim::bundled("is31fl3733")?.lenient();
    IS31FL3733::new_blocking(theirs.i2c(), 0x50).initialize().unwrap();
    let reset = ["i2c 50 w FE C5", "i2c 50 w FD 03", "i2c 50 w 11 r 00"];
    assert_wire(&theirs, &[&reset[..], &["i2c 50 w 00 01"]].concat());

    let ours = Sim::bundled("is31fl3733")?;
    let mut chip = Is31fl3733::i2c(ours.i2c(), Address::GndGnd);
    chip.run(sequences::Reset, &mut ours.delay())?;
    chip.run(sequences::Wake, &mut ours.delay())?;
    assert_wire(&ours, &[&reset[..], &reset[..2], &["i2c 50 w 00 01"]].concat());
    Ok(())
}

/// The witness has unused constants with the sync field in bits 6:5. QMK, Zephyr and the datasheet of the
/// IS31FL3733B have it in 7:6, and the PWM frequency below it.
#[test]
fn bytes_are_those_of_qmk() -> Outcome {
    let sim = Sim::bundled("is31fl3733")?.with_address(0x5B);
    let mut chip = Is31fl3733::i2c(sim.i2c(), Address::SdaVcc);
    chip.regs().pull_up().write(|r| r.with_resistor(enums::Resistor::Ohm32000))?;
    chip.regs().pull_down().write(|r| r.with_resistor(enums::Resistor::Ohm500))?;
    chip.regs().configuration().write(|r| {
        r.with_sync(configuration::Sync::Leader)
            .with_pwm_frequency(configuration::PwmFrequency::Hz26700)
            .with_running(true)
    })?;
    chip.leds().pwm().set(leds::SW11_CS3, 0x42);
    chip.flush()?;
    assert_wire(
        &sim,
        &[
            "i2c 5B w FE C5",
            "i2c 5B w FD 03",
            "i2c 5B w 0F 07",
            "i2c 5B w 10 01",
            "i2c 5B w 00 51",
            "i2c 5B w FE C5",
            "i2c 5B w FD 01",
            "i2c 5B w A2 42",
        ],
    );
    Ok(())
}

#[test]
fn breathing_starts_as_in_kkostyans_driver() -> Outcome {
    use regs::{breath_fall::Rest, breath_loop, breath_rise::Hold};
    let sim = Sim::bundled("is31fl3733")?;
    let mut chip = started(&sim)?;
    chip.leds().breath().set(leds::SW2_CS3, planes::breath::Breath::Profile2);
    chip.flush()?;
    assert_wire(&sim, &["i2c 50 w FE C5", "i2c 50 w FD 02", "i2c 50 w 12 02"]);

    chip.regs().breath_rise(1)?.stage(|r| r.with_rise(enums::Ramp::Ms840).with_hold(Hold::Ms420));
    chip.regs().breath_fall(1)?.stage(|r| r.with_fall(enums::Ramp::Ms420).with_rest(Rest::Ms107520));
    chip.regs().breath_loop(1)?.stage(|r| {
        r.with_end(breath_loop::End::On).with_begin(breath_loop::Begin::Rest).with_count(Ranged::of::<612>())
    });
    chip.run(sequences::StartBreath, &mut sim.delay())?;
    assert_wire(
        &sim,
        &[
            "i2c 50 w FE C5",
            "i2c 50 w FD 03",
            "i2c 50 w 06 44 34 72 64",
            "i2c 50 w 00 01",
            "i2c 50 w 00 03",
            "i2c 50 w 0E 00",
        ],
    );
    Ok(())
}

#[test]
fn a_scan_finds_the_faults_and_changes_no_setting() -> Outcome {
    let sim = Sim::bundled("is31fl3733")?;
    let mut chip = started(&sim)?;
    chip.regs().configuration().modify(|r| r.with_pwm_frequency(configuration::PwmFrequency::Hz1050))?;
    sim.mark_open(11, 15);
    sim.mark_short(2, 8);
    let faults = chip.scan(&mut sim.delay())?;
    assert_eq!(faults.open.iter().collect::<Vec<_>>(), [leds::SW12_CS16]);
    assert_eq!(faults.short.iter().collect::<Vec<_>>(), [leds::SW3_CS9]);
    assert_eq!([0x2F, 0x35].map(|address| sim.peek(Some(0), address)), [Some(0x80), Some(0x01)]);
    assert_eq!((sim.register("configuration")?, sim.register("global_current")?), (0x21, 0x80));
    Ok(())
}

#[test]
fn the_current_follows_zephyrs_formula() {
    // 840 V / 20 kOhm x 128 / 256
    assert_eq!(regs::global_current::step_to_ua(128, 20_000), Ok(21_000));
}

#[test]
fn init_and_resync_restore_everything() -> Outcome {
    assert_init_trusts_nothing("is31fl3733", |sim| started(sim).map(drop));

    let sim = Sim::bundled("is31fl3733")?;
    let mut chip = started(&sim)?;
    chip.set_frame(&std::array::from_fn::<_, 192, _>(level))?;
    chip.regs().breath_rise(2)?.stage(|r| r.with_rise(enums::Ramp::Ms3360));
    chip.flush()?;
    assert_resyncs(&sim, || chip.resync(&mut sim.delay()));

    chip.run(sequences::Shutdown, &mut sim.delay())?;
    assert_eq!(sim.led(0, 0), Some(0));
    chip.run(sequences::Wake, &mut sim.delay())?;
    assert_eq!(sim.led(0, 0), Some(level(0)));
    Ok(())
}

/// kiibohd's firmware writes 07 to 0Fh and to 10h.
#[test]
fn deghost_sets_what_kiibohd_does() -> Outcome {
    let sim = Sim::bundled("is31fl3733")?;
    started(&sim)?.run(sequences::Deghost, &mut sim.delay())?;
    assert_wire(&sim, &["i2c 50 w 0F 07 07"]);
    Ok(())
}
