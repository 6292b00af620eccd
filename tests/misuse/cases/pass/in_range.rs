fn main() {
    let value = regloom_sled1735::regs::CurrentControl::RESET.with_step(regloom::Ranged::of::<63>());
    assert_eq!(value.to_raw(), 0x3F);
}
