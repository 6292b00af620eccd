//! A command and a register at one address each get their own transfers.

use regloom::{BlockingBus, Driver};
use regloom_sim::Sim;
use std::fmt::Debug;

regloom_macros::chip!("fixtures/shared.yaml");

fn check<B: BlockingBus<Error: Debug>>(connect: impl Fn(&Sim) -> Driver<parts::Shared, B>) {
    let sim = Sim::new(include_bytes!("../../fixtures/shared.yaml")).unwrap();
    let mut chip = connect(&sim);
    macro_rules! increment {
        ($($register:ident)*) => {$(chip.regs().$register().modify(|r| r.with_value(r.value() + 1)).unwrap();)*};
    }
    increment!(a b c d e);
    chip.regs().f().write(&[1, 2, 3]).unwrap();
    assert_eq!(
        ["a", "b", "c", "d", "e"].map(|name| sim.register(name).unwrap()),
        [0x12, 0x23, 0x34, 0x4445, 0x56]
    );
    assert_eq!((sim.take_fifo("f").unwrap(), sim.commands()), (vec![1, 2, 3], Vec::new()));

    let before = sim.memory();
    for (command, response) in
        [("ask_a", &[1, 2][..]), ("ask_b", &[3, 4]), ("ask_c", &[5]), ("ask_d", &[6]), ("ask_f", &[7])]
    {
        sim.set_response(command, response).unwrap();
    }
    assert_eq!(chip.regs().ask_a().send().unwrap().value(), 0x0102);
    assert_eq!(chip.regs().ask_b().send_with(|r| r).unwrap().value(), 0x0304);
    assert_eq!(chip.regs().ask_c().send().unwrap().value(), 5);
    assert_eq!(chip.regs().ask_d().send_with(|r| r).unwrap().value(), 6);
    assert_eq!(chip.regs().ask_f().send_with(|r| r).unwrap().value(), 7);
    chip.regs().poke_e().send().unwrap();
    assert_eq!((sim.commands().len(), sim.memory()), (6, before));
}

#[test]
fn on_i2c() {
    check(|sim| Shared::i2c(sim.i2c(), Default::default()));
}

#[test]
fn on_spi() {
    check(|sim| Shared::spi(sim.spi()));
}
