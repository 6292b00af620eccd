//! The I2C bus.

use super::Outcome;
use crate::{
    BusError, Sim, Transfer,
    machine::{Machine, Port},
    record::Bus,
    wire::frame::Head,
};
use embedded_hal::i2c::{ErrorType, Operation};

/// An I2C bus with simulated chips on it, blocking and async.
///
/// Adjacent writes of a transaction reach the chip as one, as do adjacent reads. A read starts at the
/// pointer that the last transfer left.
#[derive(Clone, Debug)]
pub struct I2c {
    chips: Vec<Sim>,
}

impl Sim {
    /// A bus with only this chip on it. If the part has no I2C, each transfer is a violation.
    pub fn i2c(&self) -> I2c {
        I2c::shared(&[self])
    }
}

impl I2c {
    /// One bus with several chips on it.
    ///
    /// Only the first chip with a transfer's address sees and logs it. If none has the address, they all
    /// log the NACK.
    pub fn shared(chips: &[&Sim]) -> Self {
        Self { chips: chips.iter().copied().cloned().collect() }
    }

    fn run(&self, address: u8, operations: &mut [Operation<'_>]) -> Outcome {
        let owner =
            self.chips.iter().position(|sim| sim.with(|chip| chip.state.i2c_address == Some(address)));
        let mut outcome = Outcome { result: Err(BusError::Nack), hangs: false };
        for sim in owner.map_or(&self.chips[..], |owner| &self.chips[owner..=owner]) {
            let writes = operations.iter().filter(|operation| is_write(operation)).count();
            let this = sim.with(|chip| {
                let record = Transfer::new(Bus::I2c(address), writes);
                chip.transfer(record, |chip, record, cut| chip.i2c(address, operations, record, cut))
            });
            if outcome.result == Err(BusError::Nack) {
                outcome = this;
            }
        }
        outcome
    }
}

fn is_write(operation: &Operation<'_>) -> bool {
    matches!(operation, Operation::Write(_))
}

fn length(operation: &Operation<'_>) -> usize {
    match operation {
        Operation::Read(buffer) => buffer.len(),
        Operation::Write(bytes) => bytes.len(),
    }
}

impl Machine<'_> {
    fn i2c(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
        record: &mut Transfer,
        cut: bool,
    ) -> Result<(), BusError> {
        let chip = &self.layout.chip;
        if chip.i2c.is_none() || !chip.parts[self.state.part].i2c {
            return self.lacks_bus("I2C");
        }
        if self.state.i2c_address != Some(address) || !self.listens() {
            return Err(BusError::Nack);
        }
        let limit = cut.then(|| operations.iter().filter(|op| is_write(op)).map(length).sum::<usize>() / 2);
        let mut turns = operations.chunk_by_mut(|a, b| is_write(a) == is_write(b)).peekable();
        while let Some(turn) = turns.next().filter(|_| limit != Some(record.written.len())) {
            record.turns.push((record.written.len(), record.read.len()));
            if is_write(&turn[0]) {
                let reply = turns.peek().map(|reads| reads.iter().map(length).sum());
                self.i2c_write(turn, record, limit, reply)?;
            } else {
                self.i2c_read(turn, record)?;
            }
        }
        Ok(())
    }

    fn i2c_write(
        &mut self,
        turn: &[Operation<'_>],
        record: &mut Transfer,
        limit: Option<usize>,
        reply: Option<usize>,
    ) -> Result<(), BusError> {
        let start = record.written.len();
        for operation in turn {
            if let Operation::Write(bytes) = operation {
                record.written.extend_from_slice(bytes);
            }
        }
        record.written.truncate(limit.unwrap_or(usize::MAX));
        let bytes = &record.written[start..];
        let Head { address, is_flagged, length: width, .. } = Head::i2c(&self.layout.chip, bytes);
        match address {
            Some(address) => self.point(address, is_flagged),
            None if !bytes.is_empty() && reply.is_some() && limit.is_none() => {
                return self.reject(format!("read after {} of the {width} bytes of an address", bytes.len()));
            }
            None => return Ok(()),
        }
        self.deliver(record, start + width, Port::I2c, reply.unwrap_or(0))
    }

    fn i2c_read(&mut self, turn: &mut [Operation<'_>], record: &mut Transfer) -> Result<(), BusError> {
        let mut start = record.read.len();
        self.fetch(record, turn.iter().map(length).sum(), Port::I2c)?;
        for operation in turn {
            if let Operation::Read(buffer) = operation {
                buffer.copy_from_slice(&record.read[start..][..buffer.len()]);
                start += buffer.len();
            }
        }
        Ok(())
    }
}

impl ErrorType for I2c {
    type Error = BusError;
}

impl embedded_hal::i2c::I2c for I2c {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError> {
        self.run(address, operations).result
    }
}

impl embedded_hal_async::i2c::I2c for I2c {
    async fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError> {
        self.run(address, operations).awaited().await
    }
}
