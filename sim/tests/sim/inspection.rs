//! Getters, setters, snapshots and scrambling.

use crate::{bundled, chip, fetch, send};
use embedded_hal::{i2c::I2c as _, spi::SpiDevice};
use regloom_sim::Sim;
use std::collections::BTreeSet;

#[test]
fn every_bundled_chip_loads_and_a_clone_is_the_same_chip() {
    for (name, _) in regloom_chips::all() {
        let sim = bundled(name);
        let (fresh, clone) = (sim.memory(), sim.clone());
        std::thread::spawn(move || clone.scramble(7)).join().unwrap();
        assert_ne!(sim.memory(), fresh, "{name}");
        assert_eq!(bundled(name).memory(), fresh, "{name}");
    }
}

#[test]
fn mistakes_are_errors_that_say_what_is_wrong() {
    let sim = bundled("snled2735");
    for (error, words) in [
        (Sim::new("format: 1").unwrap_err(), "chip"),
        (Sim::bundled("sn3217").unwrap_err(), "did you mean `sn3218`?"),
        (sim.clone().with_part("other").unwrap_err(), "no part `other`"),
        (sim.register("shutdwn").unwrap_err(), "did you mean `shutdown`?"),
        (sim.register("current_tune").unwrap_err(), "such as `current_tune[0]`"),
        (sim.field("shutdown", "speed").unwrap_err(), "no field `speed`"),
        (sim.set_register("id", 0x100).unwrap_err(), "does not fit in the 8 bits"),
        (sim.set_field("thermal", "hot", 2).unwrap_err(), "does not fit"),
        (sim.set_register_bytes("id", &[1, 2]).unwrap_err(), "not 2"),
        (sim.poke(Some(3), 0x01, 0).unwrap_err(), "nothing is at 0x01 of page 3"),
        (sim.plane("pwm", usize::MAX, 0).unwrap_err(), "has no LED"),
        (sim.plane("pwm[18446744073709551615]", 0, 0).unwrap_err(), "has no LED"),
        (sim.push_fifo("id", &[]).unwrap_err(), "no FIFO"),
    ] {
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn inspection_has_no_side_effects() {
    let sim = bundled("is32fl3740");
    sim.set_register("interrupt_status", 0x03).unwrap();
    assert_eq!((sim.register("reset"), sim.field("interrupt_status", "short")), (Ok(0), Ok(1)));
    assert_eq!((sim.peek(None, 0xF1), sim.page(), sim.log().len()), (Some(0x03), Some(0), 0));
    assert_eq!(fetch(&sim, 0x50, &[0xF1]), Ok([0x03]));
}

#[test]
fn a_register_too_wide_for_a_number_has_bytes() {
    let sim = chip("true", "byte_order: little\nregisters: { key: { address: 0, width: 256 } }");
    let key: [u8; 32] = std::array::from_fn(|i| i as u8);
    sim.set_register_bytes("key", &key).unwrap();
    assert_eq!((fetch(&sim, 0x30, &[0]), sim.register_bytes("key")), (Ok(key), Ok(key.to_vec())));
    assert!(sim.register("key").is_err());
}

#[test]
fn a_snapshot_is_readable_and_leaves_out_the_page_and_the_lock() {
    let sim = bundled("is32fl3740");
    let fresh = sim.memory();
    send(&sim, 0x50, &[&[0xFE, 0xC5], &[0xFD, 0x01], &[0xFE, 0xC5]]);
    assert_eq!(sim.memory(), fresh);
    send(&sim, 0x50, &[&[0x11, 0x7F]]);
    let text = format!("{:?}", sim.memory());
    assert!(text.contains("\n    pwm at 0x10 of page 1: 00 7F 00 00 00 00 00 00\n"), "{text}");
}

#[test]
fn scrambling_reaches_every_page_lock_state_and_mode_of_the_part() {
    let (mut modes, mut pages, mut locks) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for seed in 0..40 {
        let (moded, locked) = (bundled("sled1735").with_part("SLED1732").unwrap(), bundled("is32fl3740"));
        moded.scramble(seed);
        locked.scramble(seed);
        modes.extend(moded.mode());
        pages.extend(moded.page());
        locks.insert(locked.i2c().write(0x50, &[0xFD, 0]).is_ok());
        assert_eq!([moded.register("id"), moded.field("detect", "open")], [Ok(0x73), Ok(0)]);
        assert_eq!(moded.plane("short", 8, 8), Ok(0));
    }
    assert_eq!(Vec::from_iter(modes), ["type1", "type2", "type3"]);
    assert_eq!((Vec::from_iter(pages), locks.len()), (vec![0x00, 0x01, 0x0B, 0x0C, 0x0D], 2));
}

#[test]
fn scrambled_contents_can_be_written_back() {
    for seed in 0..20 {
        let sim = bundled("an32180a");
        sim.scramble(seed);
        let scrambled = sim.memory();
        for address in (0x01..=0x2F).filter(|address| *address != 0x03) {
            send(&sim, 0x50, &[&[address, sim.peek(None, address.into()).unwrap()]]);
        }
        assert_eq!(sim.memory(), scrambled);
    }
}

#[test]
fn scrambling_is_repeatable_wakes_the_chip_and_leaves_latches_due() {
    let [first, second] = [3, 3].map(|seed| {
        let sim = bundled("sn3218");
        sim.scramble(seed);
        sim.memory()
    });
    assert_eq!(first, second);
    assert!(format!("{first:?}").contains("in effect"));

    let sim = bundled("snled2735");
    sim.spi().write(&[0x23, 0x1A, 0x02]).unwrap();
    sim.scramble(0);
    assert!(!sim.is_asleep());
}
