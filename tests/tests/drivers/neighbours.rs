//! No setter disturbs what lies beside its bits.

use crate::gauge;
use proptest::prelude::*;
use regloom::Ranged;
use regloom_sim::Sim;

/// Sets a field of a random register value, and looks at the raw bits.
macro_rules! field {
    ($register:ty, $get:ident / $set:ident, $lsb:literal, $width:literal, $values:expr, |$v:ident| $input:expr) => {
        let mask = ((1_u64 << $width) - 1) << $lsb;
        let outcome = crate::seeded(64).run(&(any::<u64>(), $values), |(raw, $v)| {
            let before = <$register>::from_raw(raw as _);
            let after = before.$set($input);
            prop_assert_eq!(after.$get(), $v);
            prop_assert_eq!(
                u64::from(after.to_raw()),
                (u64::from(before.to_raw()) & !mask) | (($v as u64) << $lsb & mask)
            );
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{}: {error}", stringify!($register, $get)));
    };
}

#[test]
fn a_field_setter_changes_only_its_own_bits() {
    use regloom_is32fl3740::regs::{BreathLoop, Configuration, configuration::Sync};
    use regloom_sled1735::regs::{BreathFade, Detect};
    field!(Configuration, breath / with_breath, 1, 1, any::<bool>(), |v| v);
    field!(
        Configuration,
        sync / with_sync,
        6,
        2,
        prop_oneof![Just(Sync::HighZ), Just(Sync::Follower)],
        |v| v
    );
    field!(BreathLoop, count / with_count, 0, 12, 0..4096_u16, |v| Ranged::new(v).unwrap());
    field!(BreathFade, fade_out / with_fade_out, 4, 3, 0..8_u8, |v| Ranged::new(v).unwrap());
    field!(Detect, duty / with_duty, 0, 6, 1..64_u8, |v| Ranged::new(v).unwrap());
    field!(gauge::regs::Offset, value / with_value, 2, 20, -(1 << 19)..1_i32 << 19, |v| Ranged::new(v)
        .unwrap());
}

#[test]
fn a_field_of_a_wide_register_changes_only_its_own_bits() {
    let bit = |bytes: [u8; 32], index: usize| bytes[31 - index / 8] >> (index % 8) & 1 == 1;
    let outcome = crate::seeded(64).run(
        &(any::<[u8; 32]>(), 0..1_u128 << 100, any::<i8>(), any::<[u8; 4]>()),
        |(raw, middle, trim, name)| {
            let key = gauge::regs::Key::from_raw(raw)
                .with_middle(Ranged::new(middle).unwrap())
                .with_trim(trim)
                .with_name(name);
            prop_assert_eq!((key.middle(), key.trim(), key.name()), (middle, trim, name));
            prop_assert_eq!(&key.to_raw()[..4], name);
            for index in 0..224 {
                let expected = match index {
                    5..=12 => trim >> (index - 5) & 1 == 1,
                    41..=140 => middle >> (index - 41) & 1 == 1,
                    _ => bit(raw, index),
                };
                prop_assert_eq!(bit(key.to_raw(), index), expected, "bit {}", index);
            }
            Ok(())
        },
    );
    outcome.unwrap();
}

/// Sets random LEDs of all of a driver's planes, and then compares every LED of each.
macro_rules! planes {
    ($chip:literal, $($driver:ident)::+, $($plane:ident: $width:literal |$code:ident| $value:expr),*) => {
        let planes = [$((stringify!($plane), $width)),*];
        let sets = proptest::collection::vec((0..planes.len(), any::<usize>(), any::<u8>()), 1..300);
        let outcome = crate::seeded(6).run(&sets, |sets| {
            let sim = Sim::bundled($chip).unwrap();
            let mut chip = $($driver)::+::i2c(sim.i2c(), Default::default());
            chip.init(&mut sim.delay()).unwrap();
            let leds: Vec<_> = chip.all_leds().collect();
            let read = || planes.map(|(plane, _)| leds.iter().map(|led| sim.plane(plane, led.row(), led.col()).unwrap()).collect::<Vec<_>>());
            let mut expected = read();
            for (plane, led, code) in sets {
                let (led, code) = (led % leds.len(), code >> (8 - planes[plane].1));
                expected[plane][led] = code;
                $(if planes[plane].0 == stringify!($plane) {
                    let $code = code;
                    chip.leds().$plane().set(leds[led], $value);
                })*
            }
            chip.flush().unwrap();
            prop_assert_eq!(read(), expected);
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{}: {error}", stringify!($($driver)::+)));
    };
}

#[test]
fn a_plane_setter_changes_only_its_own_led() {
    use regloom_an32180a::planes::slope::Slope;
    use regloom_is32fl3740::planes::breath::Breath;
    use regloom_sled1735::{enums::Vaf, planes::trim::Trim};
    planes!("sn3218", regloom_sn3218::Sn3218, enable: 1 |c| c == 1, pwm: 8 |c| c);
    planes!("snled2735", regloom_snled2735::Snled2735, enable: 1 |c| c == 1, pwm: 8 |c| c);
    planes!("is32fl3740", regloom_is32fl3740::Is32fl3740, enable: 1 |c| c == 1, pwm: 8 |c| c, breath: 2 |c| Breath::from_code(c).unwrap());
    planes!("an32180a", regloom_an32180a::An32180a, pwm_mode: 1 |c| c == 1, melody: 1 |c| c == 1, pwm: 8 |c| c,
        current: 4 |c| Ranged::new(c).unwrap(), slope: 3 |c| Slope::from_code(c).unwrap());
    macro_rules! sled1735 {
        ($($driver:ident)*) => {$(
            planes!("sled1735", regloom_sled1735::$driver, enable: 1 |c| c == 1, blink: 1 |c| c == 1, pwm: 8 |c| c,
                trim: 4 |c| Trim::from_code(c).unwrap(), vaf: 2 |c| Vaf::from_code(c).unwrap());
        )*};
    }
    sled1735!(Sled1735Type1 Sled1735Type2 Sled1735Type3 Sled1735Type4);
}
