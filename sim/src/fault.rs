//! Failed transfers and lost power, on a test's orders.

use crate::Sim;
use std::collections::BTreeMap;

/// How much of a failed transfer reaches the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// Nothing.
    Before,
    /// Half of the written bytes, rounded down.
    Midway,
    /// All of it, so a read has its side effects too.
    After,
    /// As `Midway`, but a [`hang`](Sim::hang) on SPI leaves chip select asserted, as some devices do when
    /// their future is dropped. The next transaction, even an empty one, is then the rest of this transfer.
    LeftOpen,
}

#[derive(Default)]
pub(crate) struct Schedule {
    transfers: u64,
    /// By the number of the transfer: the fault, and whether an async call hangs.
    planned: BTreeMap<u64, (Fault, bool)>,
}

impl Schedule {
    fn plan(&mut self, nth: usize, fault: Fault, hangs: bool) {
        self.planned.insert(self.transfers.saturating_add(nth as u64), (fault, hangs));
    }

    /// Whether the next transfer is to hang with chip select asserted.
    pub(crate) fn leaves_open(&self) -> bool {
        self.planned.get(&self.transfers) == Some(&(Fault::LeftOpen, true))
    }

    /// Counts a transfer, and gives what is planned for it.
    pub(crate) fn next(&mut self) -> Option<(Fault, bool)> {
        self.transfers += 1;
        self.planned.remove(&(self.transfers - 1))
    }
}

/// Faults.
impl Sim {
    /// Fails the `nth` transfer from now, 0 being the next, with [`BusError::Fault`](crate::BusError::Fault).
    ///
    /// Every transfer that reaches the log counts. Several faults can be pending.
    pub fn fail(&self, nth: usize, fault: Fault) {
        self.with(|chip| chip.state.faults.plan(nth, fault, false));
    }

    /// As [`fail`](Self::fail), but an async call stays pending for ever, so that the test can drop it.
    pub fn hang(&self, nth: usize, fault: Fault) {
        self.with(|chip| chip.state.faults.plan(nth, fault, true));
    }

    /// Cancels the faults that have not happened yet.
    pub fn clear_faults(&self) {
        self.with(|chip| chip.state.faults.planned.clear());
    }

    /// Switches the supply. Without it I2C gives a NACK and SPI is lost; when it returns, so do the
    /// reset values.
    pub fn set_power(&self, on: bool) {
        self.with(|chip| match (chip.state.powered, on) {
            (false, true) => chip.power_up(),
            _ => chip.state.powered = on,
        });
    }

    /// Switches the supply off and on again.
    pub fn power_cycle(&self) {
        self.with(|chip| chip.power_up());
    }
}
