//! Futures that are dropped with a pin or chip select asserted.

use crate::rig::Delay;
use embassy_futures::poll_once;
use embedded_hal::spi::SpiDevice;
use regloom::prelude::*;
use regloom_sim::{Fault, Sim};
use regloom_snled2735::{Snled2735, sequences};

fn first_row(sim: &Sim) -> Vec<u8> {
    (0..8).map(|col| sim.plane("pwm", 0, col).unwrap()).collect()
}

#[test]
fn a_transfer_that_was_left_open_takes_the_next_header_as_data() {
    let sim = Sim::bundled("snled2735").unwrap();
    sim.hang(0, Fault::LeftOpen);
    let write = [0x21, 0x00, 200, 200, 200, 200];
    assert!(poll_once(embedded_hal_async::spi::SpiDevice::write(&mut sim.spi(), &write)).is_pending());
    sim.spi().write(&write).unwrap();
    assert_eq!(first_row(&sim), [200, 0x21, 0, 200, 200, 200, 200, 0]);
}

#[test]
fn the_driver_ends_such_a_transfer_before_its_next() {
    for is_async in [false, true] {
        let sim = Sim::bundled("snled2735").unwrap();
        let mut chip = Snled2735::spi(sim.spi());
        chip.init(&mut sim.delay()).unwrap();
        (0..4).for_each(|col| chip.set_brightness(0, col, 200).unwrap());
        sim.hang(0, Fault::LeftOpen);
        assert!(poll_once(chip.flush_async()).is_pending());
        assert_eq!(if is_async { poll_once(chip.flush_async()) } else { chip.flush().into() }, Ok(()).into());
        assert_eq!(first_row(&sim), [200, 200, 200, 200, 0, 0, 0, 0]);
    }
}

#[test]
fn a_reset_pulse_that_is_dropped_releases_the_pin() {
    let sim = Sim::bundled("snled2735").unwrap();
    let mut chip = Snled2735::spi(sim.spi());
    let mut delay = Delay { hangs_after: Some(0), ..Delay::new(&sim) };
    assert!(poll_once(chip.pulse_reset_pin_async(&mut sim.reset_pin(), &mut delay)).is_pending());
    chip.init(&mut delay).unwrap();
    assert!(sim.is_running());
}

#[test]
fn an_spi_fault_in_the_transfer_that_wakes_the_chip_does_not_lose_the_next() {
    let sim = Sim::bundled("snled2735").unwrap();
    let (mut chip, mut delay) = (Snled2735::spi(sim.spi()), sim.delay());
    chip.run(sequences::Sleep, &mut delay).unwrap();
    sim.fail(0, Fault::Before);
    chip.run(sequences::Wake, &mut delay).unwrap();
    assert!(sim.is_running());
}
