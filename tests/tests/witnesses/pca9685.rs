//! The PCA9685, against the `pwm-pca9685` crate.

use crate::{Outcome, Pair, assert_init_trusts_nothing, assert_resyncs, assert_wire, grid};
use pwm_pca9685::{
    self as theirs, Channel, ChannelOnOffControl, DisabledOutputValue, OutputLogicState, OutputStateChange,
    ProgrammableAddress,
};
use regloom::{Error, I2cBus, Ranged};
use regloom_pca9685::{
    Address, Pca9685,
    regs::{
        mode2::{DisabledOutput, OutputDriver, Update},
        prescale,
    },
    sequences,
};
use regloom_sim::{BusError, Fault, I2c, Sim};

type Chip = Pca9685<I2cBus<I2c>>;

fn started(sim: &Sim) -> Outcome<Chip> {
    let mut chip = Pca9685::i2c(sim.i2c(), Address::default());
    chip.init(&mut sim.delay())?;
    sim.take_log();
    Ok(chip)
}

fn both() -> Outcome<(Pair, Chip, theirs::Pca9685<I2c>)> {
    let pair = Pair::new("pca9685");
    let chip = started(&pair.ours)?;
    let mut witness = theirs::Pca9685::new(pair.theirs.i2c(), 0x40).unwrap();
    witness.enable().unwrap();
    // The witness switches auto-increment on only when it first needs it.
    witness.set_channel_full_off(Channel::C0).unwrap();
    pair.assert_same();
    Ok((pair, chip, witness))
}

fn stage_pulse(chip: &mut Chip, channel: usize, on: u16, off: u16) -> Outcome {
    let (on, off) = (Ranged::new(on)?, Ranged::new(off)?);
    chip.regs().channel_on(channel)?.stage(|r| r.with_count(on));
    chip.regs().channel_off(channel)?.stage(|r| r.with_count(off).with_full_off(false));
    Ok(())
}

#[track_caller]
fn assert_same_channels(pair: &Pair) {
    let channels = |sim: &Sim| (0x06..=0x45).map(|address| sim.peek(None, address)).collect::<Vec<_>>();
    assert_eq!(channels(&pair.ours), channels(&pair.theirs));
}

#[test]
fn every_channel_gets_its_own_pulse() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    for channel in 0..16 {
        let (on, off) = (channel * 257 + 1, 4095 - channel * 129);
        stage_pulse(&mut chip, channel.into(), on, off)?;
        chip.flush()?;
        witness.set_channel_on_off(Channel::try_from(channel).unwrap(), on, off).unwrap();
        pair.assert_same();

        let read = chip.regs().channel(channel.into())?.read()?;
        assert_eq!((read.channel_on().count(), read.channel_off().count()), (on, off));
    }

    let controls = std::array::from_fn(|n| ChannelOnOffControl {
        on: 4000 - n as u16 * 250,
        off: n as u16 * 273,
        full_on: n % 2 == 0,
        full_off: n % 3 == 0,
    });
    witness.set_all_channels(&controls).unwrap();
    for (channel, control) in controls.iter().enumerate() {
        stage_pulse(&mut chip, channel, control.on, control.off)?;
        chip.regs().channel_on(channel)?.stage(|r| r.with_full_on(control.full_on));
        chip.regs().channel_off(channel)?.stage(|r| r.with_full_off(control.full_off));
    }
    pair.ours.take_log();
    chip.flush()?;
    assert_eq!(pair.ours.log().len(), 1);
    pair.assert_same();
    Ok(())
}

#[test]
fn all_channels_at_once_reach_the_shadow_too() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    chip.regs().all_on().write(|r| r.with_count(Ranged::of::<0x123>()))?;
    chip.regs().all_off().write(|r| r.with_count(Ranged::of::<0xABC>()))?;
    witness.set_channel_on_off(Channel::All, 0x123, 0xABC).unwrap();
    pair.assert_same();
    assert_eq!(pair.ours.register("channel_off[15]")?, 0xABC);

    stage_pulse(&mut chip, 7, 0x123, 0xABC)?;
    assert!(!chip.needs_flush());
    pair.ours.power_cycle();
    chip.resync(&mut pair.ours.delay())?;
    assert_same_channels(&pair);
    Ok(())
}

/// The witness switches auto-increment on behind the program's back. We keep to what `mode1` says, and
/// send single bytes as Linux does. The channels end the same.
#[test]
fn bursts_wait_for_auto_increment() -> Outcome {
    let pair = Pair::new("pca9685");
    let mut witness = theirs::Pca9685::new(pair.theirs.i2c(), 0x40).unwrap();
    witness.set_channel_on_off(Channel::C1, 0x123, 0x456).unwrap();
    assert_wire(&pair.theirs, &["i2c 40 w 00 31", "i2c 40 w 0A 23 01 56 04"]);

    let (sim, mut chip) = (&pair.ours, Pca9685::i2c(pair.ours.i2c(), Address::default()));
    stage_pulse(&mut chip, 1, 0x123, 0x456)?;
    chip.flush()?;
    assert_wire(sim, &["i2c 40 w 0A 23", "i2c 40 w 0B 01", "i2c 40 w 0C 56", "i2c 40 w 0D 04"]);
    assert_same_channels(&pair);
    assert_eq!(chip.regs().channel_off(1)?.read()?.count(), 0x456);
    chip.regs().all_on().write(|r| r.with_count(Ranged::of::<0x789>()))?;
    assert_wire(sim, &["i2c 40 w 0C r 56", "i2c 40 w 0D r 04", "i2c 40 w FA 89", "i2c 40 w FB 07"]);

    chip.regs().mode1().write(|r| r.with_auto_increment(true))?;
    stage_pulse(&mut chip, 2, 0x123, 0x456)?;
    chip.flush()?;
    chip.regs().channel(2)?.read()?;
    assert_wire(sim, &["i2c 40 w 00 31", "i2c 40 w 0E 23 01 56 04", "i2c 40 w 0E r 23 01 56 04"]);
    Ok(())
}

#[test]
fn settings_agree() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    chip.regs().mode2().modify(|r| r.with_invert(true))?;
    witness.set_output_logic_state(OutputLogicState::Inverted).unwrap();
    pair.assert_same();
    chip.regs().mode2().modify(|r| r.with_update(Update::OnAck))?;
    witness.set_output_change_behavior(OutputStateChange::OnAck).unwrap();
    pair.assert_same();
    chip.regs().mode2().modify(|r| r.with_output_driver(OutputDriver::OpenDrain))?;
    witness.set_output_driver(theirs::OutputDriver::OpenDrain).unwrap();
    pair.assert_same();
    for (ours, theirs) in [
        (DisabledOutput::High, DisabledOutputValue::OutputDriver),
        (DisabledOutput::HighZ, DisabledOutputValue::HighImpedance),
        (DisabledOutput::Low, DisabledOutputValue::Zero),
    ] {
        chip.regs().mode2().modify(|r| r.with_disabled_output(ours))?;
        witness.set_disabled_output_value(theirs).unwrap();
        pair.assert_same();
    }

    chip.regs().mode1().modify(|r| r.with_subaddress1(true))?;
    witness.enable_programmable_address(ProgrammableAddress::Subaddress1).unwrap();
    pair.assert_same();
    chip.regs().mode1().modify(|r| r.with_subaddress2(true))?;
    witness.enable_programmable_address(ProgrammableAddress::Subaddress2).unwrap();
    pair.assert_same();
    chip.regs().mode1().modify(|r| r.with_subaddress3(true).with_all_call(false))?;
    witness.enable_programmable_address(ProgrammableAddress::Subaddress3).unwrap();
    witness.disable_programmable_address(ProgrammableAddress::AllCall).unwrap();
    pair.assert_same();

    chip.run(sequences::UseExternalClock, &mut pair.ours.delay())?;
    witness.use_external_clock().unwrap();
    pair.assert_same();
    Ok(())
}

#[test]
fn the_prescaler_is_written_only_in_shutdown() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    let (sim, servo) = (&pair.ours, prescale::period_from_ns(20_000_000)?);
    assert_eq!(chip.regs().prescale().write(|r| r.with_period(servo)), Err(Error::NotInShutdown));

    chip.run(sequences::Shutdown, &mut sim.delay())?;
    chip.regs().prescale().write(|r| r.with_period(servo))?;
    chip.run(sequences::Wake, &mut sim.delay())?;
    // The steps of Adafruit's `setPWMFreq(50)`, with Linux's wait.
    assert_wire(sim, &["i2c 40 w 00 31", "i2c 40 w FE 79", "i2c 40 w 00 21", "wait 500us", "i2c 40 w 00 A1"]);
    witness.set_prescale(121).unwrap();
    pair.assert_same();

    // 1526 Hz and 24 Hz, the limits in Linux and NetBSD.
    assert_eq!([3, 255].map(prescale::period_to_ns), [Ok(655_360), Ok(41_943_040)]);
    assert!(prescale::period_from_ns(400_000).is_err());
    Ok(())
}

#[test]
fn only_a_restart_clears_the_restart_bit() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    chip.run(sequences::Shutdown, &mut pair.ours.delay())?;
    witness.disable().unwrap();
    pair.each().iter().try_for_each(|sim| sim.set_field("mode1", "restart", 1))?;
    chip.regs().mode1().modify(|r| r.with_all_call(false))?;
    witness.disable_programmable_address(ProgrammableAddress::AllCall).unwrap();
    assert!(chip.regs().mode1().read()?.restart());

    chip.run(sequences::Wake, &mut pair.ours.delay())?;
    witness.restart(&mut pair.theirs.delay()).unwrap();
    pair.assert_same();
    assert_eq!(pair.ours.register("mode1")?, 0x20);
    Ok(())
}

/// An address belongs in bits 7:1: NetBSD gives 0x71 for the subaddress whose register reads 0xE2 after a
/// reset. The witness does not shift it, so the chip would answer at half of it.
#[test]
fn only_we_shift_a_subaddress() -> Outcome {
    let (pair, mut chip, mut witness) = both()?;
    assert_eq!(chip.regs().subaddress1().read()?.address(), 0x71);
    chip.regs().subaddress1().write(|r| r.with_address(Ranged::of::<0x62>()))?;
    witness.set_programmable_address(ProgrammableAddress::Subaddress1, 0x62).unwrap();
    assert_eq!(pair.each().map(|sim| sim.field("subaddress1", "address").unwrap()), [0x62, 0x31]);
    Ok(())
}

#[test]
fn init_and_resync_restore_everything() -> Outcome {
    let sim = Sim::bundled("pca9685")?;
    let mut chip = started(&sim)?;
    assert_eq!(sim.register("mode1")?, 0x21);
    chip.run(sequences::Shutdown, &mut sim.delay())?;
    chip.regs().prescale().write(|r| r.with_period(Ranged::of::<121>()))?;
    chip.run(sequences::Wake, &mut sim.delay())?;
    stage_pulse(&mut chip, 15, 0x101, 0xFFF)?;
    chip.flush()?;
    assert_resyncs(&sim, || chip.resync(&mut sim.delay()));

    assert_init_trusts_nothing("pca9685", |sim| {
        // These two hold nothing in a real chip, so `init` has no need to write them.
        ["all_on", "all_off"].iter().try_for_each(|name| sim.set_register(name, 0))?;
        started(sim).map(drop)
    });
    Ok(())
}

/// A fault can leave the prescaler owed to a chip that is meant to be running.
#[test]
fn any_call_finishes_a_failed_init_or_resync() -> Outcome {
    type Call = fn(&mut Chip, &Sim) -> Result<(), Error<BusError>>;
    let starts: [Call; 2] =
        [|chip, sim| chip.init(&mut sim.delay()), |chip, sim| chip.resync(&mut sim.delay())];
    let nexts: [Call; 5] = [
        |chip, _| chip.flush(),
        |chip, _| chip.flush_within(1000).map(drop),
        |chip, _| chip.regs().mode2().write(|r| r),
        |chip, _| chip.regs().mode1().write(|r| r.with_sleep(false).with_auto_increment(true)),
        |chip, sim| chip.run(sequences::Wake, &mut sim.delay()),
    ];
    let expected = Sim::bundled("pca9685")?;
    started(&expected)?;
    let sim = Sim::bundled("pca9685")?;
    let mut chip = started(&sim)?;
    for (start, next) in grid(starts.len(), nexts.len()) {
        for (nth, fault) in grid(4, 3) {
            sim.set_register("prescale", 99)?;
            sim.fail(nth, [Fault::Before, Fault::Midway, Fault::After][fault]);
            assert!(starts[start](&mut chip, &sim).is_err());
            if nth < 3 {
                // The repair may fail as well.
                sim.fail(1, Fault::Before);
                assert!(chip.flush().is_err());
            }
            let case = format!("start {start}, next {next}, transfer {nth}, fault {fault}");
            assert_eq!(nexts[next](&mut chip, &sim), Ok(()), "{case}");
            assert_eq!(expected.memory().diff(&sim.memory()), "", "{case}");
        }
    }
    Ok(())
}
