//! A description gives the same model however it is saved or typed.

use regloom_model::{Access, pipeline};

const PLAIN: &str = "\
format: 1
chip: Blinker
doc: |
  Draws 5 µA.
  Blinks.
buses:
  i2c: { address: 30 }
registers:
  first:
    address: 30
    access: rw
    reset: 30
    fields:
      mode: { bits: 7:6, values: { slow: 0, fast: 1 } }
      level: { bits: 5:1, range: 1..30 }
      running: { bits: 0 }
  second:
    address: 31
    access: rw
    reset: 30
    volatile: true
sequences:
  init:
    - write: { first: { level: 30 }, second: 30 }
";

/// The model and the warnings, as text.
fn read(bytes: impl AsRef<[u8]>) -> (String, String) {
    let checked = pipeline::parse("chip.yaml", bytes.as_ref()).unwrap();
    (format!("{:?}", checked.chip), checked.warnings.to_string())
}

#[track_caller]
fn assert_same(from: &str, spellings: &[&str]) {
    assert!(PLAIN.contains(from));
    for to in spellings {
        assert_eq!(read(PLAIN.replace(from, to)), read(PLAIN), "{to}");
    }
}

#[test]
fn unicode_encodings_are_read_with_or_without_a_mark() {
    for text in
        [PLAIN.to_owned(), format!("\u{feff}{PLAIN}"), format!("\u{feff}{}", PLAIN.replace('\n', "\r\n"))]
    {
        assert_eq!(read(&text), read(PLAIN));
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(read(text.encode_utf16().flat_map(order).collect::<Vec<_>>()), read(PLAIN));
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let (model, warnings) = read(PLAIN.chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>());
    assert_eq!(model, read(PLAIN).0);
    assert!(warnings.contains("Windows-1252"), "{warnings}");
}

#[test]
fn line_ends_and_trailing_blanks_do_not_matter() {
    assert_same("\n", &["\r\n", "\r", "  \n", "\t\n", " \r\n"]);
    assert_eq!(read(PLAIN.trim_end()), read(PLAIN));
}

#[test]
fn a_no_break_space_is_a_space() {
    assert_same(" ", &["\u{a0}"]);
}

#[test]
fn document_markers_do_not_matter() {
    for (start, end) in [("---\n", ""), ("%YAML 1.2\n---\n", "...\n"), ("# A comment.\n--- \n", "---\n")] {
        assert_eq!(read(format!("{start}{PLAIN}{end}")), read(PLAIN), "{start}");
    }
}

#[test]
fn anchors_and_merge_keys_stand_for_what_they_repeat() {
    let stated = "address: 31\n    access: rw\n    reset: 30";
    assert_same(stated, &["<<: [{ address: 31 }, { address: 9, reset: 30 }]"]);
    let aliased =
        PLAIN.replace("{ address: 30 }", "&base { address: &n 30 }").replace("reset: 30", "reset: *n");
    let merged = aliased
        .replace("    address: 30\n", "    <<: *base\n")
        .replace("address: 31", "address: 31\n    <<: *base");
    assert_eq!(read(merged), read(PLAIN));
}

#[test]
fn a_number_can_be_spelt_in_any_marked_base_and_in_quotes() {
    let spellings = ["0x1E", "0X1e", "1Eh", "1eH", "0b0001_1110", "0001 1110b"];
    assert_same("30", &spellings);
    assert_same(": 30", &[": \"30\"", ": '0x1E'", ": \"0001 1110b\""]);
    assert_same("format: 1", &["format: \"1\""]);
}

#[test]
fn bits_can_be_spelt_as_datasheets_do() {
    assert_same("7:6", &["D7:D6", "d7:d6", "\"[7:6]\"", "[7:6]", "\"7:6\"", "'D7 : D6'"]);
    assert_same("bits: 0", &["bits: D0", "bits: \"[0]\"", "bits: 0:0", "bits: '0'", "bits: 0x0"]);
}

#[test]
fn access_can_be_spelt_in_any_case() {
    let all = [
        (Access::ReadOnly, "R r RO ro Ro"),
        (Access::WriteOnly, "W w WO wo"),
        (Access::ReadWrite, "R/W r/w RW rw"),
    ];
    for (access, spellings) in all {
        for spelling in spellings.split(' ') {
            let text = format!("format: 1\nchip: A\nregisters:\n  a: {{ address: 0, access: {spelling} }}");
            assert_eq!(pipeline::parse("", text.as_bytes()).unwrap().chip.registers[0].access, access);
        }
    }
}

#[test]
fn a_flag_can_be_any_word_for_yes() {
    assert_same("true", &["yes", "On", "TRUE", "\"true\""]);
}

#[test]
fn words_that_yaml_reserves_and_numbers_are_ordinary_value_names() {
    for (first, second) in [("on", "off"), ("yes", "no"), ("true", "false"), ("1", "0"), ("1.5", "-6")] {
        let text = |quote: &str| {
            let [first, second] = [first, second].map(|name| format!("{quote}{name}{quote}"));
            PLAIN
                .replace("slow", &first)
                .replace("fast", &second)
                .replace("level: 30", &format!("mode: {second}"))
        };
        let renamed =
            read(PLAIN.replace("level: 30", "mode: fast")).0.replace("slow", first).replace("fast", second);
        assert_eq!(read(text("")).0, renamed);
        assert_eq!(read(text("\"")).0, renamed);
    }
}

#[test]
fn an_escaped_control_character_becomes_a_space() {
    let text = r#"{ format: 1, chip: A, doc: "a\e[0m\0b\u202Ec\r\nd" }"#;
    assert_eq!(pipeline::parse("", text.as_bytes()).unwrap().chip.notes.doc, "a [0m b c\nd");
}
