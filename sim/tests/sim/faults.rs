//! Failed transfers, sleep, power and pins.

use crate::{assert_violation, bundled, custom, fetch, poll_once, send};
use embedded_hal::{delay::DelayNs, digital::OutputPin, i2c::I2c as _, spi::SpiDevice};
use regloom_sim::{BusError, Fault};

#[test]
fn a_fault_lets_none_half_or_all_of_the_bytes_arrive() {
    for (fault, levels, i2c_line, spi_line) in [
        (Fault::Before, [0, 0, 0], "i2c 74 nack", "spi error"),
        (Fault::Midway, [1, 0, 0], "i2c 74 w 00 01 nack", "spi w 21 10 error"),
        (Fault::After, [1, 2, 3], "i2c 74 w 00 01 02 03 nack", "spi w 21 10 01 02 03 error"),
    ] {
        let sim = bundled("snled2735");
        sim.fail(1, fault);
        sim.fail(2, fault);
        send(&sim, 0x74, &[&[0xFD, 1]]);
        assert_eq!(sim.i2c().write(0x74, &[0x00, 1, 2, 3]), Err(BusError::Fault));
        assert_eq!(sim.spi().write(&[0x21, 0x10, 1, 2, 3]), Err(BusError::Fault));
        assert_eq!([0, 1, 2].map(|col| sim.plane("pwm", 0, col).unwrap()), levels);
        assert_eq!(sim.log_text(), format!("i2c 74 w FD 01\n{i2c_line}\n{spi_line}\n"));
        assert_eq!((sim.log()[1].succeeded, sim.violations().len()), (false, 0));
        send(&sim, 0x74, &[&[0xFD, 1]]);
    }
}

#[test]
fn only_a_read_that_arrives_has_its_side_effect() {
    for (fault, left) in [(Fault::Midway, 1), (Fault::After, 0)] {
        let sim = bundled("is32fl3740");
        sim.set_field("interrupt_status", "open", 1).unwrap();
        sim.fail(0, fault);
        assert_eq!(fetch::<1>(&sim, 0x50, &[0xF1]), Err(BusError::Fault));
        assert_eq!(sim.register("interrupt_status"), Ok(left));
    }
}

#[test]
fn direct_access_fails_too() {
    let sim = custom("commands: { go: { address: 1 } }");
    sim.fail(0, Fault::Midway);
    sim.fail(1, Fault::After);
    for received in [0, 1] {
        assert_eq!((sim.command(1, &[], &mut []), sim.commands().len()), (Err(BusError::Fault), received));
    }
}

#[test]
fn a_hang_leaves_a_future_pending_and_fails_a_blocking_call() {
    let sim = bundled("snled2735");
    (0..4).for_each(|nth| sim.hang(nth, Fault::After));
    assert_eq!(poll_once(embedded_hal_async::i2c::I2c::write(&mut sim.i2c(), 0x74, &[0xFD, 3])), None);
    assert_eq!(sim.page(), Some(3));
    assert_eq!(poll_once(embedded_hal_async::spi::SpiDevice::write(&mut sim.spi(), &[0x21, 0, 1])), None);
    assert_eq!(sim.i2c().write(0x74, &[0xFD, 3]), Err(BusError::Fault));
    sim.clear_faults();
    assert_eq!(sim.i2c().write(0x74, &[0xFD, 3]), Ok(()));
}

#[test]
fn a_sleeping_chip_loses_the_transfer_that_wakes_it() {
    let sim = bundled("snled2735");
    sim.spi().write(&[0x23, 0x1A, 0x02]).unwrap();
    assert_eq!((sim.is_asleep(), sim.register("sleep")), (true, Ok(0)));
    sim.spi().write(&[0x23, 0x00, 0x01]).unwrap();
    assert_eq!((sim.is_asleep(), sim.is_running()), (false, false));
    sim.spi().write(&[0x23, 0x00, 0x01]).unwrap();
    assert!(sim.is_running());
    assert_eq!(sim.log()[1].to_string(), "spi w 23 00 01 # lost");
}

#[test]
fn with_a_clock_a_woken_chip_needs_its_wake_time() {
    let sim = bundled("snled2735");
    let mut delay = sim.delay();
    send(&sim, 0x74, &[&[0xFD, 3], &[0x1A, 0x02]]);
    for (wait, answer) in [(1000, Err(BusError::Nack)), (127, Err(BusError::Nack)), (1, Ok(()))] {
        delay.delay_us(wait);
        assert_eq!(sim.i2c().write(0x74, &[0x00, 0x01]), answer);
    }
}

#[test]
fn a_chip_without_power_is_deaf_and_forgets() {
    let sim = bundled("snled2735");
    let fresh = sim.memory();
    send(&sim, 0x74, &[&[0xFD, 3], &[0x00, 0x01]]);
    sim.set_power(true);
    assert!(sim.is_running());
    sim.set_power(false);
    assert_eq!(sim.i2c().write(0x74, &[0xFD, 1]), Err(BusError::Nack));
    assert_eq!((sim.spi().write(&[0x21, 0, 9]), sim.peek(Some(1), 0)), (Ok(()), Some(0)));
    sim.set_power(true);
    assert_eq!((sim.memory(), sim.page()), (fresh.clone(), Some(0)));
    sim.scramble(1);
    sim.power_cycle();
    assert_eq!(sim.memory(), fresh);
}

#[test]
fn the_pins_darken_and_reset_the_chip() {
    let sim = bundled("snled2735");
    send(&sim, 0x74, &[&[0x00, 0x01], &[0xFD, 1], &[0x00, 9], &[0xFD, 3], &[0x00, 0x01]]);
    sim.shutdown_pin().set_low().unwrap();
    assert_eq!(sim.led(0, 0), Some(0));
    sim.shutdown_pin().set_high().unwrap();
    sim.reset_pin().set_high().unwrap();
    assert_eq!(sim.led(0, 0), Some(9));

    sim.reset_pin().set_low().unwrap();
    assert_eq!(sim.i2c().write(0x74, &[0xFD, 1]), Err(BusError::Nack));
    sim.reset_pin().set_high().unwrap();
    assert_eq!((sim.memory(), sim.page()), (bundled("snled2735").memory(), None));
    assert_violation(bundled("sn3218").reset_pin().set_low(), "no reset pin");
}

#[test]
fn a_pin_can_be_active_high() {
    let sim = custom("pins: { reset: { active: high } }\nregisters: { a: { address: 0, reset: 1 } }");
    sim.write_at(0, &[2]).unwrap();
    sim.reset_pin().set_low().unwrap();
    assert_eq!(sim.register("a"), Ok(2));
    sim.reset_pin().set_high().unwrap();
    assert_eq!(sim.register("a"), Ok(1));
}
