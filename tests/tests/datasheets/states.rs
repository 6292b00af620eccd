//! Final states, on the simulator.

use regloom::{Error, Flush, Led};
use regloom_sim::{BusError, Fault, Sim};

/// The bytes at some addresses, all of which must be defined.
pub fn bytes(sim: &Sim, page: Option<u8>, addresses: impl IntoIterator<Item = u32>) -> Vec<u8> {
    let peek = |address| sim.peek(page, address).unwrap_or_else(|| panic!("nothing at {address:02X}h"));
    addresses.into_iter().map(peek).collect()
}

/// The addresses of a page that hold something, as `00 11-1A`. Those of every page count only for `None`.
pub fn defined(sim: &Sim, page: Option<u8>) -> String {
    let is_own =
        |at: &u32| sim.peek(page, *at).is_some() && (page.is_none() || sim.peek(None, *at).is_none());
    let addresses: Vec<_> = (0..=0xFF).filter(is_own).collect();
    let runs = addresses.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first:02X}-{last:02X}"),
        _ => format!("{:02X}", run[0]),
    });
    runs.collect::<Vec<_>>().join(" ")
}

pub fn positions<P>(leds: impl Iterator<Item = Led<P>>) -> Vec<(usize, usize)> {
    leds.map(|led| (led.row(), led.col())).collect()
}

/// A chip's open and short scan, and the state that it must leave alone.
pub struct Scan<'a, D> {
    /// A chip that has been set up, and its driver.
    pub new: &'a dyn Fn() -> (Sim, D),
    pub run: fn(&mut D, &Sim) -> Result<(), Error<BusError>>,
    pub state: fn(&Sim) -> Vec<u8>,
}

impl<D: Flush<Error = Error<BusError>>> Scan<'_, D> {
    /// Gives the number of transfers.
    pub fn restores_after_success(&self) -> usize {
        let (sim, mut chip) = (self.new)();
        let before = (self.state)(&sim);
        sim.take_log();
        assert_eq!((self.run)(&mut chip, &sim), Ok(()));
        assert_eq!((self.state)(&sim), before);
        sim.log().len()
    }

    /// A failure among the last `restoring` transfers, which do the restoring, is made good by a flush.
    pub fn restores_after_each_failure(&self, restoring: usize) {
        let transfers = self.restores_after_success();
        for nth in 0..transfers {
            for fault in [Fault::Before, Fault::Midway, Fault::After] {
                let (sim, mut chip) = (self.new)();
                let before = (self.state)(&sim);
                sim.take_log();
                sim.fail(nth, fault);
                assert_eq!((self.run)(&mut chip, &sim), Err(Error::Bus(BusError::Fault)), "{nth} {fault:?}");
                if nth >= transfers - restoring {
                    chip.flush().unwrap();
                }
                assert_eq!((self.state)(&sim), before, "{fault:?}:\n{}", sim.log_text());
                assert_eq!(sim.violations(), [""; 0]);
            }
        }
    }

    pub fn restores_after_a_timeout(&self) {
        let (sim, mut chip) = (self.new)();
        let before = (self.state)(&sim);
        sim.stall_detection(true);
        assert_eq!((self.run)(&mut chip, &sim), Err(Error::Timeout));
        assert_eq!((self.state)(&sim), before);
        sim.stall_detection(false);
        assert_eq!((self.run)(&mut chip, &sim), Ok(()));
    }
}
