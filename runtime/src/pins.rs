//! The shutdown and reset pins. Each call borrows its pin, so several chips can share one.

use crate::{
    Driver, Part,
    abilities::{HasResetPin, HasShutdownPin},
    tables::Pin,
};
use embedded_hal::{delay::DelayNs, digital::OutputPin};
use embedded_hal_async::delay::DelayNs as AsyncDelayNs;

impl Pin {
    /// Drives the pin, and gives the time to wait.
    fn drive<O: OutputPin>(&self, pin: &mut O, asserted: bool) -> Result<u32, O::Error> {
        pin.set_state((asserted == self.active_high).into())?;
        Ok(if asserted { self.assert_time } else { self.release_time })
    }
}

/// A pin that is released when this is dropped.
struct Pulse<'a, O: OutputPin> {
    levels: Pin,
    pin: &'a mut O,
    is_asserted: bool,
}

impl<O: OutputPin> Pulse<'_, O> {
    fn drive(&mut self, asserted: bool) -> Result<u32, O::Error> {
        self.is_asserted = asserted;
        self.levels.drive(self.pin, asserted)
    }
}

impl<O: OutputPin> Drop for Pulse<'_, O> {
    fn drop(&mut self) {
        if self.is_asserted {
            // Nobody is left to take an error.
            let _ = self.drive(false);
        }
    }
}

impl<P: Part, B> Driver<P, B> {
    /// Puts the chip in hardware shutdown, or takes it out, and waits as the datasheet says.
    ///
    /// Registers keep their contents. Some chips do not answer in hardware shutdown, and on SPI
    /// nothing shows that, so send nothing meanwhile.
    pub fn set_shutdown_pin<O: OutputPin>(
        &mut self,
        pin: &mut O,
        shut_down: bool,
        delay: &mut (impl DelayNs + ?Sized),
    ) -> Result<(), O::Error>
    where
        P::Family: HasShutdownPin,
    {
        delay.delay_us(<P::Family as HasShutdownPin>::PIN.drive(pin, shut_down)?);
        Ok(())
    }

    /// The async twin of [`set_shutdown_pin`](Self::set_shutdown_pin).
    pub async fn set_shutdown_pin_async<O: OutputPin>(
        &mut self,
        pin: &mut O,
        shut_down: bool,
        delay: &mut impl AsyncDelayNs,
    ) -> Result<(), O::Error>
    where
        P::Family: HasShutdownPin,
    {
        delay.delay_us(<P::Family as HasShutdownPin>::PIN.drive(pin, shut_down)?).await;
        Ok(())
    }

    /// Pulses the reset pin, and waits as the datasheet says.
    ///
    /// The shadow is kept, and all of it is owed to the chip. Follow this with `init` to start
    /// afresh, or with `resync` to go on as before.
    pub fn pulse_reset_pin<O: OutputPin>(
        &mut self,
        pin: &mut O,
        delay: &mut (impl DelayNs + ?Sized),
    ) -> Result<(), O::Error>
    where
        P::Family: HasResetPin,
    {
        self.engine.state.owe_all();
        for asserted in [true, false] {
            delay.delay_us(<P::Family as HasResetPin>::PIN.drive(pin, asserted)?);
        }
        self.engine.state.asleep = false;
        Ok(())
    }

    /// The async twin of [`pulse_reset_pin`](Self::pulse_reset_pin).
    ///
    /// If the future is dropped, the pin is released, but nothing waits for the chip to start. Pulse
    /// the pin again before you use it.
    pub async fn pulse_reset_pin_async<O: OutputPin>(
        &mut self,
        pin: &mut O,
        delay: &mut impl AsyncDelayNs,
    ) -> Result<(), O::Error>
    where
        P::Family: HasResetPin,
    {
        self.engine.state.owe_all();
        let mut pulse = Pulse { levels: <P::Family as HasResetPin>::PIN, pin, is_asserted: false };
        for asserted in [true, false] {
            delay.delay_us(pulse.drive(asserted)?).await;
        }
        self.engine.state.asleep = false;
        Ok(())
    }
}
