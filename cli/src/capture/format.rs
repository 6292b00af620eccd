//! What the readers of all forms have in common.

use super::{event::Event, lines::Line};

/// A reader of one form of capture. An error means that the rest cannot be read either.
pub trait Format {
    fn line(&mut self, line: &Line, out: &mut Vec<Event>) -> Result<(), String>;

    fn finish(&mut self, _out: &mut Vec<Event>) -> Result<(), String> {
        Ok(())
    }
}

/// Exactly two hex digits, so that a byte cut in half is not taken for a smaller one.
pub fn hex_byte(text: &str) -> Option<u8> {
    let is_hex = text.len() == 2 && text.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(text, 16).ok().filter(|_| is_hex)
}
