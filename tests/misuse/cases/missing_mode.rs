use regloom_sled1735::Sled1732Type4;

fn main() {}
