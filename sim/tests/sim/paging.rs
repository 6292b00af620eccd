//! Pages, locks and modes.

use crate::{assert_violation, bundled, chip, custom, fetch, send};
use embedded_hal::{i2c::I2c as _, spi::SpiDevice};

#[test]
fn each_select_needs_its_own_key() {
    let sim = bundled("is32fl3740");
    assert_eq!((sim.page(), fetch(&sim, 0x50, &[0xFE])), (Some(0), Ok([0x00])));
    send(&sim, 0x50, &[&[0xFE, 0xC5]]);
    assert_eq!(fetch(&sim, 0x50, &[0xFE]), Ok([0xC5]));
    send(&sim, 0x50, &[&[0xFD, 0x03]]);
    assert_eq!((sim.page(), fetch(&sim, 0x50, &[0xFE])), (Some(3), Ok([0x00])));
    assert_violation(sim.i2c().write(0x50, &[0xFD, 0x01]), "while locked");
    send(&sim, 0x50, &[&[0xFE, 0xC5], &[0xFE, 0x00]]);
    assert_violation(sim.i2c().write(0x50, &[0xFD, 0x01]), "while locked");
    assert_eq!(sim.page(), Some(3));
}

#[test]
fn an_undefined_page_cannot_be_selected() {
    assert_violation(bundled("snled2735").i2c().write(0x74, &[0xFD, 2]), "undefined page 2");
}

#[test]
fn after_a_reset_the_page_is_unknown() {
    let sim = bundled("is32fl3740");
    send(&sim, 0x50, &[&[0xFE, 0xC5], &[0xFD, 0x03], &[0x01, 0x80]]);
    assert_eq!(sim.log()[2].writes(), [(Some(3), 0x01, 0x80)]);
    assert_eq!(fetch(&sim, 0x50, &[0x11]), Ok([0]));
    assert_eq!((sim.page(), sim.register("global_current")), (None, Ok(0)));
    assert_violation(sim.i2c().write(0x50, &[0x00, 0x01]), "the page is unknown");
    send(&sim, 0x50, &[&[0xF0, 0x01], &[0xFE, 0xC5], &[0xFD, 0x00], &[0x00, 0x01]]);
    assert_eq!(
        (sim.peek(Some(0), 0xF0), sim.peek(Some(0), 0x00), sim.peek(None, 0x00)),
        (Some(1), Some(1), None)
    );
}

const PAGES: &str = "paging: { select: 0x7F }
registers: { selected: { address: 0x7F, access: ro } }
pages:
  first: { number: 4, registers: { a: { address: 0, reset: 1 } } }
  second: { number: 5, registers: { b: { address: 0, reset: 2 } } }";

#[test]
fn without_a_page_0_the_first_page_is_selected() {
    let sim = chip("true", PAGES);
    assert_eq!((sim.page(), fetch(&sim, 0x30, &[0x7F])), (Some(4), Ok([4])));
}

#[test]
fn spi_without_a_header_selects_pages_as_i2c_does() {
    let sim = custom(&format!("buses: {{ spi: {{ read_bit: 7 }} }}\n{PAGES}"));
    let mut bytes = [0x80, 0];
    sim.spi().write(&[0x7F, 5]).unwrap();
    sim.spi().transfer_in_place(&mut bytes).unwrap();
    assert_eq!(bytes[1], 2);
}

#[test]
fn the_mode_decides_what_physical_memory_means() {
    let sim = bundled("sled1735");
    assert_eq!(sim.mode().as_deref(), Some("type1"));
    send(&sim, 0x74, &[&[0x24, 77], &[0xFD, 0x01]]);
    assert_eq!(sim.plane("pwm", 0, 0), Ok(77));
    assert_violation(sim.i2c().write(0x74, &[0x20, 1]), "undefined in mode `type1`; plane `pwm`");

    send(&sim, 0x74, &[&[0xFD, 0x0B], &[0x01, 0x10], &[0xFD, 0x01], &[0x20, 88]]);
    assert_eq!(sim.mode().as_deref(), Some("type3"));
    assert_eq!((sim.plane("pwm", 0, 4), sim.plane("pwm", 8, 0)), (Ok(77), Ok(88)));
    assert_eq!(sim.peek(Some(0), 0xA0), None);
}
