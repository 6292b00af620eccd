//! Framing, auto-increment and the log.

use crate::{assert_violation, bundled, chip, custom, fetch, poll_once, send};
use embedded_hal::{
    delay::DelayNs,
    i2c::{self, Error as _, I2c as _},
    spi::{Operation, SpiDevice},
};
use regloom_sim::{BusError, I2c, Sim};

const FOUR: &str = "registers: { data: { address: 0x10, count: 4, reset: 0 } }";

fn data(sim: &Sim) -> [u8; 4] {
    [0x10, 0x11, 0x12, 0x13].map(|address| sim.peek(None, address).unwrap())
}

#[test]
fn adjacent_i2c_operations_merge() {
    let sim = chip("true", FOUR);
    let mut writes = [i2c::Operation::Write(&[0x10]), i2c::Operation::Write(&[1, 2, 3])];
    sim.i2c().transaction(0x30, &mut writes).unwrap();
    let (mut first, mut second) = ([0; 1], [0; 2]);
    let mut reads =
        [i2c::Operation::Write(&[0x10]), i2c::Operation::Read(&mut first), i2c::Operation::Read(&mut second)];
    sim.i2c().transaction(0x30, &mut reads).unwrap();
    assert_eq!((first, second), ([1], [2, 3]));

    assert_eq!(sim.log_text(), "i2c 30 w 10 01 02 03\ni2c 30 w 10 r 01 02 03\n");
    assert_eq!(sim.bytes_sent(), 5 + 6);
    let log = sim.take_log();
    assert_eq!((log[0].write_operations, log[0].wire_bytes(), log[0].succeeded), (2, 5, true));
    assert_eq!(log[0].writes(), [(None, 0x10, 1), (None, 0x11, 2), (None, 0x12, 3)]);
    assert_eq!((&log[1].written[..], &log[1].read[..]), (&[0x10][..], &[1, 2, 3][..]));
    assert_eq!(sim.log(), []);
}

#[test]
fn a_read_starts_at_the_pointer_that_was_left() {
    let sim = chip("true", FOUR);
    send(&sim, 0x30, &[&[0x10, 1, 2, 3, 4], &[0x11]]);
    sim.take_log();
    for _ in 0..2 {
        sim.i2c().read(0x30, &mut [0]).unwrap();
    }
    assert_eq!(sim.log_text(), "i2c 30 r 02\ni2c 30 r 03\n");
}

#[test]
fn without_auto_increment_a_burst_stays_on_its_register() {
    let sim = chip("false", FOUR);
    send(&sim, 0x30, &[&[0x10, 1, 2, 3]]);
    assert_eq!(data(&sim), [3, 0, 0, 0]);
    assert_eq!(fetch(&sim, 0x30, &[0x10]), Ok([3, 3]));
}

#[test]
fn a_flag_bit_asks_for_auto_increment() {
    let sim = chip("{ bit: 7 }", FOUR);
    send(&sim, 0x30, &[&[0x10, 1, 2], &[0x92, 3, 4]]);
    assert_eq!(data(&sim), [2, 0, 3, 4]);
    assert_eq!(fetch(&sim, 0x30, &[0x92]), Ok([3, 4]));
}

#[test]
fn a_register_bit_switches_auto_increment_on() {
    let sim = chip(
        "{ when: { mode: { burst: true } } }",
        "registers:
           mode: { address: 0, reset: 0, fields: { burst: { bits: 5 } } }
           data: { address: 0x10, count: 4, reset: 0 }",
    );
    send(&sim, 0x30, &[&[0x10, 1, 2], &[0x00, 0x20], &[0x12, 3, 4]]);
    assert_eq!(data(&sim), [2, 0, 3, 4]);
}

#[test]
fn wide_addresses_go_high_byte_first() {
    for (width, address) in [(16, &[0x12, 0x34][..]), (24, &[0, 0x12, 0x34]), (32, &[0, 0, 0x12, 0x34])] {
        let sim = chip("true", &format!("address_width: {width}\nregisters: {{ a: {{ address: 0x1234 }} }}"));
        send(&sim, 0x30, &[&[address, &[7]].concat()]);
        assert_eq!(sim.register("a"), Ok(7));
        assert_violation(fetch::<1>(&sim, 0x30, &[0x12]), "bytes of an address");
    }
}

#[test]
fn another_address_gets_a_nack_and_is_no_violation() {
    let sim = bundled("snled2735").with_address(0x77);
    let error = sim.i2c().write(0x74, &[0xFD, 3]).unwrap_err();
    assert_eq!(error, BusError::Nack);
    assert_eq!(error.kind(), i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address));
    send(&sim, 0x77, &[&[]]);
    assert_eq!((sim.log_text().as_str(), sim.violations().len()), ("i2c 74 nack\ni2c 77\n", 0));
}

#[test]
fn chips_on_a_shared_bus_take_only_their_own_transfers() {
    let (first, second) = (chip("true", FOUR), chip("true", FOUR).with_address(0x31));
    let mut bus = I2c::shared(&[&first, &second]);
    bus.write(0x31, &[0x10, 9]).unwrap();
    assert_eq!((data(&first)[0], data(&second)[0], first.log().len()), (0, 9, 0));
    assert_eq!(bus.write(0x32, &[0x10, 9]), Err(BusError::Nack));
    assert_eq!(I2c::shared(&[]).write(0x30, &[]), Err(BusError::Nack));
}

#[test]
fn a_bus_that_the_part_lacks_is_a_violation() {
    let part = |name| bundled("sled1735").with_part(name).unwrap();
    assert_violation(part("SLED1734").spi().write(&[0x2B, 0x0A, 1]), "SLED1734 has no SPI");
    assert_violation(part("sled17341").i2c().write(0x74, &[0xFD, 0x0B]), "SLED17341 has no I2C");
    assert_violation(bundled("sn3218").spi().write(&[0, 1]), "no SPI");
}

#[test]
fn an_spi_header_carries_the_page_and_the_direction() {
    let sim = bundled("snled2735");
    let mut spi = sim.spi();
    spi.write(&[0x23, 0x00, 0x01]).unwrap();
    let mut id = [0];
    spi.transaction(&mut [Operation::Write(&[0xA3, 0x11]), Operation::Read(&mut id)]).unwrap();
    assert_eq!((sim.is_running(), id), (true, [0x8A]));
    assert_eq!(sim.log_text(), "spi w 23 00 01\nspi w A3 11 r 8A\n");

    assert_violation(spi.write(&[0x53, 0x00, 0x01]), "bad SPI header 0x53");
    assert_violation(spi.write(&[0x22, 0x00, 0x01]), "undefined page 2");
    assert_violation(spi.write(&[0x23, 0xFD, 0x01]), "undefined address 0xFD");
    assert_violation(spi.transfer(&mut [0; 3], &[0x23, 0x11]), "says write");
    assert_violation(spi.read(&mut [0; 3]), "before the end of the address");
}

#[test]
fn every_spi_operation_is_part_of_one_stream() {
    let sim = custom(&format!(
        "buses: {{ spi: {{ read_bit: 7, dummy_bytes: 1, auto_increment: {{ bit: 6 }} }} }}\n{FOUR}"
    ));
    let mut spi = sim.spi();
    spi.transaction(&mut [Operation::Write(&[0x50]), Operation::DelayNs(1500), Operation::Write(&[1, 2, 3])])
        .unwrap();
    assert_eq!(sim.log_text(), "spi w 50 01 02 03\nwait 2us\n");

    let mut bytes = [0xD0, 0xFF, 0xFF, 0xFF];
    spi.transfer_in_place(&mut bytes).unwrap();
    assert_eq!(bytes, [0, 0, 1, 2]);
    spi.transfer(&mut bytes, &[0x91]).unwrap();
    assert_eq!(bytes, [0, 0, 2, 2]);
    let mut last = [0];
    spi.transaction(&mut [Operation::Transfer(&mut [], &[0xD0, 0, 0, 0]), Operation::Read(&mut last)])
        .unwrap();
    assert_eq!(last, [3]);
}

#[test]
fn a_write_bit_marks_spi_writes() {
    let sim = custom(&format!("buses: {{ spi: {{ write_bit: 7 }} }}\n{FOUR}"));
    let mut bytes = [0x10, 0];
    sim.spi().write(&[0x90, 5]).unwrap();
    sim.spi().transfer_in_place(&mut bytes).unwrap();
    assert_eq!(bytes, [0, 5]);

    let sim = custom(&format!("buses: {{ spi: {{ write_bit: 7, read_bit: 6 }} }}\n{FOUR}"));
    assert_violation(sim.spi().write(&[0x10, 5]), "bad SPI header");
}

#[test]
fn the_async_traits_reach_the_same_chip() {
    let sim = bundled("snled2735");
    let (mut i2c, mut spi, mut delay) = (sim.i2c(), sim.spi(), sim.delay());
    let done = poll_once(async {
        embedded_hal_async::i2c::I2c::write(&mut i2c, 0x74, &[0xFD, 0x03]).await?;
        embedded_hal_async::delay::DelayNs::delay_us(&mut delay, 128).await;
        embedded_hal_async::spi::SpiDevice::write(&mut spi, &[0x23, 0x00, 0x01]).await
    });
    assert_eq!(done, Some(Ok(())));
    sim.delay().delay_ms(5000);
    assert_eq!(sim.log_text(), "i2c 74 w FD 03\nwait 128us\nspi w 23 00 01\nwait 5000000us\n");
}

#[test]
fn direct_access_takes_a_wide_register_whole() {
    let sim = custom(
        "byte_order: little\naddressing: per_byte
registers: { wide: { address: 0x10000, width: 16 }, next: { address: 0x10002, reset: 0 } }",
    );
    sim.write_at(0x10000, &[1, 2, 3, 4]).unwrap();
    let mut bytes = [0; 2];
    sim.read_at(0x10000, &mut bytes).unwrap();
    assert_eq!((bytes, sim.register("wide"), sim.register("next")), ([3, 4], Ok(0x0403), Ok(0)));
    assert_violation(sim.write_at(5, &[0]), "undefined address 0x05");
}
