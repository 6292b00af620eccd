//! Runs generated drivers, blocking and async, against buses that check each byte. The bytes are
//! typed from the datasheets.

#![no_std]
#![no_main]

use core::convert::Infallible;
use cortex_m_semihosting::hprintln;
use embassy_futures::{block_on, yield_now};
use embedded_hal::{i2c, spi};
use regloom::prelude::*;
use regloom_firmware::{Delay, exit, exit_on_panic};

exit_on_panic!();

/// A write: these bytes, then one byte so many times.
struct Expected(&'static [u8], u8, usize);

const fn just(bytes: &'static [u8]) -> Expected {
    Expected(bytes, 0, 0)
}

struct Checker {
    address: u8,
    rest: &'static [Expected],
}

impl Checker {
    fn take(&mut self, bytes: &[u8]) {
        let Some((Expected(head, byte, count), rest)) = self.rest.split_first() else {
            panic!("one write too many: {bytes:02X?}")
        };
        let expected = head.iter().copied().chain(core::iter::repeat_n(*byte, *count));
        assert!(
            bytes.iter().copied().eq(expected),
            "expected {head:02X?} and {count} of {byte:02X}, got {bytes:02X?}"
        );
        assert!(bytes.as_ptr() as usize >= 0x2000_0000, "the buffer is not in RAM");
        self.rest = rest;
    }

    fn done(self) {
        assert!(self.rest.is_empty(), "{} writes never came", self.rest.len());
    }
}

impl i2c::ErrorType for Checker {
    type Error = Infallible;
}

impl i2c::I2c for Checker {
    fn transaction(&mut self, address: u8, operations: &mut [i2c::Operation<'_>]) -> Result<(), Infallible> {
        assert_eq!(address, self.address);
        match operations {
            [i2c::Operation::Write(bytes)] | [i2c::Operation::Write(bytes), i2c::Operation::Read(_)] => {
                self.take(bytes)
            }
            _ => panic!("a write came in pieces"),
        }
        Ok(())
    }
}

impl embedded_hal_async::i2c::I2c for Checker {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [i2c::Operation<'_>],
    ) -> Result<(), Infallible> {
        yield_now().await;
        i2c::I2c::transaction(self, address, operations)
    }
}

impl spi::ErrorType for Checker {
    type Error = Infallible;
}

impl embedded_hal_async::spi::SpiDevice for Checker {
    async fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Infallible> {
        yield_now().await;
        let [spi::Operation::Write(bytes)] = operations else { panic!("a write came in pieces") };
        self.take(bytes);
        Ok(())
    }
}

const SNLED2735_I2C: &[Expected] = &[
    just(&[0xFD, 3]),
    just(&[0xFD, 3]),
    just(&[0x00, 0x00]),
    just(&[0x13, 0xAA, 0x00, 0x04, 0xC0]),
    just(&[0x19, 0x00, 0x00]),
    just(&[0xFD, 4]),
    Expected(&[0x00], 0x80, 12),
    just(&[0xFD, 0]),
    Expected(&[0x00], 0xFF, 24),
    just(&[0xFD, 1]),
    Expected(&[0x00], 0x00, 192),
    just(&[0xFD, 3]),
    just(&[0x00, 0x01]),
    just(&[0xFD, 1]),
    just(&[0x23, 200, 0, 100]),
];

const SN3218: &[Expected] = &[
    just(&[0x17, 0x00]),
    just(&[0x13, 0x3F, 0x3F, 0x3F, 0x00]),
    just(&[0x00, 0x01]),
    just(&[0x07, 200]),
    just(&[0x16, 0x00]),
];

const IS32FL3740: &[Expected] = &[just(&[0xFE, 0xC5]), just(&[0xFD, 3]), just(&[0x00, 0x41]), just(&[0xF1])];

const SLED1735_SPI: &[Expected] =
    &[just(&[0x20, 0x20, 1]), just(&[0x21, 0x9F, 2]), just(&[0x2B, 0x0A, 0x01])];

#[cortex_m_rt::entry]
fn main() -> ! {
    let snled = || {
        regloom_snled2735::Snled2735::i2c(Checker { address: 0x74, rest: SNLED2735_I2C }, Default::default())
    };
    let draw = |chip: &mut dyn LedMatrix| {
        chip.set_brightness(2, 3, 200).and(chip.set_brightness(2, 5, 100)).unwrap()
    };

    let mut chip = snled();
    chip.init(&mut Delay).unwrap();
    draw(&mut chip);
    chip.flush().unwrap();
    chip.release().done();

    let mut chip = snled();
    block_on(chip.init_async(&mut Delay)).unwrap();
    draw(&mut chip);
    block_on(chip.flush_async()).unwrap();
    chip.release().done();

    let mut chip = regloom_sn3218::Sn3218::i2c(Checker { address: 0x54, rest: SN3218 }, Default::default());
    chip.init(&mut Delay).unwrap();
    chip.leds().pwm().set(regloom_sn3218::leds::OUT7, 200);
    chip.flush().unwrap();
    chip.release().done();

    use regloom_is32fl3740::{Address, Is32fl3740, regs::configuration::Sync};
    let mut chip = Is32fl3740::i2c(Checker { address: 0x5A, rest: IS32FL3740 }, Address::Sda);
    chip.regs().configuration().write(|r| r.with_sync(Sync::Leader).with_running(true)).unwrap();
    assert!(!block_on(chip.regs().interrupt_status().read_async()).unwrap().open());
    chip.release().done();

    let mut chip = regloom_sled1735::Sled1735Type3::spi(Checker { address: 0, rest: SLED1735_SPI });
    chip.set_brightness(0, 0, 1).and(chip.set_brightness(15, 15, 2)).unwrap();
    block_on(chip.flush_async()).unwrap();
    block_on(chip.regs().shutdown().write_async(|r| r.with_running(true))).unwrap();
    chip.release().done();

    hprintln!("every byte was as expected");
    exit(true)
}
