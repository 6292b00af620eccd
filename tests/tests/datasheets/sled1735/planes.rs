//! The parts, and the RAM maps of the four matrix types. On SPI, the low digit of a header is the page.

use crate::{
    states::defined,
    tables::packed,
    wire::{Wire, connect},
};
use regloom::{Error, LedMatrix};
use regloom_sim::{BusError, Sim};
use regloom_sled1735::{enums::Vaf, planes::trim::Trim, *};

#[test]
fn parts_follow_the_selection_table() {
    parts! {
        Sled1732Type1: i2c, 9 x 8 = 72;        Sled17321Type1: spi, 9 x 8 = 72;
        Sled1732Type2: i2c, 9 x 9 = 81;        Sled17321Type2: spi, 9 x 9 = 81;
        Sled1732Type3: i2c, 9 x 9 = 81;        Sled17321Type3: spi, 9 x 9 = 81;
        Sled1733Type1: i2c, 9 x 12 = 92;       Sled17331Type1: spi, 9 x 12 = 92;
        Sled1733Type2: i2c, 12 x 12 = 144;     Sled17331Type2: spi, 12 x 12 = 144;
        Sled1733Type3: i2c, 13 x 13 = 169;     Sled17331Type3: spi, 13 x 13 = 169;
        Sled1733Type4: i2c, 2 x 12 = 24;       Sled17331Type4: spi, 2 x 12 = 24;
        Sled1734Type1: i2c, 9 x 16 = 144;      Sled17341Type1: spi, 9 x 16 = 144;
        Sled1734Type2: i2c, 12 x 12 = 144;     Sled17341Type2: spi, 12 x 12 = 144;
        Sled1734Type3: i2c, 16 x 16 = 256;     Sled17341Type3: spi, 16 x 16 = 256;
        Sled1734Type4: i2c, 6 x 12 = 72;       Sled17341Type4: spi, 6 x 12 = 72;
        Sled1735Type1: i2c spi, 9 x 16 = 144;
        Sled1735Type2: i2c spi, 12 x 12 = 144;
        Sled1735Type3: i2c spi, 16 x 16 = 256;
        Sled1735Type4: i2c spi, 12 x 12 = 144;
    }
}

#[test]
fn a_part_with_one_bus_does_not_answer_on_the_other() {
    let part = |name| Sim::bundled("sled1735").unwrap().with_part(name).unwrap();
    let on_spi = ["SLED1732", "SLED1733", "SLED1734"]
        .map(|name| Sled1735Type1::spi(part(name).spi()).regs().id().read());
    let on_i2c = ["SLED17321", "SLED17331", "SLED17341"]
        .map(|name| Sled1735Type1::i2c(part(name).i2c(), Address::Gnd).regs().id().read());
    for result in on_spi.into_iter().chain(on_i2c) {
        assert!(matches!(result, Err(Error::Bus(BusError::Violation(_)))), "{result:?}");
    }
}

#[test]
fn matrix_b_of_the_sled1733_is_5_by_4() {
    let mut chip = Sled1733Type1::i2c(Wire::default(), Address::Gnd);
    let present =
        [(8, 7), (0, 8), (4, 11), (5, 8), (0, 12)].map(|(row, col)| chip.set_brightness(row, col, 1).is_ok());
    assert_eq!(present, [true, true, true, false, false]);
}

#[test]
fn no_address_is_missing_and_none_is_invented() {
    // The manual lists 02h, 03h and 0Ch of the function page without their bits.
    let function = "00-01 05-06 08-0B 0D-11 13-15 17-1B";
    let small = ["00-B3", "", function, "00-6B", "00-23"];
    let large = ["00-9F", "00-9F", function, "00-BF", "00-3F"];
    for (mtype, pages) in [(0x00, small), (0x08, small), (0x10, large), (0x18, small)] {
        let sim = Sim::bundled("sled1735").unwrap();
        sim.poke(Some(0x0B), 0x01, mtype).unwrap();
        assert_eq!([0x00, 0x01, 0x0B, 0x0C, 0x0D].map(|page| defined(&sim, Some(page))), pages);
    }
}

/// Types 1, 2 and 4 differ only in the length of a row, and smaller parts keep that length.
macro_rules! one_frame {
    ($length:literal: $($driver:ident),+) => {$(
        planes! { connect($driver::spi), |n, m|
            enable: packed(Some(0x00), 0x00, 1, $length * n + m);
            blink: packed(Some(0x00), 0x12, 1, $length * n + m);
            pwm: packed(Some(0x00), 0x24, 8, $length * n + m);
            open: packed(Some(0x0C), 0x00, 1, $length * n + m);
            short: packed(Some(0x0C), 0x12, 1, $length * n + m);
            trim: packed(Some(0x0C), 0x24, 4, $length * n + m);
            vaf: packed(Some(0x0D), 0x00, 2, $length * n + m);
        }
    )+};
}

#[test]
fn type_1_interleaves_matrices_a_and_b_as_in_section_2_3() {
    one_frame!(16: Sled1735Type1, Sled17341Type1, Sled17331Type1, Sled17321Type1);
    flushes! { connect(Sled1735Type1::spi);
        enable = true; C1_1 => "20 00 01", C1_8 => "20 00 80", C1_9 => "20 01 01", C1_16 => "20 01 80",
            C9_1 => "20 10 01", C9_16 => "20 11 80";
        blink = true; C1_1 => "20 12 01", C1_16 => "20 13 80", C9_1 => "20 22 01", C9_16 => "20 23 80";
        pwm = 0x5A; C1_1 => "20 24 5A", C1_9 => "20 2C 5A", C1_16 => "20 33 5A", C6_16 => "20 83 5A",
            C9_1 => "20 A4 5A", C9_16 => "20 B3 5A";
        trim = Trim::Minus250; C1_1 => "2C 24 09", C1_16 => "2C 2B 90", C9_1 => "2C 64 09",
            C9_16 => "2C 6B 90";
        vaf = Vaf::Vaf3; C1_1 => "2D 00 02", C1_3 => "2D 00 20", C1_16 => "2D 03 80", C9_1 => "2D 20 02",
            C9_16 => "2D 23 80";
    }
}

#[test]
fn rows_of_types_2_and_4_end_mid_byte_as_in_sections_2_4_and_2_6() {
    one_frame!(12: Sled1735Type2, Sled17341Type2, Sled17331Type2, Sled17321Type2);
    one_frame!(12: Sled1735Type4, Sled17341Type4, Sled17331Type4);
    macro_rules! corners {
        ($driver:ident) => {
            flushes! { connect($driver::spi);
                enable = true; C1_A => "20 00 01", C1_L => "20 01 08", C2_A => "20 01 10", C2_L => "20 02 80",
                    C12_A => "20 10 10", C12_L => "20 11 80";
                blink = true; C1_A => "20 12 01", C1_L => "20 13 08", C12_A => "20 22 10",
                    C12_L => "20 23 80";
                pwm = 0x5A; C1_A => "20 24 5A", C1_L => "20 2F 5A", C12_A => "20 A8 5A", C12_L => "20 B3 5A";
                trim = Trim::Minus250; C1_A => "2C 24 09", C1_L => "2C 29 90", C12_A => "2C 66 09",
                    C12_L => "2C 6B 90";
                vaf = Vaf::Vaf3; C1_A => "2D 00 02", C1_L => "2D 02 80", C12_A => "2D 21 02",
                    C12_L => "2D 23 80";
            }
        };
    }
    corners!(Sled1735Type2);
    corners!(Sled1735Type4);
}

#[test]
fn type_3_spans_two_frames_as_in_section_2_5() {
    macro_rules! two_frames {
        ($($driver:ident),+) => {$(
            planes! { connect($driver::spi), |n, m|
                enable: packed(Some(u8::from(n >= 8)), 0x00, 1, 16 * (n % 8) + m);
                blink: packed(Some(u8::from(n >= 8)), 0x10, 1, 16 * (n % 8) + m);
                pwm: packed(Some(u8::from(n >= 8)), 0x20, 8, 16 * (n % 8) + m);
                open: packed(Some(0x0C), 0x00, 1, 16 * n + m);
                short: packed(Some(0x0C), 0x20, 1, 16 * n + m);
                trim: packed(Some(0x0C), 0x40, 4, 16 * n + m);
                vaf: packed(Some(0x0D), 0x00, 2, 16 * n + m);
            }
        )+};
    }
    two_frames!(Sled1735Type3, Sled17341Type3, Sled17331Type3, Sled17321Type3);
    flushes! { connect(Sled1735Type3::spi);
        enable = true; C1_A => "20 00 01", C1_P => "20 01 80", C8_P => "20 0F 80",
            C9_A => "21 00 01", C16_A => "21 0E 01", C16_P => "21 0F 80";
        blink = true; C1_A => "20 10 01", C8_P => "20 1F 80", C9_A => "21 10 01", C16_P => "21 1F 80";
        pwm = 0x5A; C1_A => "20 20 5A", C1_P => "20 2F 5A", C8_P => "20 9F 5A",
            C9_A => "21 20 5A", C16_A => "21 90 5A", C16_P => "21 9F 5A";
        trim = Trim::Minus250; C1_A => "2C 40 09", C1_P => "2C 47 90", C9_A => "2C 80 09",
            C16_P => "2C BF 90";
        vaf = Vaf::Vaf3; C1_A => "2D 00 02", C1_P => "2D 03 80", C9_A => "2D 20 02", C16_P => "2D 3F 80";
    }
}

#[test]
fn a_whole_picture_of_type_3_is_one_burst_on_each_frame_page() {
    let (mut chip, wire) = connect(|wire| Sled1735Type3::i2c(wire, Address::Gnd));
    chip.set_frame(&[[0x11; 128], [0x22; 128]].concat()).unwrap();
    chip.flush().unwrap();
    assert_eq!(wire.take(), "FD 00, 20 11*128, FD 01, 20 22*128");
}
