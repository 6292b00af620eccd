//! Integers as datasheets spell them: `30`, `0x1E`, `1Eh`, `0b0001_1110`, `0001 1110b`.

use crate::{diagnostic::shorten, limits, model::Bits};

/// Why some text is not a number.
#[derive(Debug, PartialEq, Eq)]
pub struct NotANumber {
    /// The cause.
    pub message: String,
    /// What to write instead.
    pub help: String,
}

/// Parses an integer that may be negative.
pub fn integer(text: &str) -> Result<i128, NotANumber> {
    let (negative, digits) = match text.trim().strip_prefix('-') {
        Some(digits) => (true, digits),
        None => (false, text),
    };
    let value = unsigned(digits)?.to_u128().and_then(|value| i128::try_from(value).ok());
    value.map(|value| if negative { -value } else { value }).ok_or_else(|| too_large(text))
}

/// Parses an integer as wide as the widest register.
pub fn unsigned(text: &str) -> Result<Bits, NotANumber> {
    let text = text.trim();
    let refuse =
        |cause: &str, help: String| Err(NotANumber { message: format!("`{}` {cause}", shorten(text)), help });
    let compact: String = text.trim_start_matches('+').chars().filter(|c| !matches!(c, '_' | ' ')).collect();
    let lower = compact.to_ascii_lowercase();
    let is = |radix: u32, digits: &str| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    let prefixed = |prefix, radix| lower.strip_prefix(prefix).filter(|d| is(radix, d)).map(|d| (radix, d));
    let suffixed = |suffix, radix| lower.strip_suffix(suffix).filter(|d| is(radix, d)).map(|d| (radix, d));

    let marked = (prefixed("0x", 16).or(suffixed("h", 16)).or(prefixed("0o", 8)))
        // `0B1` and `1B` are also hex without its mark.
        .or(prefixed("0b", 2).filter(|(_, digits)| digits.len() > 2 || !compact.contains('B')))
        .or(suffixed("b", 2).filter(|(_, digits)| digits.len() > 1));
    let short = shorten(&compact);
    let significant = lower.trim_start_matches('0');
    let (radix, digits) = match marked {
        Some(marked) => marked,
        None if is(10, &lower)
            && (significant.len() > 1 && (lower.starts_with('0') || text.contains(' '))) =>
        {
            let binary = if is(2, &lower) { format!(", `0b{short}` for binary") } else { String::new() };
            let decimal = shorten(significant);
            return refuse(
                "is ambiguous: its base is not stated",
                format!("write `0x{short}` for hex{binary} or `{decimal}` for decimal"),
            );
        }
        None if is(10, &lower) => (10, lower.as_str()),
        None if is(16, &lower) => {
            return refuse(
                "is ambiguous: it looks like hex, but is not marked as hex",
                format!("write `0x{short}` or `{short}h`"),
            );
        }
        None => {
            return refuse(
                "is not a whole number",
                "write it as `30`, `0x1E`, `1Eh`, `0b0001_1110` or `0001 1110b`".into(),
            );
        }
    };

    let mut bytes = Vec::new();
    for digit in digits.chars().filter_map(|c| c.to_digit(radix)) {
        let mut carry = digit;
        for byte in &mut bytes {
            carry += u32::from(*byte) * radix;
            *byte = carry as u8;
            carry >>= 8;
        }
        if carry != 0 {
            bytes.push(carry as u8);
        }
        if bytes.len() > limits::REGISTER_BYTES {
            return Err(too_large(text));
        }
    }
    Ok(Bits::from_le(bytes))
}

/// A frequency in hertz, as `400 kHz` or `2.4 MHz`.
pub fn frequency(hertz: u32) -> String {
    match f64::from(hertz) {
        hertz @ 1e6.. => format!("{} MHz", hertz / 1e6),
        hertz @ 1e3.. => format!("{} kHz", hertz / 1e3),
        hertz => format!("{hertz} Hz"),
    }
}

fn too_large(text: &str) -> NotANumber {
    NotANumber {
        message: format!("`{}` is too large", shorten(text)),
        help: "check the number of digits".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::integer;

    #[test]
    fn every_spelling_gives_the_same_number() {
        for text in ["30", "0x1E", "0X1e", "1Eh", "1EH", "0b0001_1110", "0001 1110b", "0o36", "+30", " 30 "] {
            assert_eq!(integer(text), Ok(30), "{text}");
        }
        assert_eq!(integer("0Bh"), Ok(11));
        assert_eq!(integer("-0x10"), Ok(-16));
        assert_eq!(integer("0000 0000"), Ok(0));
        assert_eq!(integer("07"), Ok(7));
    }

    #[test]
    fn an_unmarked_base_is_refused() {
        for text in ["010", "1F", "1B", "0b", "0B1", "1e3", "1100 1100"] {
            assert!(integer(text).unwrap_err().message.contains("ambiguous"), "{text}");
        }
    }
}
