fn misuse(mut chip: regloom_is32fl3740::Is32fl3740<regloom::I2cBus<regloom_sim::I2c>>) {
    let _ = chip.regs().configuration().read();
}

fn main() {}
