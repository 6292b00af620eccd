//! A bus, a delay and a pin that know nothing of any chip, and only record.

use embedded_hal::{delay::DelayNs, digital, i2c, spi};
use std::{cell::RefCell, collections::VecDeque, convert::Infallible, rc::Rc};

/// Clones share one record, so transfers, waits and pin levels keep their order.
#[derive(Clone, Default)]
pub struct Wire(Rc<RefCell<Record>>);

#[derive(Default)]
struct Record {
    events: Vec<String>,
    replies: VecDeque<u8>,
    address: Option<u8>,
}

/// A driver on a new wire, and that wire.
pub fn connect<D>(driver: impl FnOnce(Wire) -> D) -> (D, Wire) {
    let wire = Wire::default();
    (driver(wire.clone()), wire)
}

impl Wire {
    /// Queues bytes for reads. Once they run out, reads give zeros.
    pub fn reply(&self, bytes: &[u8]) {
        self.0.borrow_mut().replies.extend(bytes);
    }

    /// The I2C address of the last transfer.
    pub fn address(&self) -> Option<u8> {
        self.0.borrow().address
    }

    /// Empties the record, and gives it as `FD 01, 00 FF*24, 11 r1, wait 128us, pin low`.
    ///
    /// Commas part transfers. `FF*24` is a run of four or more, and `r1` reads one byte.
    pub fn take(&self) -> String {
        std::mem::take(&mut self.0.borrow_mut().events).join(", ")
    }

    fn push(&self, event: String) {
        self.0.borrow_mut().events.push(event);
    }

    fn answer(&self, buffer: &mut [u8]) -> String {
        buffer.fill_with(|| self.0.borrow_mut().replies.pop_front().unwrap_or(0));
        format!("r{}", buffer.len())
    }
}

/// The first `header` bytes never join a run.
fn hex(bytes: &[u8], header: usize) -> String {
    let (header, data) = bytes.split_at(header.min(bytes.len()));
    let words = header.chunks(1).chain(data.chunk_by(|a, b| a == b)).map(|run| match run.len() {
        len @ 4.. => format!("{:02X}*{len}", run[0]),
        len => vec![format!("{:02X}", run[0]); len].join(" "),
    });
    words.collect::<Vec<_>>().join(" ")
}

impl i2c::ErrorType for Wire {
    type Error = Infallible;
}

impl i2c::I2c for Wire {
    fn transaction(&mut self, address: u8, operations: &mut [i2c::Operation<'_>]) -> Result<(), Infallible> {
        self.0.borrow_mut().address = Some(address);
        let parts = operations.iter_mut().map(|operation| match operation {
            i2c::Operation::Write(bytes) => hex(bytes, 1),
            i2c::Operation::Read(buffer) => self.answer(buffer),
        });
        self.push(parts.collect::<Vec<_>>().join(" "));
        Ok(())
    }
}

impl spi::ErrorType for Wire {
    type Error = Infallible;
}

impl spi::SpiDevice for Wire {
    fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Infallible> {
        let parts = operations.iter_mut().map(|operation| match operation {
            spi::Operation::Write(bytes) => hex(bytes, 2),
            spi::Operation::Read(buffer) => self.answer(buffer),
            other => panic!("no datasheet here calls for {other:?}"),
        });
        self.push(parts.collect::<Vec<_>>().join(" "));
        Ok(())
    }
}

impl DelayNs for Wire {
    fn delay_ns(&mut self, ns: u32) {
        if ns > 0 {
            self.push(format!("wait {}us", f64::from(ns) / 1000.0));
        }
    }
}

impl digital::ErrorType for Wire {
    type Error = Infallible;
}

impl digital::OutputPin for Wire {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.push("pin low".into());
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.push("pin high".into());
        Ok(())
    }
}
