fn misuse(sim: regloom_sim::Sim) {
    let _ = regloom_snled2735::Snled27342::spi(sim.spi());
    let _ = regloom_sled1735::Sled17331Type4::i2c(sim.i2c(), regloom_sled1735::Address::Gnd);
}

fn main() {}
