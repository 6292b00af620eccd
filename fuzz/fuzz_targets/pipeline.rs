//! No input may panic or hang, and whatever passes the checks must give Rust that parses.

#![no_main]

use regloom_cli::{import, reference};
use regloom_codegen::rust::Rust;
use regloom_model::pipeline;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"config:") {
        let _ = import::import("fuzz.yaml", bytes, import::Options { chip: "Fuzz", i2c: Some(0x20) });
    }
    let Ok(pipeline::Checked { chip, .. }) = pipeline::parse("fuzz.yaml", bytes) else { return };
    syn::parse_file(&Rust::new(&chip).text()).expect("the generated code does not parse");
    reference::markdown(&chip).expect("the reference does not render");
    regloom_sim::Sim::from_model(chip).scramble(1);
});
