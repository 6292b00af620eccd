//! The counts that a capture ends with.

use super::meaning::{Finding, Kind};
use crate::{
    show::{self, count},
    target::Target,
    transfer::{End, Transfer},
};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Summary {
    transfers: u64,
    bytes: u64,
    findings: BTreeMap<Kind, u64>,
    /// For each other device, its transfers and whether it ever answered.
    others: BTreeMap<Option<u8>, (u64, bool)>,
}

impl Summary {
    pub fn decoded(&mut self, transfer: &Transfer) {
        self.transfers += 1;
        self.bytes += transfer.wire_bytes();
    }

    pub fn skipped(&mut self, transfer: &Transfer) {
        let (transfers, has_answered) = self.others.entry(transfer.address).or_default();
        *transfers += 1;
        *has_answered |= !matches!(transfer.end, End::Failed(_)) || !transfer.sent.is_empty();
    }

    /// Counts a finding, and gives how many of its kind there have been.
    pub fn found(&mut self, kind: Kind) -> u64 {
        let count = self.findings.entry(kind).or_default();
        *count += 1;
        *count
    }

    pub fn has_findings(&self) -> bool {
        !self.findings.is_empty()
    }

    /// Says so if the chip was never spoken to, with the likeliest reason.
    pub fn silence(&self, target: &Target, addresses: &[u8]) -> Option<Finding> {
        if self.transfers > 0 {
            return None;
        }
        let is_doubled = |address: &u8| self.others.contains_key(&Some(address << 1));
        let hint = match target.bus {
            _ if self.others.is_empty() => String::new(),
            Some(bus)
                if self.others.keys().all(|other| other.is_some() != (bus == crate::transfer::Bus::I2c)) =>
            {
                format!(" on {bus}")
            }
            _ if addresses.iter().any(is_doubled) => {
                "; one address is twice the chip's, so either the firmware shifts it, or the capture needs \
                 `--eight-bit-addresses`"
                    .to_owned()
            }
            _ => {
                let addresses: Vec<_> = addresses.iter().map(|address| format!("0x{address:02X}")).collect();
                format!(" at {}; `--address` names another", addresses.join(", "))
            }
        };
        Some(Finding {
            kind: Kind::Silent,
            message: format!("the capture has no transfer for {}{hint}", target.part.name),
        })
    }

    pub fn lines(&self, fewest: u64) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.others.is_empty() {
            let other = |(address, (transfers, has_answered)): (&Option<u8>, &(u64, bool))| {
                let answer = if *has_answered { "" } else { ", unanswered" };
                format!(
                    "{} ({}{answer})",
                    super::text::device(*address).trim_end(),
                    count(*transfers, "transfer")
                )
            };
            let others: Vec<_> = self.others.iter().map(other).collect();
            let others: Vec<_> = others.iter().map(String::as_str).collect();
            lines.push(format!("Skipped other devices: {}.", show::some_of(&others)));
        }
        let kinds: Vec<_> =
            self.findings.iter().map(|(kind, count)| format!("{count} {}", kind.name())).collect();
        lines.push(match self.findings.values().sum() {
            0 => "No findings.".to_owned(),
            total => format!("{}: {}.", count(total, "finding"), kinds.join(", ")),
        });
        // The capture itself would have done. It can beat the plan by a burst from a page's own
        // registers into the shared ones, or into the page selector.
        let fewest = fewest.min(self.bytes);
        let (transfers, bytes) = (count(self.transfers, "transfer"), count(self.bytes, "byte"));
        lines.push(format!("{transfers} used {bytes}; the fewest that would have done is {fewest}."));
        lines
    }
}
