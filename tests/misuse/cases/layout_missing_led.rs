use regloom_snled2735::{Snled2734, leds::*};

regloom_macros::layout! {
    struct Board { chip: Snled2734 }
    (0, 0) = chip[CB1_CA1, CB4_CA1, CB3_CA1];
}

fn main() {}
