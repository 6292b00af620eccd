fn main() {
    regloom_sled1735::regs::CurrentControl::RESET.with_step(64);
}
