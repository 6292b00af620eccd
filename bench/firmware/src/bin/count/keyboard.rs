//! A colour for each key of a keyboard, then a flush. By hand, that is a wiring table, a frame and the peer.

use crate::measure::show;
use core::{array, hint::black_box};
use is31fl3733::IS31FL3733;
use regloom::{Gamma, Layout, prelude::*};
use regloom_firmware::{Bus, Delay};
use regloom_is31fl3733::Is31fl3733;
use regloom_layout::layout;
use regloom_snled2735::Snled2735;

const KEYS: usize = 60;

type Colours = [[u8; 3]; KEYS];

layout! {
    struct Sixty { chip: Is31fl3733 }
    grid (0, 0) = chip[(0, 0)], rows 4, cols 15, rgb_rows;
}

layout! {
    struct SixtyOnSnled { chip: Snled2735 }
    grid (0, 0) = chip[(0, 0)], rows 4, cols 15, rgb_rows;
}

layout! {
    struct Split { left: Is31fl3733, right: Is31fl3733 }
    grid (0, 0) = left[(0, 0)], rows 2, cols 15, rgb_rows;
    grid (0, 2) = right[(0, 0)], rows 2, cols 15, rgb_rows;
}

/// Where each key's red, green and blue are in a frame.
static WIRING: [[u8; 3]; KEYS] = {
    let (mut wiring, mut key) = ([[0; 3]; KEYS], 0);
    while key < KEYS {
        let red = (key / 15 * 48 + key % 15) as u8;
        wiring[key] = [red, red + 16, red + 32];
        key += 1;
    }
    wiring
};

/// Shows a frame in which every key changes, and then the same frame again.
fn both_ways(who: &str, name: &str, mut update: impl FnMut(&Colours) -> bool) {
    let colours = black_box(array::from_fn(|key| [key as u8 + 100, 200, 250 - key as u8]));
    assert!(update(&[[1; 3]; KEYS]));
    show(who, name, &mut || update(&colours));
    show(who, format_args!("{name}_same"), &mut || update(&colours));
}

macro_rules! ours {
    ($who:literal, $name:literal, $gamma:expr, $layout:ident($($driver:ident),*)) => {{
        let mut board = $layout::new($($driver::i2c(Bus, Default::default())),*);
        board.set_gamma($gamma);
        assert!(board.init(&mut Delay).is_ok());
        both_ways($who, $name, |colours| {
            $layout::PIXELS.iter().zip(colours).for_each(|(key, colour)| board.set_rgb(*key, *colour));
            board.flush().is_ok()
        });
    }};
}

fn paint(frame: &mut [u8; 192], wiring: &[[u8; 3]], colours: &[[u8; 3]], correct: impl Fn(u8) -> u8) {
    for ([red, green, blue], colour) in wiring.iter().zip(colours) {
        frame[usize::from(*red)] = correct(colour[0]);
        frame[usize::from(*green)] = correct(colour[1]);
        frame[usize::from(*blue)] = correct(colour[2]);
    }
}

#[inline(never)]
fn by_hand(name: &str, correct: impl Fn(u8) -> u8) {
    let (mut peer, mut frame) = (IS31FL3733::new_blocking(Bus, 0x50), [0; 192]);
    both_ways("peer", name, |colours| {
        paint(&mut frame, &WIRING, colours, &correct);
        peer.update_brightness(&frame).is_ok()
    });
}

#[inline(never)]
fn split_by_hand() {
    let mut halves = [0x50, 0x5F].map(|address| (IS31FL3733::new_blocking(Bus, address), [0; 192]));
    both_ways("peer", "split", |colours| {
        halves.iter_mut().zip(colours.chunks(KEYS / 2)).all(|((peer, frame), colours)| {
            paint(frame, &WIRING, colours, |level| level);
            peer.update_brightness(frame).is_ok()
        })
    });
}

#[inline(never)]
pub fn count() {
    ours!("ours", "keys", Gamma::LINEAR, Sixty(Is31fl3733));
    ours!("snled", "keys", Gamma::LINEAR, SixtyOnSnled(Snled2735));
    by_hand("keys", |level| level);

    ours!("ours", "gamma", Gamma::LEVELS_256, Sixty(Is31fl3733));
    let table: &[u8; 256] = Gamma::LEVELS_256.table().try_into().unwrap();
    by_hand("gamma", |level| table[usize::from(level)]);

    ours!("ours", "split", Gamma::LINEAR, Split(Is31fl3733, Is31fl3733));
    split_by_hand();
}
