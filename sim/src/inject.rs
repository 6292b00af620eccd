//! Failed transfers and lost power, on a test's orders.

use crate::{Fault, Sim};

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
        self.with(|chip| chip.state.faults.clear());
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
