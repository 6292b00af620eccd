//! The shutdown and reset pins.

use crate::{BusError, Sim};
use embedded_hal::digital::{ErrorType, OutputPin};

/// A host output that is wired to a pin of the chip. It starts inactive.
///
/// Driving a pin that the description lacks is a violation.
#[derive(Clone, Debug)]
pub struct Pin {
    sim: Sim,
    resets: bool,
}

impl Sim {
    /// The shutdown pin. While it is active every LED is dark, and the registers keep their contents.
    pub fn shutdown_pin(&self) -> Pin {
        Pin { sim: self.clone(), resets: false }
    }

    /// The reset pin. While it is active the chip holds its reset values, and does not answer.
    pub fn reset_pin(&self) -> Pin {
        Pin { sim: self.clone(), resets: true }
    }
}

impl Pin {
    fn drive(&self, high: bool) -> Result<(), BusError> {
        self.sim.with(|chip| {
            let model = &chip.layout.chip;
            let (name, pin) =
                if self.resets { ("reset", &model.reset_pin) } else { ("shutdown", &model.shutdown_pin) };
            let Some(pin) = pin else { return chip.reject(format!("{} has no {name} pin", model.name)) };
            let active = high == pin.active_high;
            if self.resets {
                chip.state.reset_asserted = active;
                if active {
                    chip.reset();
                }
            } else {
                chip.state.shutdown_asserted = active;
            }
            Ok(())
        })
    }
}

impl ErrorType for Pin {
    type Error = BusError;
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), BusError> {
        self.drive(false)
    }

    fn set_high(&mut self) -> Result<(), BusError> {
        self.drive(true)
    }
}
