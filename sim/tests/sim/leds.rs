//! What the LEDs show, detection, and pictures.

use crate::{assert_violation, bundled, chip, fetch, send};
use embedded_hal::i2c::I2c as _;
use regloom_sim::Picture;

#[test]
fn a_latch_holds_planes_back() {
    let sim = bundled("sn3218");
    send(&sim, 0x54, &[&[0x00, 0x01], &[0x07, 99], &[0x14, 0x01]]);
    assert_eq!((sim.peek(None, 0x07), sim.plane("pwm", 0, 6), sim.led(0, 6)), (Some(99), Ok(0), Some(0)));
    send(&sim, 0x54, &[&[0x16, 0xFF]]);
    assert_eq!((sim.led(0, 6), sim.led(0, 18)), (Some(99), None));
    send(&sim, 0x54, &[&[0x00, 0x00]]);
    assert_eq!(sim.led(0, 6), Some(0));
}

#[test]
fn a_latch_holds_registers_back() {
    let sim = bundled("is32fl3740");
    send(&sim, 0x50, &[&[0xFE, 0xC5], &[0xFD, 0x03], &[0x06, 0x22]]);
    let before = sim.memory();
    send(&sim, 0x50, &[&[0x0E, 0x00]]);
    assert_eq!(before.diff(&sim.memory()), "- breath_rise[1]: 22 (in effect: 00)\n+ breath_rise[1]: 22\n");
}

#[test]
fn an_led_of_several_cells_shows_the_mean_of_the_enabled_ones() {
    let sim = bundled("is32fl3740");
    send(
        &sim,
        0x50,
        &[&[0x08, 0x0C], &[0xFE, 0xC5], &[0xFD, 0x03], &[0x00, 0x01], &[0xFE, 0xC5], &[0xFD, 0x01]],
    );
    send(&sim, 0x50, &[&[0x42, 200, 200], &[0x52, 80, 80]]);
    assert_eq!(sim.led(1, 1), Some(50));
    sim.poke(Some(0), 0x0A, 0x04).unwrap();
    assert_eq!(sim.led(1, 1), Some(60));
}

#[test]
fn current_and_dimming_override_the_level() {
    let sim = bundled("an32180a");
    send(&sim, 0x50, &[&[0x05, 0x17], &[0x11, 40]]);
    assert_eq!(sim.led(0, 1), Some(0));
    send(&sim, 0x50, &[&[0x21, 0xA0]]);
    assert_eq!(sim.led(0, 1), Some(255));
    send(&sim, 0x50, &[&[0x06, 0x02]]);
    assert_eq!(sim.led(0, 1), Some(40));
}

#[test]
fn the_frame_on_show_is_the_one_that_lights() {
    let sim = chip(
        "true",
        "paging: { select: 0xFD }
registers: { show: { address: 0x80, reset: 0, fields: { frame: { bits: 1:0 } } } }
pages: { frames: { number: 0, count: 3 } }
leds:
  rows: 1
  cols: 2
  shown_frame: show.frame
  planes:
    pwm: { role: brightness, reset: 0, at: { page: frames, address: 0 } }
    style: { width: 2, values: { a: 0, b: 1 }, at: { page: frames, address: 8 } }",
    );
    send(&sim, 0x30, &[&[0, 10], &[0xFD, 2], &[0, 30]]);
    assert_eq!((sim.led(0, 0), sim.plane("pwm[2]", 0, 0)), (Some(10), Ok(30)));
    send(&sim, 0x30, &[&[0x80, 2]]);
    assert_eq!((sim.led(0, 0), sim.plane("pwm", 0, 0)), (Some(30), Ok(30)));
    send(&sim, 0x30, &[&[0x80, 3]]);
    assert_eq!(sim.led(0, 0), Some(0));

    assert_eq!(sim.plane("style[0]", 0, 1), Ok(1));
    assert_violation(
        sim.i2c().write(0x30, &[8, 0b1000]),
        "plane `style` at 0x08 of page 2 has the undefined code 2",
    );
}

#[test]
fn a_part_has_only_its_own_leds() {
    let sim = bundled("sled1735").with_part("SLED1733").unwrap();
    assert_eq!([sim.led(4, 11), sim.led(8, 7), sim.led(5, 8)], [Some(0), Some(0), None]);
    assert_eq!((sim.picture().rows(), sim.picture().cols()), (9, 12));

    let sim = bundled("sled1735").with_part("SLED1732").unwrap();
    sim.set_field("picture_display", "matrix_type", 3).unwrap();
    assert_eq!((sim.led(0, 0), sim.picture().rows()), (None, 0));
}

#[test]
fn a_detection_finds_the_marked_leds_that_are_enabled() {
    let sim = bundled("snled2735");
    sim.mark_open(1, 2);
    sim.mark_open(2, 0);
    sim.mark_short(1, 3);
    send(&sim, 0x74, &[&[0x02, 0xFF], &[0xFD, 3], &[0x17, 0x80]]);
    assert_eq!(fetch(&sim, 0x74, &[0x17]), Ok([0, 0, 0x80]));
    send(&sim, 0x74, &[&[0xFD, 0]]);
    assert_eq!((fetch(&sim, 0x74, &[0x1A]), sim.plane("short", 1, 3)), (Ok([0x04, 0, 0]), Ok(0)));
    send(&sim, 0x74, &[&[0xFD, 3], &[0x17, 0x40]]);
    assert_eq!((sim.peek(Some(0), 0x32), sim.register("detect_status")), (Some(0x08), Ok(0xC0)));
}

#[test]
fn a_detection_bit_that_stays_set_must_be_cleared_before_the_next() {
    let sim = bundled("is32fl3740");
    send(&sim, 0x50, &[&[0x00, 0xFF], &[0xFE, 0xC5], &[0xFD, 0x03], &[0x00, 0x05]]);
    sim.mark_short(0, 1);
    send(&sim, 0x50, &[&[0x00, 0x05]]);
    assert_eq!(sim.peek(Some(0), 0x30), Some(0));
    send(&sim, 0x50, &[&[0x00, 0x01], &[0x00, 0x05]]);
    assert_eq!(sim.peek(Some(0), 0x30), Some(0x08));
}

#[test]
fn a_stalled_detection_never_finishes() {
    let sim = bundled("snled2735");
    sim.stall_detection(true);
    send(&sim, 0x74, &[&[0xFD, 3], &[0x17, 0x80]]);
    assert_eq!((sim.register("detect"), fetch(&sim, 0x74, &[0x19])), (Ok(0x80), Ok([0])));
    sim.stall_detection(false);
    send(&sim, 0x74, &[&[0x17, 0x80]]);
    assert_eq!(fetch(&sim, 0x74, &[0x17]), Ok([0, 0, 0x80]));
}

#[test]
fn a_chip_draws_as_text() {
    let sim = bundled("an32180a");
    send(&sim, 0x50, &[&[0x05, 0x17], &[0x20, 0x10], &[0x25, 0x10], &[0x06, 0x20], &[0x15, 70]]);
    assert_eq!(sim.picture().to_string(), "# . . .\n. + . .\n. . . .\n. . . .\n");
    assert_eq!((sim.picture().get(1, 1), sim.picture().get(0, 4)), (Some([70; 3]), None));
}

#[test]
fn a_board_draws_in_colour() {
    let picture = Picture::from_rgb(1, 3, |_, col| [Some([255, 0, 16]), None, Some([0; 3])][col]);
    assert_eq!(picture.ansi(), "\x1B[38;2;255;0;16m●   \x1B[38;2;38;40;46m● \x1B[0m\n");
    let svg = picture.svg();
    assert!(svg.contains(r##"<circle cx="24" cy="24" r="9" fill="#FF0010"/>"##), "{svg}");
    assert_eq!(svg.matches("<circle").count(), 2);
}
