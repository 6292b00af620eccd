fn misuse(mut chip: regloom_snled2735::Snled2735<regloom::I2cBus<regloom_sim::I2c>>) {
    chip.regs().detect().stage(|r| r.with_open(true));
}

fn main() {}
