//! Bytes on an I2C bus for one update, address bytes included.

use crate::support::{Result, table};
use embassy_futures::block_on;
use embedded_hal::i2c::{ErrorType, I2c, Operation};
use regloom::prelude::*;
use std::{cell::Cell, convert::Infallible};

#[derive(Clone, Copy)]
struct Counter<'a>(&'a Cell<usize>);

impl ErrorType for Counter<'_> {
    type Error = Infallible;
}

impl I2c for Counter<'_> {
    fn transaction(
        &mut self,
        _: u8,
        operations: &mut [Operation<'_>],
    ) -> std::result::Result<(), Infallible> {
        // Adjacent writes share one address byte. No update reads.
        let data = operations
            .iter()
            .map(|operation| if let Operation::Write(bytes) = operation { bytes.len() } else { 0 });
        self.0.set(self.0.get() + 1 + data.sum::<usize>());
        Ok(())
    }
}

impl embedded_hal_async::i2c::I2c for Counter<'_> {
    async fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> std::result::Result<(), Infallible> {
        I2c::transaction(self, address, operations)
    }
}

/// The bytes of each pattern, after a first frame has selected the page. `show` is given the new
/// frame and the LEDs that have changed.
fn row<const N: usize>(
    name: &str,
    bytes: &Cell<usize>,
    mut show: impl FnMut(&[u8; N], &[usize]),
) -> Vec<String> {
    let mut state = 1_u32;
    let is_picked = |_: &usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state >> 30 == 0
    };
    let all = || (0..N).collect::<Vec<_>>();
    let patterns = [
        all(),
        all(),
        vec![N / 3],
        vec![0, N / 2, N - 1],
        (0..N).step_by(2).collect(),
        (0..N).filter(is_picked).collect(),
    ];
    let mut frame = [0; N];
    let counts = patterns.iter().zip(1..).map(|(changed, round)| {
        changed.iter().for_each(|led| frame[*led] = round * 40);
        show(&frame, changed);
        bytes.take().to_string()
    });
    [name.to_owned()].into_iter().chain(counts.collect::<Vec<_>>().split_off(1)).collect()
}

fn ours<const N: usize>(name: &str, bytes: &Cell<usize>, mut chip: impl LedMatrix + Flush) -> Vec<String> {
    row::<N>(name, bytes, |frame, _| assert!(chip.set_frame(frame).is_ok() && chip.flush().is_ok()))
}

pub fn report() -> Result {
    let bytes = &Cell::new(0);
    let same_chip = || regloom_is31fl3733::Is31fl3733::i2c(Counter(bytes), Default::default());
    let mut is31fl3733 = is31fl3733::IS31FL3733::new_blocking(Counter(bytes), 0x50);
    let mut sn3218 = sn3218_hal::SN3218::new(Counter(bytes));
    let mut is31fl3218 = is31fl3218::Is31Fl3218::new(Counter(bytes));
    let rows = [
        ours::<192>("Regloom IS31FL3733, 192 LEDs", bytes, same_chip()),
        ours::<192>("The same, at most 32 bytes a write", bytes, same_chip().with_max_transfer(32)),
        row("`is31fl3733` 0.5.0, by its cheaper call", bytes, |frame, _| {
            is31fl3733.update_brightness(frame).unwrap();
            let changes = bytes.take();
            is31fl3733.write_brightness(0, frame).unwrap();
            bytes.set(bytes.get().min(changes));
        }),
        ours::<18>(
            "Regloom SN3218, 18 LEDs",
            bytes,
            regloom_sn3218::Sn3218::i2c(Counter(bytes), Default::default()),
        ),
        row::<18>("`sn3218-hal` 0.2.0", bytes, |frame, _| sn3218.output(frame).unwrap()),
        row("`is31fl3218` 0.3.0, by its cheaper call", bytes, |frame, changed| {
            block_on(is31fl3218.set_all(frame)).unwrap();
            let whole = bytes.take();
            changed.iter().for_each(|led| block_on(is31fl3218.set(*led, frame[*led])).unwrap());
            bytes.set(bytes.get().min(whole));
        }),
    ];
    table(&["Driver", "Full frame", "One LED", "Three scattered", "Every other", "A random quarter"], rows);
    Ok(())
}
