//! What the importer prints, and what it refuses.

use regloom_cli::import::{Imported, Options, import, is_chip_name};
use regloom_model::pipeline;
use std::{fmt::Write, fs};

const ON_I2C: Options = Options { chip: "Demo", i2c: Some(0x20) };
const CONFIG: &str = "config: { register_address_type: u8, command_address_type: u8 }\n";

fn manifest(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/manifests/{name}.yaml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn imported(text: &str, options: Options<'_>) -> Imported {
    import("device.yaml", text.as_bytes(), options).unwrap()
}

fn refusal(text: &str) -> String {
    import("device.yaml", text.as_bytes(), ON_I2C).unwrap_err().to_string()
}

#[test]
fn each_manifest_gives_its_description_and_warnings() {
    for name in ["plain", "blocks", "conversions", "orders", "commands", "names"] {
        let Imported { text, warnings } = imported(&manifest(name), ON_I2C);
        insta::assert_snapshot!(name, format!("{text}\n{warnings}"));
    }
}

#[test]
fn every_warning_is_also_a_comment() {
    for name in ["blocks", "conversions", "orders", "commands", "names"] {
        let Imported { text, warnings } = imported(&manifest(name), ON_I2C);
        let comments: String = text.lines().filter_map(|line| line.trim_start().strip_prefix('#')).collect();
        let warnings = warnings.to_string();
        let titles: Vec<_> = warnings.lines().filter_map(|line| line.strip_prefix("warning: ")).collect();
        assert!(!titles.is_empty(), "{name}");
        for title in titles {
            assert!(comments.contains(title), "{name}: {title}");
        }
    }
}

#[test]
fn without_a_bus_long_command_codes_stay_whole() {
    let text = imported(&manifest("commands"), Options { i2c: None, ..ON_I2C }).text;
    let chip = pipeline::parse("demo.yaml", text.as_bytes()).unwrap().chip;
    let seal = &chip.registers[chip.register("seal").unwrap()];
    assert!(chip.i2c.is_none());
    assert_eq!((chip.address_bytes, seal.address, seal.size), (4, 0x44_3000, 0));
}

#[test]
fn a_manifest_saved_on_windows_gives_the_same_description() {
    let plain = manifest("plain");
    let windows = format!("\u{FEFF}{}", plain.replace('\n', "\r\n"));
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &utf16] {
        assert_eq!(import("device.yaml", bytes, ON_I2C).unwrap().text, imported(&plain, ON_I2C).text);
    }
}

#[test]
fn docs_reach_the_model_unchanged() {
    let long = "word ".repeat(40) + "end";
    let docs = [
        "null",
        "No",
        "12",
        "0x1F",
        "- item",
        "a: b",
        "a #b",
        "ends with:",
        "[7:0], {x}",
        "what?",
        "'q'",
        "\"q\"",
        "back\\slash",
        "*star",
        "&and",
        "50 %",
        "µA ± 1 °C",
        "one\n\n  two\n# three",
        "tab\there",
        "line\u{2028}separator",
        "---\n...",
        &long,
    ];
    for doc in docs {
        let quoted = serde_json::to_string(doc).unwrap();
        let variant = format!("{{ name: E, A: {{ description: {quoted} }} }}");
        let field = format!("{{ base: uint, start: 0, description: {quoted}, try_conversion: {variant} }}");
        let register = format!("type: register, address: 0, size_bits: 8, description: {quoted}");
        let block = format!("B: {{ type: block, description: {quoted} }}");
        let text =
            imported(&format!("{CONFIG}{block}\nR: {{ {register}, fields: {{ f: {field} }} }}"), ON_I2C).text;
        let chip = pipeline::parse("demo.yaml", text.as_bytes()).unwrap().chip;
        let register = &chip.registers[0];
        for notes in [&register.notes, &register.fields[0].notes, &chip.enums[0].values[0].notes] {
            assert_eq!(notes.doc, doc);
        }
    }
}

#[test]
fn each_mistake_is_reported_at_its_place() {
    let register = |rest: &str| format!("{CONFIG}A: {{ type: register, address: 0, size_bits: 8, {rest} }}");
    let field = |rest: &str| register(&format!("fields: {{ f: {{ {rest} }} }}"));
    let objects = |text: &str| format!("{CONFIG}{text}");
    let cases = [
        "# Nothing yet.".to_owned(),
        "- a list".to_owned(),
        "format: 1\nchip: Demo".to_owned(),
        "register_address_type: u8\nregisters: {}".to_owned(),
        "config: { default_byte_order: big }\nA: { type: register, address: 0, size_bits: 16 }".to_owned(),
        objects("A: { address: 0 }\nB: { type: regster }\nC: 3\nD: { type: register, address: 0 }"),
        objects("A: { type: register, adress: 0, size_bits: 8 }"),
        objects("A: { type: register, address: 1F, size_bits: 16 }"),
        objects("A: { type: register, address: 0x100, size_bits: 8 }"),
        objects(
            "A: { type: register, address: 1, size_bits: 8 }\nB: { type: register, address: 1, size_bits: 8 }",
        ),
        objects(
            "Ab: { type: command, address: 0 }\nB: { type: ref, target: Ac, override: { type: command } }",
        ),
        objects(
            "A: { type: command, address: 0 }\nB: { type: ref, target: A, override: { type: register } }",
        ),
        objects("A: { type: buffer, address: 0 }\nB: { type: ref, target: A, override: { type: buffer } }"),
        objects("A: { type: block, objects: { B: { type: ref, target: A, override: { type: block } } } }"),
        register("repeat: { count: 4000000000, stride: 1 }"),
        register("repeat: { count: 2, stride: -1 }"),
        register("repeat: { count: 2, stride: 0 }"),
        register("reset_value: 0x100"),
        register("reset_value: [1, 2]"),
        register("reset_value: [256]"),
        register("fields: { a: { base: uint, start: 0, end: 2 }, b: { base: bool, start: 1 } }"),
        field("base: uint, start: 4, end: 9"),
        field("base: uint, start: 4, end: 4"),
        field("base: bool, start: 0, end: 2"),
        field("base: uint, start: 0, conversion: A, try_conversion: B"),
        field("base: uint, start: 0, conversion: { On: 1 }"),
        field("base: uint, start: 0, conversion: { name: E, On: 2 }"),
        field("base: uint, start: 0, conversion: { name: E, A: default, B: default }"),
    ];
    insta::assert_snapshot!(cases.map(|text| refusal(&text)).join("\n\n"));
}

#[test]
fn refs_that_double_at_each_level_meet_the_limit() {
    let mut text = format!("{CONFIG}B0: {{ type: block }}\n");
    for level in 1..30 {
        let half = format!("{{ type: ref, target: B{}, override: {{ type: block }} }}", level - 1);
        writeln!(text, "B{level}: {{ type: block, objects: {{ L{level}: {half}, R{level}: {half} }} }}")
            .unwrap();
    }
    assert!(refusal(&text).contains("more than the limit of 100000 objects"));
}

#[test]
fn an_error_is_shown_after_any_number_of_warnings() {
    let mut text = CONFIG.to_owned();
    for address in 0..=0x100 {
        writeln!(text, "R{address}: {{ type: register, address: {address}, size_bits: 8, cfg: test }}")
            .unwrap();
    }
    assert!(refusal(&text).contains("`R256` reaches address 0x100"));
}

#[test]
fn a_memory_that_no_shadow_could_hold_is_imported() {
    let text = "config: { register_address_type: u32 }\n\
        Ram: { type: register, address: 0, size_bits: 8, repeat: { count: 70000, stride: 1 } }";
    assert!(imported(text, ON_I2C).text.contains("count: 70000"));
}

#[test]
fn what_no_address_can_reach_is_named_and_left_out() {
    let text = "config: { register_address_type: i64 }\n\
        Far: { type: register, address: 0x100000000, size_bits: 8 }\n\
        Astride: { type: register, address: -1, size_bits: 8, repeat: { count: 2, stride: 1 } }";
    let Imported { text, warnings } = imported(text, ON_I2C);
    for loss in ["`Far` has an address of more than 32 bits", "`Astride` has both negative and positive"] {
        assert!(text.contains(loss) && warnings.to_string().contains(loss), "{loss}");
    }
}

#[test]
fn no_change_to_one_value_panics_or_slips_past_the_importer() {
    let values =
        ["0", "-1", "1", "64", "65", "129", "1025", "0x7FFFFFFFFFFFFFFF", "-0x8000000000000000", "~", "[]"];
    for name in ["blocks", "conversions", "orders", "commands"] {
        let text = manifest(name);
        let numbers = text.match_indices(": ").map(|(at, _)| at + 2);
        for start in numbers.filter(|at| text[*at..].starts_with(|c: char| c.is_ascii_digit() || c == '-')) {
            let end = start + text[start..].find([',', ' ', '\n']).unwrap();
            for value in values {
                let changed = [&text[..start], value, &text[end..]].concat();
                if let Err(error) = import("device.yaml", changed.as_bytes(), ON_I2C) {
                    assert!(error.to_string().contains("--> device.yaml:"), "{changed}\n{error}");
                }
            }
        }
    }
}

#[test]
fn a_chip_name_is_one_that_check_accepts() {
    assert!(["nPM1300", "bq40z50-r5", "1wire", "null"].into_iter().all(is_chip_name));
    assert!(!["", "a/b", "a\"\nb", "Address", "µC"].into_iter().any(is_chip_name));
}

#[test]
fn toml_and_json_give_what_yaml_gives_whatever_the_file_is_called() {
    let yaml = "config: { register_address_type: u8 }
Mode:
  type: register
  address: 16
  size_bits: 8
  reset_value: [33]
  description: Sets the µ rate
  fields:
    on: { base: bool, start: 0 }
    rate: { base: uint, start: 4, end: 6, try_conversion: { name: Rate, Slow: 1, Fast: 2 } }
Id: { type: register, address: 1, size_bits: 8, access: RO }";
    let toml = r#"[config]
register_address_type = "u8"
[Mode]
type = "register"
address = 0x10
size_bits = 8
reset_value = [0b10_0001]
description = "Sets the \u00B5 rate"
fields.on = { base = "bool", start = 0 }
[Mode.fields.rate]
base = "uint"
start = 4
end = 6
try_conversion = { name = "Rate", Slow = 1, Fast = 2 }
[Id]
type = "register"
address = 1
size_bits = 8
access = "RO""#;
    let json = r#"{"config":{"register_address_type":"u8"},
"Mode":{"type":"register","address":16,"size_bits":8,"reset_value":[33],"description":"Sets the \u00b5 rate",
"fields":{"on":{"base":"bool","start":0},
"rate":{"base":"uint","start":4,"end":6,"try_conversion":{"name":"Rate","Slow":1,"Fast":2}}}},
"Id":{"type":"register","address":1,"size_bits":8,"access":"RO"}}"#;
    for (name, text) in [("a.toml", toml), ("a.json", json), ("a.yaml", toml), ("-", toml), ("-", json)] {
        assert_eq!(
            import(name, text.as_bytes(), ON_I2C).unwrap().text,
            imported(yaml, ON_I2C).text,
            "{name}"
        );
    }
}

#[test]
fn a_manifest_in_another_language_is_named() {
    let cases = [
        ("a.kdl", "device Demo {\n  register-address-type u8\n}"),
        ("a.ddsl", "device Demo {\n  register-address-type: u8,\n}"),
        ("a.dsl", "config {\n  type RegisterAddressType = u8;\n}"),
        ("a.yaml", "config {\n  type RegisterAddressType = u8;\n}"),
        ("a.txt", "// A chip\ndevice Demo {\n}"),
        ("a.toml", "[config]\nregister_address_type = u8"),
        (
            "a.toml",
            "[config]\nregister_address_type = 'u8'\n[Id]\ntype = 'register'\nadress = 1\nsize_bits = 8",
        ),
    ];
    let refusals = cases.map(|(name, text)| import(name, text.as_bytes(), ON_I2C).unwrap_err().to_string());
    insta::assert_snapshot!(refusals.join("\n\n"));
}
