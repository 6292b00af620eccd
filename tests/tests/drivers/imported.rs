//! An imported driver sends what the program asks for, and nothing else.

use crate::rig::Delay;
use regloom::{Error, Transport};
use regloom_sim::Sim;

regloom_macros::chip!("tests/import/radio.yaml");

/// Records each write, and fails as many as it is told to.
#[derive(Default)]
struct Recorder {
    writes: Vec<(u32, Vec<u8>)>,
    failures: usize,
}

impl Transport for Recorder {
    type Error = ();

    fn write(&mut self, address: u32, data: &[u8]) -> Result<(), ()> {
        self.writes.push((address, data.to_vec()));
        let fails = self.failures > 0;
        self.failures -= usize::from(fails);
        if fails { Err(()) } else { Ok(()) }
    }

    fn read(&mut self, _: u32, _: &mut [u8]) -> Result<(), ()> {
        Ok(())
    }
}

#[test]
fn init_resync_and_the_call_after_a_fault_send_no_key() {
    let mut delay = Delay::new(&Sim::new(include_bytes!("../import/radio.yaml")).unwrap());
    let mut chip = Ours::new(Recorder { failures: 1, ..Recorder::default() });
    chip.init(&mut delay).unwrap();
    assert_eq!(chip.regs().restart().write(|r| r), Err(Error::Bus(())));
    chip.regs().channel().read().unwrap();
    chip.flush().unwrap();
    chip.resync(&mut delay).unwrap();
    assert_eq!(chip.release().writes, [(9, vec![0x5A])]);
}

#[test]
fn a_transport_gets_a_buffer_whole() {
    let packet: Vec<u8> = (0..200).collect();
    let mut chip = Ours::new(Recorder::default());
    chip.regs().packet().write(&packet).unwrap();
    assert_eq!(chip.release().writes, [(0, packet)]);
}
