//! The LIS3DH, against the `lis3dh` crate.

use crate::{Outcome, Pair, assert_init_trusts_nothing, assert_resyncs, assert_wire};
use embedded_hal::{
    digital::{self, OutputPin},
    spi::{self, Operation, SpiBus, SpiDevice},
};
use lis3dh::{
    self as theirs, Interrupt1, Interrupt2, InterruptConfig, InterruptMode, Lis3dhCore, SlaveAddr,
    accelerometer::{Accelerometer, RawAccelerometer},
};
use regloom::{BlockingBus, Error, I2cBus, Ranged};
use regloom_lis3dh::{
    Address, Lis3dh,
    regs::{
        self,
        control1::DataRate,
        control2::{Cutoff, FilterMode},
        control4::FullScale,
        control6::Polarity,
        fifo_config, generator_config,
    },
    sequences,
};
use regloom_sim::{BusError, I2c, Sim};
use std::{cell::RefCell, convert::Infallible, fmt::Debug};

/// The witness takes a bare SPI bus and drives chip select itself. This is both, and makes one
/// transaction of what happens while the chip is selected.
#[derive(Clone, Copy)]
struct Wires<'a> {
    sim: &'a Sim,
    written: &'a RefCell<Vec<u8>>,
}

impl spi::ErrorType for Wires<'_> {
    type Error = BusError;
}

impl SpiBus for Wires<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<(), BusError> {
        self.written.borrow_mut().extend(bytes);
        Ok(())
    }

    fn read(&mut self, bytes: &mut [u8]) -> Result<(), BusError> {
        self.transfer_in_place(bytes)
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), BusError> {
        self.sim
            .spi()
            .transaction(&mut [Operation::Write(&self.written.take()), Operation::Transfer(read, write)])
    }

    fn transfer_in_place(&mut self, bytes: &mut [u8]) -> Result<(), BusError> {
        let sent = bytes.to_vec();
        self.transfer(bytes, &sent)
    }

    fn flush(&mut self) -> Result<(), BusError> {
        Ok(())
    }
}

impl digital::ErrorType for Wires<'_> {
    type Error = Infallible;
}

impl OutputPin for Wires<'_> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.sim.spi().write(&self.written.take()).unwrap();
        Ok(())
    }
}

trait Bus: BlockingBus<Error = BusError> {}
impl<B: BlockingBus<Error = BusError>> Bus for B {}

trait Core: Lis3dhCore<BusError = BusError, PinError: Debug> {}
impl<C: Lis3dhCore<BusError = BusError, PinError: Debug>> Core for C {}

/// Starts our chip as the witness starts its own, which switches the ADC on as well.
fn start_like_the_witness(pair: &Pair, chip: &mut Lis3dh<impl Bus>) -> Outcome {
    chip.run(sequences::CheckId, &mut pair.ours.delay())?;
    chip.init(&mut pair.ours.delay())?;
    chip.regs().adc_config().write(|r| r.with_adc(true))?;
    pair.assert_same();
    Ok(())
}

/// Makes two tests of each task: one on I2C, and one on SPI.
macro_rules! on_both_buses {
    ($($task:ident),* $(,)?) => {$(
        mod $task {
            use super::*;

            #[test]
            fn on_i2c() -> Outcome {
                let pair = Pair::new("lis3dh");
                let witness = theirs::Lis3dh::new_i2c(pair.theirs.i2c(), SlaveAddr::Default).unwrap();
                let mut chip = Lis3dh::i2c(pair.ours.i2c(), Address::Gnd);
                start_like_the_witness(&pair, &mut chip)?;
                $task(&pair, chip, witness)
            }

            #[test]
            fn on_spi() -> Outcome {
                let pair = Pair::new("lis3dh");
                let wires = Wires { sim: &pair.theirs, written: &RefCell::default() };
                let witness = theirs::Lis3dh::new_spi(wires, wires).unwrap();
                let mut chip = Lis3dh::spi(pair.ours.spi());
                start_like_the_witness(&pair, &mut chip)?;
                $task(&pair, chip, witness)
            }
        }
    )*};
}

on_both_buses!(
    samples_agree_in_every_mode_and_range,
    settings_agree,
    interrupts_agree,
    status_bits_agree,
    the_filter_codes_are_sts,
    temperature_and_activity_time_follow_st,
    resync_restores_everything,
);

fn samples_agree_in_every_mode_and_range(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    mut witness: theirs::Lis3dh<impl Core>,
) -> Outcome {
    use theirs::{Mode, Range};
    let ranges = [
        (FullScale::G2, Range::G2),
        (FullScale::G4, Range::G4),
        (FullScale::G8, Range::G8),
        (FullScale::G16, Range::G16),
    ];
    for (mode, bits) in [(Mode::Normal, 10), (Mode::LowPower, 8), (Mode::HighResolution, 12)] {
        for (scale, range) in ranges {
            chip.regs().control1().stage(|r| r.with_low_power(bits == 8));
            chip.regs().control4().stage(|r| r.with_high_resolution(bits == 12).with_full_scale(scale));
            chip.flush()?;
            witness.set_mode(mode).unwrap();
            witness.set_range(range).unwrap();
            pair.assert_same();

            for raw in [[0x1230, 0x8000, 0x7FF0], [0xFFF0, 0x0000, 0xC350]] {
                let raw = raw.map(|value: u16| value & (u16::MAX << (16 - bits)));
                for (sim, (name, value)) in pair
                    .each()
                    .into_iter()
                    .flat_map(|sim| ["x", "y", "z"].into_iter().zip(raw).map(move |axis| (sim, axis)))
                {
                    sim.set_register(name, value.into())?;
                    sim.take_log();
                }
                let (ours, theirs) = (chip.regs().acceleration().read()?, witness.accel_raw().unwrap());
                assert_eq!(pair.ours.log().len(), 1);
                assert_eq!(pair.ours.log_text(), pair.theirs.log_text());

                let steps = [ours.x().value(), ours.y().value(), ours.z().value()];
                assert_eq!(steps, [theirs.x, theirs.y, theirs.z].map(|value| value >> 4));
                let g = witness.accel_norm().unwrap();
                let mg = [
                    regs::x::value_to_mg(steps[0], scale)?,
                    regs::y::value_to_mg(steps[1], scale)?,
                    regs::z::value_to_mg(steps[2], scale)?,
                ];
                assert_eq!(mg, [g.x, g.y, g.z].map(|g| (g * 1000.0).round() as i32));
            }
        }
    }
    Ok(())
}

fn settings_agree(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    mut witness: theirs::Lis3dh<impl Core>,
) -> Outcome {
    for (ours, theirs) in [
        (DataRate::Hz1, theirs::DataRate::Hz_1),
        (DataRate::Hz10, theirs::DataRate::Hz_10),
        (DataRate::Hz25, theirs::DataRate::Hz_25),
        (DataRate::Hz50, theirs::DataRate::Hz_50),
        (DataRate::Hz100, theirs::DataRate::Hz_100),
        (DataRate::Hz200, theirs::DataRate::Hz_200),
    ] {
        chip.regs().control1().modify(|r| r.with_data_rate(ours))?;
        witness.set_datarate(theirs).unwrap();
        pair.assert_same();
    }

    use fifo_config::{Mode, Trigger};
    chip.regs().control5().modify(|r| r.with_fifo(true))?;
    for (mode, trigger, theirs) in [
        (Mode::Fifo, Trigger::Generator1, theirs::FifoMode::Fifo),
        (Mode::Stream, Trigger::Generator1, theirs::FifoMode::Stream),
        (Mode::StreamToFifo, Trigger::Generator1, theirs::FifoMode::StreamToFifoInt1),
        (Mode::StreamToFifo, Trigger::Generator2, theirs::FifoMode::StreamToFifoInt2),
        (Mode::Bypass, Trigger::Generator1, theirs::FifoMode::ByPass),
    ] {
        let watermark = Ranged::of::<25>();
        chip.regs()
            .fifo_config()
            .write(|r| r.with_mode(mode).with_trigger(trigger).with_watermark(watermark))?;
        witness.enable_fifo(theirs, 25).unwrap();
        pair.assert_same();
    }

    chip.regs().click_config().stage(|r| r.with_x_double(true).with_y_double(true).with_z_double(true));
    chip.regs().click_threshold().stage(|r| r.with_latch(true).with_threshold(Ranged::of::<40>()));
    chip.regs().click_limit().stage(|r| r.with_time(Ranged::of::<10>()));
    chip.regs().reference().stage(|r| r.with_value(0xA5));
    chip.regs().adc_config().stage(|r| r.with_temperature(true));
    chip.flush()?;
    witness.enable_xyz_click_detection(theirs::ClickCount::Double).unwrap();
    witness.set_click_threshold(true, 40).unwrap();
    witness.set_click_time_limit(10).unwrap();
    witness.set_ref(0xA5).unwrap();
    witness.enable_temp(true).unwrap();
    pair.assert_same();

    chip.run(sequences::PowerDown, &mut pair.ours.delay())?;
    chip.run(sequences::Reboot, &mut pair.ours.delay())?;
    witness.set_datarate(theirs::DataRate::PowerDown).unwrap();
    witness.reboot_memory_content().unwrap();
    pair.assert_same();
    let last = pair.each().map(|sim| sim.log().last().unwrap().writes().to_vec());
    assert_eq!(last, [[(None, 0x24, 0xC0)]; 2]);
    Ok(())
}

fn interrupts_agree(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    mut witness: theirs::Lis3dh<impl Core>,
) -> Outcome {
    use generator_config::Mode;
    let modes = [
        (Mode::Any, InterruptMode::OrCombination),
        (Mode::Movement, InterruptMode::Movement),
        (Mode::All, InterruptMode::AndCombination),
        (Mode::Position, InterruptMode::Position),
    ];
    // One bit at a time, so that two fields cannot be swapped unseen.
    for bit in 0..7 {
        let (on, (mode, their_mode)) = (|n| n == bit, modes[bit % 4]);
        chip.regs().generator_config(0)?.stage(|r| {
            let r = r.with_mode(mode).with_x_low(on(0)).with_x_high(on(1)).with_y_low(on(2));
            r.with_y_high(on(3)).with_z_low(on(4)).with_z_high(on(5))
        });
        let events = InterruptConfig {
            x_axis_low: on(0),
            x_axis_high: on(1),
            y_axis_low: on(2),
            y_axis_high: on(3),
            z_axis_low: on(4),
            z_axis_high: on(5),
        };
        witness.configure_irq_src(Interrupt1, their_mode, events).unwrap();

        chip.regs().control3().stage(|r| {
            let r = r.with_click(on(0)).with_generator1(on(1)).with_generator2(on(2)).with_data_ready(on(3));
            r.with_adc_ready(on(4)).with_fifo_watermark(on(5)).with_fifo_overrun(on(6))
        });
        let pin = theirs::IrqPin1Config {
            click_en: on(0),
            ia1_en: on(1),
            ia2_en: on(2),
            zyxda_en: on(3),
            adc321da_en: on(4),
            wtm_en: on(5),
            overrun_en: on(6),
        };
        witness.configure_interrupt_pin(pin).unwrap();

        chip.regs().control6().stage(|r| {
            let r = r.with_click(on(0)).with_generator1(on(1)).with_generator2(on(2)).with_boot(on(3));
            r.with_activity(on(4)).with_polarity(if on(5) {
                Polarity::ActiveLow
            } else {
                Polarity::ActiveHigh
            })
        });
        let pin = theirs::IrqPin2Config {
            click_en: on(0),
            ia1_en: on(1),
            ia2_en: on(2),
            boot_en: on(3),
            act_en: on(4),
            active_low: on(5),
        };
        witness.configure_interrupt_pin(pin).unwrap();
        chip.flush()?;
        pair.assert_same();
    }

    let time = regs::generator_duration::time_from_us(25_000, 400)?;
    chip.regs().generator_config(1)?.write(|r| r.with_x_high(true).with_y_high(true).with_z_high(true))?;
    chip.regs().generator_threshold(1)?.write(|r| r.with_threshold(Ranged::of::<69>()))?;
    chip.regs().generator_duration(1)?.write(|r| r.with_time(time))?;
    chip.regs().control5().modify(|r| r.with_latch_generator2(true).with_four_directions1(true))?;
    let (any, high) = (InterruptMode::OrCombination, InterruptConfig::high());
    witness.configure_irq_src_and_control(Interrupt2, any, high, true.into(), false.into()).unwrap();
    let (all, none) = (InterruptMode::AndCombination, InterruptConfig::none());
    witness.configure_irq_src_and_control(Interrupt1, all, none, false.into(), true.into()).unwrap();
    witness.configure_irq_threshold(Interrupt2, theirs::Threshold::g(theirs::Range::G2, 1.1)).unwrap();
    let duration = theirs::Duration::miliseconds(theirs::DataRate::Hz_400, 25.0);
    witness.configure_irq_duration(Interrupt2, duration).unwrap();
    pair.assert_same();
    Ok(())
}

fn status_bits_agree(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    mut witness: theirs::Lis3dh<impl Core>,
) -> Outcome {
    for bit in 0..8 {
        for sim in pair.each() {
            sim.set_register("status", 1 << bit)?;
            sim.set_register("fifo_status", 1 << bit)?;
            sim.set_register("generator_source[1]", 1 << bit & 0x7F)?;
            sim.set_register("click_source", 1 << bit & 0x7F)?;
        }
        let (ours, theirs) = (chip.regs().status().read()?, witness.get_status().unwrap());
        assert_eq!((ours.ready(), ours.overrun()), (theirs.zyxda, theirs.zyxor));
        assert_eq!((ours.x_ready(), ours.y_ready(), ours.z_ready()), theirs.xyzda);
        assert_eq!((ours.x_overrun(), ours.y_overrun(), ours.z_overrun()), theirs.xyzor);

        let (ours, theirs) = (chip.regs().fifo_status().read()?, witness.get_fifo_status().unwrap());
        assert_eq!(
            (ours.watermark(), ours.overrun(), ours.empty(), ours.unread()),
            (theirs.watermark, theirs.overrun, theirs.empty, theirs.stack_size)
        );

        let (ours, theirs) =
            (chip.regs().generator_source(1)?.read()?, witness.get_irq_src(Interrupt2).unwrap());
        assert_eq!(ours.active(), theirs.interrupt_active);
        assert_eq!(
            [ours.x_low(), ours.y_low(), ours.z_low()],
            [theirs.x_axis_low, theirs.y_axis_low, theirs.z_axis_low]
        );
        assert_eq!(
            [ours.x_high(), ours.y_high(), ours.z_high()],
            [theirs.x_axis_high, theirs.y_axis_high, theirs.z_axis_high]
        );

        let click = chip.regs().click_source().read()?;
        assert_eq!(
            usize::from(click.single()) + 2 * usize::from(click.double()),
            witness.click_count().unwrap()
        );

        // Reading has cleared both sources.
        assert_eq!((pair.ours.register("generator_source[1]")?, pair.ours.register("click_source")?), (0, 0));
        pair.assert_same();
    }
    Ok(())
}

/// In ST's driver, mode 2 is plain filtering and 3 resets on an interrupt; the witness writes 2 for the
/// latter. By ST's table, cutoff 0 is the highest frequency; the witness calls it the lowest.
fn the_filter_codes_are_sts(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    mut witness: theirs::Lis3dh<impl Core>,
) -> Outcome {
    chip.regs().control2().write(|r| {
        let r = r.with_filter_mode(FilterMode::ResetOnInterrupt).with_cutoff(Cutoff::Lowest);
        r.with_filter_output(true).with_filter_generator1(true)
    })?;
    let filter = theirs::HighPassFilterConfig {
        mode: theirs::HighPassFilterMode::AutoresetOnInterrupt,
        cutoff: theirs::HighPassFilterCutoff::Lowest,
        enable_for_data: true,
        enable_for_interrupt1: true,
        ..Default::default()
    };
    witness.configure_high_pass_filter(filter).unwrap();
    assert_eq!(pair.each().map(|sim| sim.register("control2").unwrap()), [0xF9, 0x89]);
    Ok(())
}

/// ST's driver has 256 counts to a degree, where the witness has 512. It gives the activity time as
/// (8 x value + 1) samples, where the witness counts single samples.
fn temperature_and_activity_time_follow_st(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    mut witness: theirs::Lis3dh<impl Core>,
) -> Outcome {
    pair.each().iter().try_for_each(|sim| sim.set_register("adc3", 0xF600))?;
    let read = chip.regs().adc().read()?.adc3();
    assert_eq!(read.to_raw() as i16, witness.get_temp_out().unwrap());
    assert_eq!(regs::adc3::temperature_to_millicelsius(read.temperature())?, 15_000);
    assert_eq!(witness.get_temp_outf().unwrap(), 20.0);

    let time = regs::activity_duration::time_from_us(8_100_000, 10)?;
    chip.regs().activity_duration().write(|r| r.with_time(time))?;
    let duration = theirs::Duration::seconds(theirs::DataRate::Hz_10, 8.125);
    witness.configure_switch_to_low_power(theirs::Threshold::ZERO, duration).unwrap();
    assert_eq!(pair.each().map(|sim| sim.register("activity_duration").unwrap()), [10, 81]);
    Ok(())
}

fn resync_restores_everything(
    pair: &Pair,
    mut chip: Lis3dh<impl Bus>,
    _: theirs::Lis3dh<impl Core>,
) -> Outcome {
    chip.regs().control0().stage(|r| r.with_disconnect_pull_up(true));
    chip.regs().generator_threshold(1)?.stage(|r| r.with_threshold(Ranged::of::<99>()));
    chip.regs().click_window().stage(|r| r.with_time(255));
    chip.regs().control5().modify(|r| r.with_fifo(true))?;
    chip.flush()?;
    assert_resyncs(&pair.ours, || chip.resync(&mut pair.ours.delay()));
    assert_eq!(pair.ours.register("control0")?, 0x90);
    Ok(())
}

fn started(sim: &Sim) -> Outcome<Lis3dh<I2cBus<I2c>>> {
    let mut chip = Lis3dh::i2c(sim.i2c(), Address::Gnd);
    chip.init(&mut sim.delay())?;
    Ok(chip)
}

#[test]
fn init_trusts_nothing() {
    assert_init_trusts_nothing("lis3dh", |sim| started(sim).map(drop));
    assert_init_trusts_nothing("lis3dh", |sim| Lis3dh::spi(sim.spi()).init(&mut sim.delay()));
}

#[test]
fn another_chips_id_is_refused() -> Outcome {
    let sim = Sim::bundled("lis3dh")?;
    sim.set_register("id", 0x3F)?;
    assert_eq!(started(&sim)?.run(sequences::CheckId, &mut sim.delay()), Err(Error::Unexpected));
    assert!(matches!(
        theirs::Lis3dh::new_i2c(sim.i2c(), SlaveAddr::Default),
        Err(theirs::Error::WrongAddress)
    ));
    Ok(())
}

/// The click limit has 7 bits in ST's driver and in Adafruit's. The witness takes 8.
#[test]
fn only_we_refuse_a_click_limit_of_eight_bits() -> Outcome {
    assert!(regs::click_limit::time_from_us(500_000, 400).is_err());
    let sim = Sim::bundled("lis3dh")?;
    let mut witness = theirs::Lis3dh::new_i2c(sim.i2c(), SlaveAddr::Default).unwrap();
    assert!(matches!(witness.set_click_time_limit(200), Err(theirs::Error::Bus(BusError::Violation(_)))));
    Ok(())
}

#[test]
fn bytes_are_those_of_adafruits_library() -> Outcome {
    fn traffic(sim: &Sim, mut chip: Lis3dh<impl Bus>) -> Outcome {
        (0x28..=0x2D).try_for_each(|address| sim.poke(None, address, address as u8))?;
        chip.run(sequences::CheckId, &mut sim.delay())?;
        chip.regs().control4().write(|r| r.with_block_update(true).with_high_resolution(true))?;
        chip.regs().adc_config().write(|r| r.with_adc(true))?;
        chip.regs()
            .click_config()
            .write(|r| r.with_x_single(true).with_y_single(true).with_z_single(true))?;
        chip.regs().acceleration().read()?;
        Ok(())
    }

    let sim = Sim::bundled("lis3dh")?.with_address(0x19);
    traffic(&sim, Lis3dh::i2c(sim.i2c(), Address::Vcc))?;
    let burst = "i2c 19 w A8 r 28 29 2A 2B 2C 2D";
    assert_wire(&sim, &["i2c 19 w 0F r 33", "i2c 19 w 23 88", "i2c 19 w 1F 80", "i2c 19 w 38 15", burst]);

    traffic(&sim, Lis3dh::spi(sim.spi()))?;
    let burst = "spi w E8 r 28 29 2A 2B 2C 2D";
    assert_wire(&sim, &["spi w 8F r 33", "spi w 23 88", "spi w 1F 80", "spi w 38 15", burst]);
    Ok(())
}
