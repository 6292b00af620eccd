//! The IS31FL3741, against the `is31fl3741` crate.

use crate::{Outcome, Pair, assert_init_trusts_nothing, assert_resyncs, assert_wire, grid, level};
use is31fl3741::{PwmFreq, SwSetting, devices::AdafruitRGB13x9};
use regloom::{I2cBus, prelude::*};
use regloom_is31fl3741::{
    Address, Is31fl3741,
    enums::Resistor,
    leds,
    regs::{
        configuration::{Detect, LastRow},
        pwm_frequency::Frequency,
    },
    sequences,
};
use regloom_sim::{I2c, Sim};

type Chip = Is31fl3741<I2cBus<I2c>>;

fn started(sim: &Sim) -> Outcome<Chip> {
    let mut chip = Is31fl3741::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay())?;
    sim.take_log();
    Ok(chip)
}

/// Both chips at full current. The witness starts with no scaling, and we with half of the global current.
fn both() -> Outcome<(Pair, Chip, AdafruitRGB13x9<I2c>)> {
    let pair = Pair::new("is31fl3741");
    let mut chip = started(&pair.ours)?;
    chip.regs().global_current().write(|r| r.with_step(0xFF))?;
    let mut witness = AdafruitRGB13x9::configure(pair.theirs.i2c());
    witness.setup(&mut pair.theirs.delay()).unwrap();
    witness.set_scaling(0xFF)?;
    // The witness leaves these as the reset did, where the simulator has junk, and our `init` writes them.
    for setting in ["pull", "pwm_frequency", "interrupt_mask"] {
        pair.theirs.set_register(setting, pair.ours.register(setting)?)?;
    }
    pair.assert_same();
    Ok((pair, chip, witness))
}

/// The witness knows the map only as the wiring of a board, so this is that of Adafruit's 13 x 9 matrix.
#[test]
fn every_led_gets_its_own_level() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    for (y, x) in grid(9, 13) {
        let [red, green, blue] = [0, 1, 2].map(|n| level((y * 13 + x) * 3 + n));
        witness.pixel_rgb(x as u8, y as u8, red, green, blue).unwrap();

        let row = [8, 5, 4, 3, 2, 1, 0, 7, 6][y];
        let levels = if x % 2 == 1 || x == 12 { [green, red, blue] } else { [blue, green, red] };
        for (n, level) in levels.into_iter().enumerate() {
            chip.set_brightness(row, x * 3 + n, level)?;
        }
        chip.flush()?;
        pair.assert_same();
    }
    assert!(grid(9, 39).all(|(row, col)| pair.ours.led(row, col) > Some(0)));
    Ok(())
}

#[test]
fn fills_and_settings_agree() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    chip.leds().pwm().fill(0x5A);
    chip.leds().scaling().fill(0x33);
    chip.flush()?;
    witness.device.fill(0x5A)?;
    witness.set_scaling(0x33)?;
    pair.assert_same();

    for (ours, theirs) in [
        (Frequency::Hz29000, PwmFreq::P29k),
        (Frequency::Hz3600, PwmFreq::P3k6),
        (Frequency::Hz1800, PwmFreq::P1k8),
        (Frequency::Hz900, PwmFreq::P900),
    ] {
        chip.regs().pwm_frequency().write(|r| r.with_frequency(ours))?;
        witness.device.set_pwm_freq(theirs)?;
        pair.assert_same();
    }
    for (ours, theirs) in [
        (LastRow::NoScan, SwSetting::NoScan),
        (LastRow::Sw2, SwSetting::Sw1Sw2),
        (LastRow::Sw3, SwSetting::Sw1Sw3),
        (LastRow::Sw4, SwSetting::Sw1Sw4),
        (LastRow::Sw5, SwSetting::Sw1Sw5),
        (LastRow::Sw6, SwSetting::Sw1Sw6),
        (LastRow::Sw7, SwSetting::Sw1Sw7),
        (LastRow::Sw8, SwSetting::Sw1Sw8),
        (LastRow::Sw9, SwSetting::Sw1Sw9),
    ] {
        chip.regs().configuration().modify(|r| r.with_last_row(ours))?;
        witness.device.sw_enablement(theirs)?;
        pair.assert_same();
    }

    pair.each().iter().try_for_each(|sim| sim.set_register("id", 0x60))?;
    assert_eq!((chip.regs().id().read()?.value(), witness.device.read_id()?), (0x60, 0x60));

    chip.run(sequences::Reset, &mut pair.ours.delay())?;
    witness.device.reset(&mut pair.theirs.delay())?;
    pair.assert_same();
    assert_eq!(pair.ours.led(0, 0), Some(0));
    Ok(())
}

/// The second page has 171 LEDs, as QMK and the witness's own `fill` have it. Its `fill_matrix` sends 170.
#[test]
fn only_we_send_the_last_led_of_a_frame() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    let frame: [u8; 351] = std::array::from_fn(level);
    chip.set_frame(&frame)?;
    chip.flush()?;

    // The witness takes a frame in the order of the addresses: columns 1 to 30 of each row, then the rest.
    let (left, right): (Vec<_>, Vec<_>) = frame.chunks(39).map(|row| row.split_at(30)).unzip();
    witness.device.fill_matrix(&[left.concat(), right.concat()].concat())?;
    let differing = grid(9, 39).filter(|&(row, col)| pair.ours.led(row, col) != pair.theirs.led(row, col));
    assert_eq!(differing.collect::<Vec<_>>(), [(8, 38)]);
    assert_eq!(pair.each().map(|sim| sim.led(8, 38)), [Some(frame[350]), Some(0)]);
    Ok(())
}

/// The witness writes the whole register. Adafruit's libraries change the one bit, as we do.
#[test]
fn only_we_keep_the_scanned_rows_through_a_shutdown() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    chip.regs().configuration().modify(|r| r.with_last_row(LastRow::Sw8))?;
    chip.run(sequences::Shutdown, &mut pair.ours.delay())?;
    assert!(!pair.ours.is_running());
    chip.run(sequences::Wake, &mut pair.ours.delay())?;
    witness.device.sw_enablement(SwSetting::Sw1Sw8)?;
    witness.device.shutdown(true)?;
    witness.device.shutdown(false)?;
    assert_eq!(pair.each().map(|sim| sim.register("configuration").unwrap()), [0x11, 0x01]);
    Ok(())
}

#[test]
fn bytes_are_those_of_qmk() -> Outcome {
    let sim = Sim::bundled("is31fl3741")?.with_address(0x32);
    let mut chip = Is31fl3741::i2c(sim.i2c(), Address::Sda);
    chip.regs().pull().write(|r| r.with_down(Resistor::Ohm32000).with_up(Resistor::Ohm1000))?;
    assert_wire(&sim, &["i2c 32 w FE C5", "i2c 32 w FD 04", "i2c 32 w 02 72"]);

    // The corners of each block. QMK has the page above the address.
    for (led, qmk) in [
        (leds::SW1_CS1, 0x000),
        (leds::SW6_CS30, 0x0B3),
        (leds::SW7_CS1, 0x100),
        (leds::SW9_CS30, 0x159),
        (leds::SW1_CS31, 0x15A),
        (leds::SW2_CS31, 0x163),
        (leds::SW9_CS39, 0x1AA),
    ] {
        let [page, address] = u16::to_be_bytes(qmk);
        chip.leds().pwm().set(led, 0x11);
        chip.leds().scaling().set(led, 0x22);
        chip.flush()?;
        let mut landed: Vec<_> = sim.take_log().iter().flat_map(|sent| sent.writes().to_vec()).collect();
        landed.sort_unstable();
        assert_eq!(landed, [(Some(page), address.into(), 0x11), (Some(page + 2), address.into(), 0x22)]);
    }
    Ok(())
}

/// No witness reads these bits. This pins what one published review says, and is no second source for it.
#[test]
fn detection_results_are_five_bytes_to_a_row_as_one_source_has_them() -> Outcome {
    let sim = Sim::bundled("is31fl3741")?;
    let mut chip = started(&sim)?;
    chip.regs().configuration().write(|r| r.with_detect(Detect::Short).with_running(true))?;
    assert_wire(&sim, &["i2c 30 w 00 05"]);

    (0x03..=0x2F).try_for_each(|address| sim.poke(Some(4), address, 0))?;
    sim.poke(Some(4), 0x08, 0x01)?;
    sim.poke(Some(4), 0x2F, 0x40)?;
    let found: Vec<_> = chip.leds().fault().read_set()?.iter().collect();
    assert_eq!(found, [leds::SW2_CS1, leds::SW9_CS39]);
    Ok(())
}

#[test]
fn a_reset_makes_a_register_without_a_reset_value_unknown_again() -> Outcome {
    let sim = Sim::bundled("is31fl3741")?;
    let after_reset = sim.register("pull")?;
    let mut chip = started(&sim)?;
    chip.regs().pull().write(|r| r.with_up(Resistor::Ohm500))?;
    chip.run(sequences::Reset, &mut sim.delay())?;
    chip.resync(&mut sim.delay())?;
    assert_eq!(sim.register("pull")?, after_reset);

    chip.regs().pull().stage(|r| r);
    chip.flush()?;
    assert_eq!(sim.register("pull")?, 0);
    Ok(())
}

#[test]
fn init_and_resync_restore_everything() -> Outcome {
    assert_init_trusts_nothing("is31fl3741", |sim| started(sim).map(drop));

    let sim = Sim::bundled("is31fl3741")?;
    let mut chip = started(&sim)?;
    chip.set_frame(&std::array::from_fn::<_, 351, _>(level))?;
    chip.leds().scaling().set(leds::SW9_CS39, 3);
    chip.regs().pwm_frequency().stage(|r| r.with_frequency(Frequency::Hz900));
    chip.flush()?;
    assert_resyncs(&sim, || chip.resync(&mut sim.delay()));
    Ok(())
}
