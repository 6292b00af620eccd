//! Access by address, for a description without buses.

use crate::{
    BusError, Sim, Transfer,
    machine::{Machine, Port},
    record::Bus,
};
use regloom_model::Kind;

/// The calls that a transport of your own forwards to.
///
/// Each is one transfer, checked, logged and open to faults like any other. There is no
/// auto-increment, and a wide register is one whole access.
impl Sim {
    /// Writes to an address.
    pub fn write_at(&self, address: u32, data: &[u8]) -> Result<(), BusError> {
        self.direct(address, Some(data), &mut [], Port::Direct)
    }

    /// Reads from an address.
    pub fn read_at(&self, address: u32, data: &mut [u8]) -> Result<(), BusError> {
        self.direct(address, None, data, Port::Direct)
    }

    /// Sends the command at an address with its data, and reads its response. Either may be empty.
    pub fn command(&self, address: u32, input: &[u8], output: &mut [u8]) -> Result<(), BusError> {
        self.direct(address, Some(input), output, Port::DirectCommand)
    }

    fn direct(
        &self,
        address: u32,
        input: Option<&[u8]>,
        output: &mut [u8],
        port: Port,
    ) -> Result<(), BusError> {
        let record = Transfer::new(Bus::Direct(address), input.is_some().into());
        let deliver = |chip: &mut Machine<'_>, record: &mut Transfer, cut| {
            if !chip.listens() {
                return Err(BusError::Nack);
            }
            let layout = chip.layout;
            let mut kinds = layout.claims(None, address).map(|claim| layout.register(claim.element).kind);
            if port == Port::DirectCommand && !kinds.any(|kind| matches!(kind, Kind::Command { .. })) {
                return chip.reject(format!("there is no command at {}", layout.place(None, address)));
            }
            chip.point(address, false);
            if let Some(input) = input.map(|input| if cut { &input[..input.len() / 2] } else { input })
                && !(cut && input.is_empty())
            {
                record.written.extend_from_slice(input);
                chip.deliver(record, 0, port, output.len())?;
            }
            if !cut {
                chip.fetch(record, output.len(), port)?;
                output.copy_from_slice(&record.read);
            }
            Ok(())
        };
        self.with(|chip| chip.transfer(record, deliver).result)
    }
}
