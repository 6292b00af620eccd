fn main() {
    regloom_sled1735::regs::CurrentControl::RESET.with_step(regloom::Ranged::of::<64>());
}
