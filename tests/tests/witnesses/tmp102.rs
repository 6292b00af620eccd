//! The TMP102, against the `tmp1x2` crate.

use crate::{Outcome, Pair, assert_init_trusts_nothing, assert_resyncs, assert_wire};
use regloom::{Error, I2cBus};
use regloom_sim::{I2c, Sim};
use regloom_tmp102::{
    Address, Tmp102,
    regs::{
        configuration::{AlertPolarity, ConversionRate, FaultQueue, Thermostat},
        high_limit, low_limit, temperature,
    },
    sequences,
};
use tmp1x2::{self as theirs, SlaveAddr, Tmp1x2, marker::mode::Continuous, nb};

type Chip = Tmp102<I2cBus<I2c>>;

fn started(sim: &Sim) -> Outcome<Chip> {
    let mut chip = Tmp102::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay())?;
    sim.take_log();
    Ok(chip)
}

fn both() -> Outcome<(Pair, Chip, Tmp1x2<I2c, Continuous>)> {
    let pair = Pair::new("tmp102");
    let (chip, witness) = (started(&pair.ours)?, Tmp1x2::new(pair.theirs.i2c(), SlaveAddr::Default));
    pair.assert_same();
    Ok((pair, chip, witness))
}

fn millicelsius(chip: &mut Chip) -> Outcome<i32> {
    let read = chip.regs().temperature().read()?;
    Ok(if read.is_extended() {
        temperature::extended_to_millicelsius(read.extended())?
    } else {
        temperature::normal_to_millicelsius(read.normal())?
    })
}

#[test]
fn every_temperature_reads_the_same_in_both_formats() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    let (normal, extended) = ((0..1 << 12).map(|code| code << 4), (0..1 << 13).map(|code| code << 3 | 1));
    for raw in normal.chain(extended) {
        pair.each().iter().try_for_each(|sim| sim.set_register("temperature", raw))?;
        let (ours, theirs) = (millicelsius(&mut chip)?, f64::from(witness.read_temperature().unwrap()));
        assert!((f64::from(ours) - theirs * 1000.0).abs() <= 0.5, "{raw:#06X}: {ours} and {theirs}");
    }
    Ok(())
}

#[test]
fn temperatures_are_those_of_the_datasheets_tables() -> Outcome {
    let sim = Sim::bundled("tmp102")?;
    let mut chip = started(&sim)?;
    for ([high, low], expected) in [
        ([0x64, 0x00], 100_000),
        ([0x00, 0x40], 250),
        ([0xFF, 0xC0], -250),
        ([0xC9, 0x00], -55_000),
        ([0x4B, 0x01], 150_000),
        ([0xF3, 0x81], -25_000),
    ] {
        sim.set_register_bytes("temperature", &[high, low])?;
        assert_eq!(millicelsius(&mut chip)?, expected);
        assert_wire(&sim, &[&format!("i2c 48 w 00 r {high:02X} {low:02X}")]);
    }
    Ok(())
}

#[test]
fn limits_agree_in_both_formats() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    for milli in [-128_000, -55_000, -250, 0, 125, 80_500, 127_875] {
        let limit = low_limit::normal_from_millicelsius(milli)?;
        chip.regs().low_limit().write(|r| r.with_normal(limit))?;
        witness.set_low_temperature_threshold(milli as f32 / 1000.0).unwrap();
        pair.assert_same();
        chip.regs().high_limit().write(|r| r.with_normal(limit))?;
        witness.set_high_temperature_threshold(milli as f32 / 1000.0).unwrap();
        pair.assert_same();
    }

    chip.regs().configuration().modify(|r| r.with_extended_mode(true))?;
    witness.enable_extended_mode().unwrap();
    for milli in [-256_000, -55_125, -125, 150_000, 255_875] {
        let limit = high_limit::extended_from_millicelsius(milli)?;
        chip.regs().low_limit().stage(|r| r.with_extended(limit));
        chip.regs().high_limit().stage(|r| r.with_extended(limit));
        chip.flush()?;
        witness.set_low_temperature_threshold(milli as f32 / 1000.0).unwrap();
        witness.set_high_temperature_threshold(milli as f32 / 1000.0).unwrap();
        pair.assert_same();
    }
    Ok(())
}

/// Neither is wrong. The witness truncates and clamps; we round to the nearest step and refuse.
#[test]
fn a_limit_between_two_steps_or_out_of_range() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    let limit = high_limit::normal_from_millicelsius(25_050)?;
    chip.regs().high_limit().write(|r| r.with_normal(limit))?;
    witness.set_high_temperature_threshold(25.05).unwrap();
    assert_eq!(pair.each().map(|sim| sim.register("high_limit").unwrap()), [0x1910, 0x1900]);

    assert!(high_limit::normal_from_millicelsius(150_000).is_err());
    witness.set_high_temperature_threshold(150.0).unwrap();
    assert_eq!(pair.theirs.register("high_limit")?, 0x7FF0);
    Ok(())
}

#[test]
fn settings_agree() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    for (ours, theirs) in [
        (ConversionRate::Hz1, theirs::ConversionRate::_1Hz),
        (ConversionRate::Every4s, theirs::ConversionRate::_0_25Hz),
        (ConversionRate::Hz4, theirs::ConversionRate::_4Hz),
        (ConversionRate::Hz8, theirs::ConversionRate::_8Hz),
    ] {
        chip.regs().configuration().modify(|r| r.with_conversion_rate(ours))?;
        witness.set_conversion_rate(theirs).unwrap();
        pair.assert_same();
    }
    for (ours, theirs) in [
        (FaultQueue::Two, theirs::FaultQueue::_2),
        (FaultQueue::One, theirs::FaultQueue::_1),
        (FaultQueue::Four, theirs::FaultQueue::_4),
        (FaultQueue::Six, theirs::FaultQueue::_6),
    ] {
        chip.regs().configuration().modify(|r| r.with_fault_queue(ours))?;
        witness.set_fault_queue(theirs).unwrap();
        pair.assert_same();
    }
    chip.regs().configuration().modify(|r| r.with_thermostat(Thermostat::Interrupt))?;
    witness.set_thermostat_mode(theirs::ThermostatMode::Interrupt).unwrap();
    pair.assert_same();
    chip.regs().configuration().modify(|r| r.with_alert_polarity(AlertPolarity::ActiveHigh))?;
    witness.set_alert_polarity(theirs::AlertPolarity::ActiveHigh).unwrap();
    pair.assert_same();

    for level in [false, true] {
        pair.each().iter().try_for_each(|sim| sim.set_field("configuration", "alert_level", level.into()))?;
        assert_eq!(chip.regs().configuration().read()?.alert_level(), level);
        assert_eq!(witness.is_comparator_mode_alert_active().unwrap(), level);
    }
    Ok(())
}

/// The witness computes `bits | HIGH & !LOW`, which never clears the low bit. So it cannot go from 8 Hz to
/// 4 Hz, nor from six faults to four. SparkFun's library clears both bits first.
#[test]
fn only_we_clear_the_low_bit_of_a_setting() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    for (rate, faults) in [(ConversionRate::Hz8, FaultQueue::Six), (ConversionRate::Hz4, FaultQueue::Four)] {
        chip.regs().configuration().modify(|r| r.with_conversion_rate(rate).with_fault_queue(faults))?;
    }
    witness.set_conversion_rate(theirs::ConversionRate::_8Hz).unwrap();
    witness.set_fault_queue(theirs::FaultQueue::_6).unwrap();
    witness.set_conversion_rate(theirs::ConversionRate::_4Hz).unwrap();
    witness.set_fault_queue(theirs::FaultQueue::_4).unwrap();
    assert_eq!(pair.each().map(|sim| sim.register("configuration").unwrap()), [0x70A0, 0x78E0]);
    Ok(())
}

#[test]
fn a_one_shot_conversion_agrees_and_is_not_repeated() -> Outcome {
    let (pair, mut chip, witness) = both()?;
    pair.each().iter().try_for_each(|sim| sim.set_register("temperature", 0xE700))?;
    chip.run(sequences::OneShot, &mut pair.ours.delay())?;
    assert_eq!(millicelsius(&mut chip)?, -25_000);

    let mut witness = witness.into_one_shot().map_err(|_| "the witness failed")?;
    assert!(matches!(witness.read_temperature(), Err(nb::Error::WouldBlock)));
    assert_eq!(witness.read_temperature().unwrap(), -25.0);
    pair.assert_same();
    assert_eq!(pair.ours.log_text(), pair.theirs.log_text());

    // The bit that reads as "finished" would start another conversion if it were written back.
    pair.ours.take_log();
    chip.regs().configuration().modify(|r| r.with_extended_mode(true))?;
    assert_wire(&pair.ours, &["i2c 48 w 01 r E1 A0", "i2c 48 w 01 61 B0"]);
    Ok(())
}

#[test]
fn bytes_are_those_of_linux() -> Outcome {
    let sim = Sim::bundled("tmp102")?.with_address(0x4B);
    let mut chip = Tmp102::i2c(sim.i2c(), Address::Scl);
    let limit = low_limit::extended_from_millicelsius(-40_000)?;
    chip.regs()
        .configuration()
        .modify(|r| r.with_thermostat(Thermostat::Interrupt).with_extended_mode(true))?;
    chip.regs().low_limit().write(|r| r.with_extended(limit))?;
    assert_wire(&sim, &["i2c 4B w 01 r 60 A0", "i2c 4B w 01 62 B0", "i2c 4B w 02 EC 00"]);

    chip.run(sequences::Shutdown, &mut sim.delay())?;
    chip.run(sequences::Wake, &mut sim.delay())?;
    assert_wire(&sim, &["i2c 4B w 01 63 B0", "i2c 4B w 01 62 B0", "wait 35000us"]);

    let absent = Tmp102::i2c(sim.i2c(), Address::Sda).regs().temperature().read();
    assert!(matches!(absent, Err(Error::Bus(_))));
    Ok(())
}

#[test]
fn init_and_resync_restore_everything() -> Outcome {
    assert_init_trusts_nothing("tmp102", |sim| started(sim).map(drop));

    let sim = Sim::bundled("tmp102")?;
    let mut chip = started(&sim)?;
    let limit = high_limit::extended_from_millicelsius(140_000)?;
    chip.regs().configuration().modify(|r| r.with_extended_mode(true))?;
    chip.regs().high_limit().write(|r| r.with_extended(limit))?;
    assert_resyncs(&sim, || chip.resync(&mut sim.delay()));
    Ok(())
}
