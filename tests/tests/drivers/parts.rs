//! Every part, in every mode and on every bus, from any state. The shapes are the datasheets'.

use regloom::{NoSuchLed, prelude::*};
use regloom_sim::Sim;
use std::fmt::Debug;

/// `init` and `flush`, without the bus's type.
trait Chip: LedMatrix {
    fn start(&mut self, sim: &Sim);
    fn send(&mut self);
}

impl<T: LedMatrix + Init<Error: Debug>> Chip for T {
    fn start(&mut self, sim: &Sim) {
        self.init(&mut sim.delay()).unwrap();
    }

    fn send(&mut self) {
        self.flush().unwrap();
    }
}

fn check(sim: &Sim, chip: &mut dyn Chip, areas: &[(usize, usize)]) {
    let has = |row: usize, col: usize| areas.iter().any(|&(rows, cols)| row < rows && col < cols);
    let (rows, cols) = areas.iter().fold((0, 0), |size, area| (size.0.max(area.0), size.1.max(area.1)));
    assert_eq!((chip.rows(), chip.cols()), (rows, cols));
    let lit = || {
        let picture = sim.picture();
        let all = (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col)));
        all.filter_map(|(row, col)| Some((row, col, picture.get(row, col)?[0])))
            .filter(|led| led.2 != 0)
            .collect::<Vec<_>>()
    };

    let mut clean = None;
    for seed in 0..4 {
        chip.set_brightness(0, 0, 9).unwrap();
        sim.scramble(seed);
        chip.start(sim);
        assert!(sim.is_running());
        assert_eq!(lit(), [], "seed {seed}");
        assert_eq!(*clean.get_or_insert(sim.memory()), sim.memory(), "init left some of seed {seed}");
    }
    for (row, col) in (0..=40).flat_map(|row| (0..=40).map(move |col| (row, col))).chain([
        (256, 0),
        (0, 256),
        (usize::MAX, 1),
    ]) {
        if has(row, col) {
            chip.set_brightness(row, col, 200).unwrap();
            chip.send();
            assert_eq!(lit(), [(row, col, 200)]);
            chip.set_brightness(row, col, 0).unwrap();
        } else {
            assert_eq!(chip.set_brightness(row, col, 200), Err(NoSuchLed), "({row}, {col})");
        }
    }

    let frame: Vec<u8> = (0..rows * cols).map(|led| (led % 255 + 1) as u8).collect();
    assert!(chip.set_frame(&frame[1..]).is_err());
    chip.set_frame(&frame).unwrap();
    chip.send();
    let expected = frame.iter().enumerate().map(|(led, level)| (led / cols, led % cols, *level));
    assert_eq!(lit(), expected.filter(|led| has(led.0, led.1)).collect::<Vec<_>>());
    assert_eq!(sim.violations(), [""; 0]);
}

macro_rules! parts {
    ($($module:ident: $family:literal { $($test:ident: $driver:ident $part:literal [$($bus:ident)*] $areas:expr;)* })*) => {$($(
        #[test]
        fn $test() {
            $(
                let sim = Sim::bundled($family).unwrap().with_part($part).unwrap();
                check(&sim, &mut parts!(@$bus $module::$driver, sim), &$areas);
            )*
            assert_eq!($module::$driver::ROWS, $areas[0].0);
        }
    )*)*};
    (@i2c $module:ident::$driver:ident, $sim:ident) => { $module::$driver::i2c($sim.i2c(), Default::default()) };
    (@spi $module:ident::$driver:ident, $sim:ident) => { $module::$driver::spi($sim.spi()) };
}

parts! {
    regloom_sn3218: "sn3218" { sn3218: Sn3218 "SN3218" [i2c] [(1, 18)]; }
    regloom_is32fl3740: "is32fl3740" { is32fl3740: Is32fl3740 "IS32FL3740" [i2c] [(3, 4)]; }
    regloom_an32180a: "an32180a" { an32180a: An32180a "AN32180A" [i2c] [(4, 4)]; }
    regloom_is31fl3731: "is31fl3731" { is31fl3731: Is31fl3731 "IS31FL3731" [i2c] [(9, 16)]; }
    regloom_is31fl3733: "is31fl3733" { is31fl3733: Is31fl3733 "IS31FL3733" [i2c] [(12, 16)]; }
    regloom_is31fl3741: "is31fl3741" { is31fl3741: Is31fl3741 "IS31FL3741" [i2c] [(9, 39)]; }
    regloom_snled2735: "snled2735" {
        snled2735: Snled2735 "SNLED2735" [i2c spi] [(12, 16)];
        snled27351: Snled27351 "SNLED27351" [i2c spi] [(12, 16)];
        snled27352: Snled27352 "SNLED27352" [i2c spi] [(12, 12)];
        snled2734: Snled2734 "SNLED2734" [i2c spi] [(3, 15)];
        snled27341: Snled27341 "SNLED27341" [i2c spi] [(6, 16)];
        snled27342: Snled27342 "SNLED27342" [i2c] [(12, 16)];
    }
    regloom_sled1735: "sled1735" {
        sled1735_type1: Sled1735Type1 "SLED1735" [i2c spi] [(9, 16)];
        sled1735_type2: Sled1735Type2 "SLED1735" [i2c spi] [(12, 12)];
        sled1735_type3: Sled1735Type3 "SLED1735" [i2c spi] [(16, 16)];
        sled1735_type4: Sled1735Type4 "SLED1735" [i2c spi] [(12, 12)];
        sled1734_type1: Sled1734Type1 "SLED1734" [i2c] [(9, 16)];
        sled1734_type2: Sled1734Type2 "SLED1734" [i2c] [(12, 12)];
        sled1734_type3: Sled1734Type3 "SLED1734" [i2c] [(16, 16)];
        sled1734_type4: Sled1734Type4 "SLED1734" [i2c] [(6, 12)];
        sled17341_type1: Sled17341Type1 "SLED17341" [spi] [(9, 16)];
        sled17341_type2: Sled17341Type2 "SLED17341" [spi] [(12, 12)];
        sled17341_type3: Sled17341Type3 "SLED17341" [spi] [(16, 16)];
        sled17341_type4: Sled17341Type4 "SLED17341" [spi] [(6, 12)];
        sled1733_type1: Sled1733Type1 "SLED1733" [i2c] [(9, 8), (5, 12)];
        sled1733_type2: Sled1733Type2 "SLED1733" [i2c] [(12, 12)];
        sled1733_type3: Sled1733Type3 "SLED1733" [i2c] [(13, 13)];
        sled1733_type4: Sled1733Type4 "SLED1733" [i2c] [(2, 12)];
        sled17331_type1: Sled17331Type1 "SLED17331" [spi] [(9, 8), (5, 12)];
        sled17331_type2: Sled17331Type2 "SLED17331" [spi] [(12, 12)];
        sled17331_type3: Sled17331Type3 "SLED17331" [spi] [(13, 13)];
        sled17331_type4: Sled17331Type4 "SLED17331" [spi] [(2, 12)];
        sled1732_type1: Sled1732Type1 "SLED1732" [i2c] [(9, 8)];
        sled1732_type2: Sled1732Type2 "SLED1732" [i2c] [(9, 9)];
        sled1732_type3: Sled1732Type3 "SLED1732" [i2c] [(9, 9)];
        sled17321_type1: Sled17321Type1 "SLED17321" [spi] [(9, 8)];
        sled17321_type2: Sled17321Type2 "SLED17321" [spi] [(9, 9)];
        sled17321_type3: Sled17321Type3 "SLED17321" [spi] [(9, 9)];
    }
}
