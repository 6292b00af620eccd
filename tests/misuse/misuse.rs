//! What must not compile, with the messages that it gives.

use std::{env, fs, path::Path, process::Command};

/// The compiler that the `.stderr` files are from. It has no `rust-src`, which adds lines to them.
const RECORDED_WITH: &str = "rustc 1.95.";

fn rustc(arguments: &[&str]) -> String {
    String::from_utf8(Command::new("rustc").args(arguments).output().unwrap().stdout).unwrap()
}

#[test]
fn misuse_does_not_compile() {
    let has_source = Path::new(rustc(&["--print", "sysroot"]).trim()).join("lib/rustlib/src").exists();
    if env::var_os("TRYBUILD").is_none() && (has_source || !rustc(&["--version"]).starts_with(RECORDED_WITH))
    {
        // Another compiler words its errors differently, so only require that copies of the cases fail.
        let copies = Path::new(env!("CARGO_TARGET_TMPDIR")).join("misuse");
        fs::create_dir_all(&copies).unwrap();
        for case in fs::read_dir("cases").unwrap().map(Result::unwrap).filter(|case| case.path().is_file()) {
            fs::copy(case.path(), copies.join(case.file_name())).unwrap();
        }
        let mut again = Command::new(env::current_exe().unwrap());
        return assert!(
            again.env("TRYBUILD", "overwrite").env("MISUSE_CASES", copies).status().unwrap().success()
        );
    }

    let cases = trybuild::TestCases::new();
    // With a case that passes, trybuild builds rather than checks, which an inline constant needs.
    cases.pass("cases/pass/*.rs");
    cases.compile_fail(Path::new(&env::var_os("MISUSE_CASES").unwrap_or("cases".into())).join("*.rs"));
}
