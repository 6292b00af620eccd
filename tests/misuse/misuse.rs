//! What must not compile, with the messages that it gives.

use std::{
    env, fs,
    io::{self, Write},
    path::Path,
    process::Command,
};

/// The compiler that the `.stderr` files are from. It has no `rust-src`, which adds lines to them.
const RECORDED_WITH: &str = "rustc 1.95.";

fn rustc(arguments: &[&str]) -> String {
    String::from_utf8(Command::new("rustc").args(arguments).output().unwrap().stdout).unwrap()
}

/// The code of each error, or the message of one of our macros' errors, which have none.
fn errors(stderr: &Path) -> Vec<String> {
    let text = fs::read_to_string(stderr).unwrap();
    let codes = text.lines().filter_map(|line| match line.strip_prefix("error[") {
        Some(coded) => coded.split(']').next(),
        None => line.strip_prefix("error: "),
    });
    let mut codes: Vec<_> = codes.map(str::to_owned).collect();
    codes.sort();
    codes.dedup();
    codes
}

/// Another compiler words its errors differently, so this records its words for copies of the cases.
fn compare_codes_only() {
    // The test harness would hide `eprintln!`.
    let note =
        format!("note: without {RECORDED_WITH}x, or with rust-src, only the errors' codes are compared\n");
    io::stderr().write_all(note.as_bytes()).unwrap();
    let copies = Path::new(env!("CARGO_TARGET_TMPDIR")).join("misuse");
    let _ = fs::remove_dir_all(&copies);
    fs::create_dir_all(&copies).unwrap();
    let cases = fs::read_dir("cases").unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> =
        cases.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect();
    let copy = |case: &Path| copies.join(case.file_name().unwrap());
    for case in &cases {
        fs::copy(case, copy(case)).unwrap();
    }
    let mut again = Command::new(env::current_exe().unwrap());
    again.arg("--ignored");
    assert!(again.env("TRYBUILD", "overwrite").env("MISUSE_CASES", &copies).status().unwrap().success());
    for stderr in cases.iter().map(|case| case.with_extension("stderr")) {
        assert!(!errors(&stderr).is_empty(), "{}", stderr.display());
        assert_eq!(errors(&copy(&stderr)), errors(&stderr), "{}", stderr.display());
    }
}

#[test]
#[ignore = "builds crates of its own, which is slow; .ci/run runs it"]
fn misuse_does_not_compile() {
    let has_source = Path::new(rustc(&["--print", "sysroot"]).trim()).join("lib/rustlib/src").exists();
    let is_recorded = !has_source && rustc(&["--version"]).starts_with(RECORDED_WITH);
    // `MISUSE_CODES_ONLY` tries the other way on this compiler too.
    if env::var_os("TRYBUILD").is_none() && (!is_recorded || env::var_os("MISUSE_CODES_ONLY").is_some()) {
        return compare_codes_only();
    }

    let cases = trybuild::TestCases::new();
    // With a case that passes, trybuild builds rather than checks, which an inline constant needs.
    cases.pass("cases/pass/*.rs");
    cases.compile_fail(Path::new(&env::var_os("MISUSE_CASES").unwrap_or("cases".into())).join("*.rs"));
}
