//! The ways in which a transfer can fail, and the failures that are planned.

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
    /// As `Midway`, but a [`hang`](crate::Sim::hang) on SPI leaves chip select asserted, as some devices
    /// do when their future is dropped. The next transaction, even an empty one, is then the rest of this
    /// transfer.
    LeftOpen,
}

#[derive(Default)]
pub(crate) struct Schedule {
    transfers: u64,
    /// By the number of the transfer: the fault, and whether an async call hangs.
    planned: BTreeMap<u64, (Fault, bool)>,
}

impl Schedule {
    /// Plans a fault for the `nth` transfer from now, 0 being the next.
    pub(crate) fn plan(&mut self, nth: usize, fault: Fault, hangs: bool) {
        self.planned.insert(self.transfers.saturating_add(nth as u64), (fault, hangs));
    }

    /// Cancels all that is planned.
    pub(crate) fn clear(&mut self) {
        self.planned.clear();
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
