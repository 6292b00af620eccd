use regloom_snled2735::{Snled2734, leds::CB4_CA1};

fn misuse(mut chip: Snled2734<regloom::I2cBus<regloom_sim::I2c>>) {
    chip.leds().pwm().set(CB4_CA1, 1);
}

fn main() {}
