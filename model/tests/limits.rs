//! Past each limit the refusal names it, and large descriptions within the limits are accepted.

use regloom_model::{Chip, Error, pipeline};

fn check(body: &str) -> Result<Chip, Error> {
    let text = format!("format: 1\nchip: Test\nbyte_order: big\n{body}");
    pipeline::parse("chip.yaml", text.as_bytes()).map(|checked| checked.chip)
}

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn registers(count: usize, keys: &str) -> String {
    format!("registers:\n{}", repeat(count, |i| format!("  r{i}: {{ address: {i}, {keys} }}\n")))
}

/// Lists that each hold ten aliases of the one before.
fn laughs(seed: &str) -> String {
    let level = |i| format!("  - &a{} [{}]\n", i + 1, format!("*a{i}, ").repeat(10));
    format!("errata:\n  - &a0 {seed}\n{}", repeat(9, level))
}

fn matrix(planes: &str) -> String {
    format!("leds:\n  rows: 255\n  cols: 5\n  planes:\n{planes}")
}

#[test]
fn each_refusal_names_its_limit() {
    let values = repeat(1000, |i| format!("v{i}: {i}, "));
    let cases = [
        ("file size", "#".repeat(16 << 20)),
        ("nesting", format!("doc: {}{}", "[".repeat(32), "]".repeat(32))),
        ("brackets that never close", format!("doc: {}", "[".repeat(100_000))),
        (
            "nesting through aliases",
            format!("errata:\n  - &a0 x\n{}", repeat(31, |i| format!("  - &a{} [*a{i}]\n", i + 1))),
        ),
        ("punctuation in brackets", format!("errata:\n  - [{}]", "[],".repeat(300_000))),
        ("anchors", format!("errata:\n{}", "  - &a x\n".repeat(100_001))),
        ("keys and values", laughs("x")),
        ("text through aliases", laughs(&"x".repeat(100_000))),
        (
            "text through field sets",
            format!(
                "field_sets:\n  s: {{ f: {{ bits: 0, doc: {} }} }}\n{}",
                "x".repeat(100_000),
                registers(400, "fields: s")
            ),
        ),
        (
            "text through enums",
            format!(
                "enums:\n  e: {{ v: {{ code: 0, doc: {} }} }}\n{}",
                "x".repeat(100_000),
                registers(400, "fields: { f: { bits: 0, values: e } }")
            ),
        ),
        ("a count of four billion", registers(1, "count: 4_000_000_000")),
        (
            "registers",
            format!(
                "pages:\n  p0: &p\n    registers:\n{}{}",
                repeat(1000, |i| format!("      r{i}: {{ address: {i} }}\n")),
                repeat(100, |i| format!("  p{}: *p\n", i + 1))
            ),
        ),
        ("counts in counts", registers(1, "count: 60000, registers: { a: { address: 0, count: 60000 } }")),
        (
            "LED cells",
            "leds: { rows: 255, cols: 255, planes: { p: { role: brightness, at: { address: 0 } } } }".into(),
        ),
        (
            "named values",
            format!(
                "enums:\n  e: {{ {values} }}\n{}",
                registers(500, "width: 16, fields: { f: { bits: 9:0, values: e } }")
            ),
        ),
        (
            "sequences",
            format!(
                "{}sequences:\n  init:\n{}",
                registers(1, "count: 60000"),
                "    - write: { r0: 0 }\n".repeat(17)
            ),
        ),
        ("shadow", registers(1, "count: 65001")),
        ("planes", matrix(&repeat(257, |i| format!("    p{i}: {{}}\n")))),
        (
            "blocks",
            matrix(&format!(
                "    p:\n      role: brightness\n      at:\n{}",
                "        - { address: 0 }\n".repeat(1025)
            )),
        ),
        ("parts", format!("parts:\n{}", repeat(257, |i| format!("  P{i}: {{}}\n")))),
        ("modes", format!("modes:\n{}", repeat(257, |i| format!("  m{i}: {{ select: {{}} }}\n")))),
    ];
    insta::assert_snapshot!(
        cases.map(|(title, body)| format!("=== {title}\n\n{}\n", check(&body).unwrap_err())).join("\n")
    );
}

#[test]
fn ten_thousand_registers_with_eight_fields_each_are_accepted() {
    let fields = repeat(8, |i| format!("f{i}: {{ bits: {i}, doc: A flag. }}, "));
    let chip =
        check(&registers(10_000, &format!("reset: 0, doc: A register., fields: {{ {fields} }}"))).unwrap();
    assert_eq!(chip.registers.iter().map(|register| register.fields.len()).sum::<usize>(), 80_000);
}

#[test]
fn punctuation_that_is_spread_over_many_values_is_accepted() {
    let doc = format!("doc: \"{}\"", "a, ".repeat(1000));
    assert_eq!(check(&registers(900, &doc)).unwrap().registers.len(), 900);
}

#[test]
fn a_step_for_one_element_does_not_count_as_the_whole_array() {
    let steps = repeat(2000, |i| format!("    - write: {{ \"r0[{i}]\": 1 }}\n"));
    let chip = check(&format!("{}sequences:\n  init:\n{steps}", registers(1, "count: 2000"))).unwrap();
    assert_eq!(chip.sequences[0].steps.len(), 2000);
}

#[test]
fn a_plane_of_bits_takes_an_eighth_of_the_shadow() {
    let planes = repeat(7, |i| format!("b{i}: {{ width: 1, at: {{ address: {} }} }}, ", 10_000 * (i + 1)));
    let leds = format!(
        "leds: {{ rows: 100, cols: 100, planes: {{ {planes} p: {{ role: brightness, at: {{ address: 0 }} }} }} }}"
    );
    assert_eq!(check(&leds).unwrap().planes.len(), 8);
}

#[test]
fn only_the_first_findings_are_shown() {
    let text = check(&registers(300, "reset: 0x100")).unwrap_err().to_string();
    assert_eq!(text.matches("error: ").count(), 200);
    assert!(text.ends_with("note: only the first 200 findings are shown"));
}

#[test]
fn a_mistake_that_a_field_set_repeats_does_not_crowd_out_others() {
    let body = format!(
        "field_sets:\n  s: {{ f: {{ bits: 8 }} }}\n{}  last: {{ address: 0 }}",
        registers(300, "fields: s")
    );
    let text = check(&body).unwrap_err().to_string();
    assert_eq!(text.matches("error: ").count(), 2, "{text}");
}
