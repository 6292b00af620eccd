//! The IS31FL3731, against the `is31fl3731` crate.

use crate::{Outcome, Pair, assert_init_trusts_nothing, assert_resyncs, assert_wire, grid, level};
use embedded_hal::{delay::DelayNs, i2c::I2c as _};
use embedded_hal_02::blocking::{delay::DelayMs, i2c::Write};
use is31fl3731::{IS31FL3731, devices::Matrix};
use regloom::{Error, I2cBus, Led, Ranged, prelude::*};
use regloom_is31fl3731::{
    Address, Is31fl3731,
    enums::Fade,
    leds, parts,
    regs::{self, audio_gain::AgcSpeed, configuration::Mode},
    sequences,
};
use regloom_sim::{BusError, I2c, Sim};

/// A simulator behind the traits of embedded-hal 0.2, which the witness uses.
struct OldHal(Sim);

impl Write for OldHal {
    type Error = BusError;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), BusError> {
        self.0.i2c().write(address, bytes)
    }
}

impl DelayMs<u8> for OldHal {
    fn delay_ms(&mut self, time: u8) {
        self.0.delay().delay_ms(time.into());
    }
}

fn started(sim: &Sim) -> Outcome<Is31fl3731<I2cBus<I2c>>> {
    let mut chip = Is31fl3731::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay())?;
    sim.take_log();
    Ok(chip)
}

/// The registers that the witness's `setup` does not write.
const UNTOUCHED: [&str; 7] = [
    "auto_play",
    "auto_play_delay",
    "display_option",
    "breath_fade",
    "breath",
    "audio_gain",
    "audio_sampling",
];

fn started_witness(sim: &Sim) -> Outcome<IS31FL3731<OldHal>> {
    UNTOUCHED.iter().try_for_each(|name| sim.set_register(name, 0))?;
    let mut witness = Matrix::configure(OldHal(sim.clone()));
    witness.setup(&mut OldHal(sim.clone())).unwrap();
    Ok(witness)
}

#[test]
fn every_led_of_every_frame_gets_its_own_level() -> Outcome {
    let pair = Pair::new("is31fl3731");
    let (mut chip, mut witness) = (started(&pair.ours)?, started_witness(&pair.theirs)?);
    pair.assert_same();

    let level = |frame: u8, row, col| level(usize::from(frame) * 144 + row * 16 + col);
    for frame in 0..8 {
        witness.frame(frame).unwrap();
        for (row, col) in grid(9, 16) {
            chip.leds()
                .pwm(frame.into())?
                .set(Led::<parts::Is31fl3731>::at(row, col)?, level(frame, row, col));
            witness.pixel(col as u8, row as u8, level(frame, row, col)).unwrap();
        }
    }
    for frame in 0..8 {
        let number = Ranged::new(frame)?;
        chip.regs().picture_display().stage(|r| r.with_frame(number));
        chip.flush()?;
        witness.frame(frame).unwrap();
        pair.assert_same();
        assert!(grid(9, 16).all(|(row, col)| pair.ours.led(row, col) == Some(level(frame, row, col))));
    }
    Ok(())
}

#[test]
fn fills_modes_and_shutdown_agree() -> Outcome {
    let pair = Pair::new("is31fl3731");
    let (mut chip, mut witness) = (started(&pair.ours)?, started_witness(&pair.theirs)?);
    for frame in 0..8 {
        chip.leds().pwm(frame)?.fill(level(frame));
        chip.leds().blink(frame)?.fill(frame % 3 == 0);
        chip.flush()?;
        witness.fill(level(frame), Some(frame % 3 == 0), frame as u8)?;
        pair.assert_same();
    }

    use is31fl3731::addresses::{AUDIOPLAY_MODE, AUTOPLAY_MODE, PICTURE_MODE};
    for (ours, theirs) in
        [(Mode::AutoPlay, AUTOPLAY_MODE), (Mode::AudioPlay, AUDIOPLAY_MODE), (Mode::Picture, PICTURE_MODE)]
    {
        chip.regs().configuration().modify(|r| r.with_mode(ours))?;
        witness.mode(theirs)?;
        pair.assert_same();
    }

    chip.regs().audio_sync().write(|r| r.with_enabled(true))?;
    witness.audio_sync(true)?;
    chip.run(sequences::Shutdown, &mut pair.ours.delay())?;
    witness.sleep(true)?;
    pair.assert_same();
    assert_eq!(pair.ours.led(8, 15), Some(0));

    chip.run(sequences::Wake, &mut pair.ours.delay())?;
    witness.sleep(false)?;
    pair.assert_same();
    assert_eq!(pair.ours.led(8, 15), Some(level(0)));
    Ok(())
}

/// The chip has no reset, so what an earlier program switched on stays on. Adafruit's library clears all
/// of the function page, as we do.
#[test]
fn only_we_stop_the_breathing_that_an_earlier_program_began() -> Outcome {
    let pair = Pair::new("is31fl3731");
    pair.each().iter().try_for_each(|sim| sim.set_register("breath", 0x10))?;
    started(&pair.ours)?;
    Matrix::configure(OldHal(pair.theirs.clone())).setup(&mut OldHal(pair.theirs.clone())).unwrap();
    assert_eq!(pair.each().map(|sim| sim.field("breath", "enabled").unwrap()), [0, 1]);
    Ok(())
}

/// The witness's bounds are one too wide: column 16 lights the next row, and frame 8 does not exist.
#[test]
fn only_we_refuse_a_column_or_a_frame_past_the_last() -> Outcome {
    let pair = Pair::new("is31fl3731");
    let (mut chip, mut witness) = (started(&pair.ours)?, started_witness(&pair.theirs)?);
    assert!(chip.set_brightness(0, 16, 9).is_err());
    witness.pixel(16, 0, 9).unwrap();
    assert_eq!(pair.theirs.led(1, 0), Some(9));

    assert!(chip.leds().pwm(8).is_err());
    assert!(matches!(witness.frame(8), Err(is31fl3731::Error::I2cError(BusError::Violation(_)))));
    Ok(())
}

#[test]
fn bytes_are_those_of_adafruits_library() -> Outcome {
    let sim = Sim::bundled("is31fl3731")?;
    let mut chip = started(&sim)?;

    // autoplay(delay=704, loops=2, frames=5)
    let delay = regs::auto_play_delay::delay_from_ms(704)?;
    chip.regs().auto_play().write(|r| r.with_loops(Ranged::of::<2>()).with_frames(Ranged::of::<5>()))?;
    chip.regs().auto_play_delay().write(|r| r.with_delay(delay))?;
    chip.regs().configuration().write(|r| r.with_mode(Mode::AutoPlay))?;
    assert_wire(&sim, &["i2c 74 w 02 25", "i2c 74 w 03 00", "i2c 74 w 00 08"]);

    // audio_play(sample_rate=460, audio_gain=9, agc_fast=True)
    let (period, gain) = (regs::audio_sampling::period_from_us(460)?, regs::audio_gain::gain_from_db(9)?);
    chip.regs().audio_sampling().write(|r| r.with_period(period))?;
    chip.regs().audio_gain().write(|r| r.with_agc_speed(AgcSpeed::Fast).with_gain(gain))?;
    assert_wire(&sim, &["i2c 74 w 0C 0A", "i2c 74 w 0B 13"]);

    // blink(540), then the first write of fade(fade_in=52, fade_out=104)
    let period = regs::display_option::blink_period_from_ms(540)?;
    chip.regs().display_option().write(|r| r.with_blink(true).with_blink_period(period))?;
    chip.regs().breath_fade().write(|r| r.with_fade_in(Fade::Ms52).with_fade_out(Fade::Ms104))?;
    assert_wire(&sim, &["i2c 74 w 05 0A", "i2c 74 w 08 21"]);

    // pixel(10, 3, color=200, blink=True, frame=6)
    chip.leds().pwm(6)?.set(leds::C4_11, 200);
    chip.leds().blink(6)?.set(leds::C4_11, true);
    chip.flush()?;
    assert_wire(&sim, &["i2c 74 w FD 06", "i2c 74 w 19 04", "i2c 74 w 5E C8"]);
    Ok(())
}

#[test]
fn a_frame_is_read_only_in_shutdown() -> Outcome {
    let sim = Sim::bundled("is31fl3731")?;
    let mut chip = started(&sim)?;
    sim.poke(Some(7), 0xB3, 77)?;
    assert_eq!(chip.leds().pwm(7)?.read(leds::C9_16), Err(Error::NotInShutdown));
    chip.run(sequences::Shutdown, &mut sim.delay())?;
    assert_eq!(chip.leds().pwm(7)?.read(leds::C9_16), Ok(77));
    Ok(())
}

#[test]
fn init_and_resync_restore_everything() -> Outcome {
    assert_init_trusts_nothing("is31fl3731", |sim| started(sim).map(drop));

    let sim = Sim::bundled("is31fl3731")?;
    let mut chip = started(&sim)?;
    for frame in 0..8 {
        chip.leds().pwm(frame)?.fill(level(frame));
    }
    chip.regs().picture_display().write(|r| r.with_frame(Ranged::of::<5>()))?;
    chip.flush()?;
    assert_resyncs(&sim, || chip.resync(&mut sim.delay()));
    assert_eq!(sim.led(4, 4), Some(level(5)));

    chip.init(&mut sim.delay())?;
    chip.set_frame(&std::array::from_fn::<_, 144, _>(level))?;
    chip.flush()?;
    assert!(grid(9, 16).all(|(row, col)| sim.led(row, col) == Some(level(row * 16 + col))));
    assert_eq!(sim.plane("pwm[5]", 4, 4)?, 0);
    Ok(())
}
