//! The bytes used against the fewest. An I2C write costs 2 and its data, and a page select 3.

use crate::*;

#[track_caller]
fn costs(chip: &str, capture: String, used: usize, fewest: usize) {
    assert_has(
        &decode(chip, capture),
        &format!("used {used} bytes; the fewest that would have done is {fewest}."),
    );
}

fn snled(transfers: &str, used: usize, fewest: usize) {
    costs("snled2735", log("i2c 74", transfers).replace("i2c 74 wait", "wait"), used, fewest);
}

#[test]
fn a_minimal_flush_cannot_be_improved() {
    snled("w FD 01; w 00 01 02; w 10 03; w FD 00; w 00 FF", 16, 16);
    costs("sn3218", log("i2c 54", "w 01 05; w 15 01 00"), 7, 7);
    costs("an32180a", log("i2c 50", "w 10 01; w 11 01"), 6, 6);
    costs("is32fl3740", log("i2c 50", "w FE C5; w FD 01; w 00 01 01; w 10 01 01"), 14, 14);
    costs("snled2735", log("spi", "w 21 00 01; w 20 00 01"), 6, 6);
}

#[test]
fn single_writes_become_a_burst() {
    snled("w FD 01; w 02 01; w 00 01; w 01 01", 12, 8);
}

#[test]
fn each_page_is_selected_once() {
    snled("w FD 01; w 00 01; w FD 00; w 00 01; w FD 01; w 20 01; w FD 01; w FD 04", 24, 15);
}

#[test]
fn an_unchanged_rewrite_is_dropped() {
    snled("w FD 01; w 00 01 02 03 04; w 00 01 02 03 05", 15, 12);
}

#[test]
fn a_gap_is_joined_only_over_known_bytes() {
    snled("w FD 01; w 00 00 00 00; wait 1ms; w 00 01; w 02 01", 14, 13);
    snled("w FD 01; w 00 01; w 02 01", 9, 9);
}

#[test]
fn every_value_that_a_place_held_is_still_sent() {
    snled("w FD 01; w 00 01; w 00 02; w 00 01", 12, 12);
}

#[test]
fn nothing_moves_across_an_ordering_point() {
    snled("w FD 01; w 00 01; wait 1ms; w 01 01", 9, 9);
    snled("w FD 03; w 13 AA; w 11 r 8A; w 14 01", 13, 13);
    costs("sn3218", log("i2c 54", "w 01 05; w 00 01"), 6, 6);
    costs("sn3218", log("i2c 54", "w 01 05; w 16 00; w 02 05; w 16 00"), 12, 12);
}

#[test]
fn what_is_not_understood_counts_as_it_was_sent() {
    snled("w 00 01; w 01 01; nack", 7, 7);
}
