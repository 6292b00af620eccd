fn misuse(mut chip: regloom_snled2735::Snled2735<regloom::I2cBus<regloom_sim::I2c>>) {
    let _ = chip.regs().thermal().write(|r| r);
    let _ = chip.regs().thermal().modify(|r| r);
    chip.leds().open().fill(true);
}

fn main() {}
