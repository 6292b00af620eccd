//! The tools send what a generated driver sends.

use crate::*;
use regloom_sim::Sim;

/// Each transfer and wait of a log, without what was read: a dry run only assumes that.
fn requests(log: &str) -> Vec<&str> {
    log.lines().filter_map(|line| line.split(" r ").next()).collect()
}

#[track_caller]
fn assert_same(sim: &Sim, chip: &str, options: &str) {
    let output = regloom(&format!("run {chip} init --dry-run {options}"));
    assert_eq!(requests(&output.stdout), requests(&sim.log_text()), "{chip} {options}: {}", output.stderr);
}

macro_rules! on_i2c {
    ($chip:literal, $($driver:ident)::+, $options:literal) => {
        for limit in [None, Some(20)] {
            let sim = Sim::bundled($chip).unwrap();
            let driver = $($driver)::+::i2c(sim.i2c(), Default::default());
            let (mut driver, options) = match limit {
                Some(bytes) => (driver.with_max_transfer(bytes), format!("{} --max-transfer {bytes}", $options)),
                None => (driver, $options.to_owned()),
            };
            driver.init(&mut sim.delay()).unwrap();
            assert_same(&sim, $chip, &options);
        }
    };
}

macro_rules! on_spi {
    ($chip:literal, $($driver:ident)::+) => {
        let sim = Sim::bundled($chip).unwrap();
        $($driver)::+::spi(sim.spi()).init(&mut sim.delay()).unwrap();
        assert_same(&sim, $chip, "--bus spi");
    };
}

#[test]
fn a_dry_run_of_init_gives_the_drivers_bytes_on_i2c() {
    on_i2c!("an32180a", regloom_an32180a::An32180a, "");
    on_i2c!("is31fl3731", regloom_is31fl3731::Is31fl3731, "");
    on_i2c!("is31fl3733", regloom_is31fl3733::Is31fl3733, "");
    on_i2c!("is31fl3741", regloom_is31fl3741::Is31fl3741, "");
    on_i2c!("is32fl3740", regloom_is32fl3740::Is32fl3740, "");
    on_i2c!("lis3dh", regloom_lis3dh::Lis3dh, "");
    on_i2c!("pca9685", regloom_pca9685::Pca9685, "");
    on_i2c!("sled1735", regloom_sled1735::Sled1735Type1, "");
    on_i2c!("sled1735", regloom_sled1735::Sled1735Type3, "--mode type3");
    on_i2c!("sn3218", regloom_sn3218::Sn3218, "");
    on_i2c!("snled2735", regloom_snled2735::Snled2735, "");
    on_i2c!("snled2735", regloom_snled2735::Snled2734, "--part snled2734");
    on_i2c!("tmp102", regloom_tmp102::Tmp102, "");
}

#[test]
fn a_dry_run_of_init_gives_the_drivers_bytes_on_spi() {
    on_spi!("lis3dh", regloom_lis3dh::Lis3dh);
    on_spi!("sled1735", regloom_sled1735::Sled1735Type1);
    on_spi!("snled2735", regloom_snled2735::Snled2735);
}
