//! `check`, `doc`, `new`, `schema` and `completions`, as a user calls them.

use std::{
    fs,
    path::Path,
    process::{Command, Output},
};
use tempfile::TempDir;

const GOOD: &str = "format: 1\nchip: Good\nregisters:\n  control: { address: 0x1E }\n";
const BAD: &str = "format: 1\nchip: Bad\nregisters:\n  control: { adress: 0x1E }\n";

/// A folder that holds `good.yaml` and `bad.yaml`.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("good.yaml"), GOOD).unwrap();
    fs::write(folder.path().join("bad.yaml"), BAD).unwrap();
    folder
}

fn command(folder: &TempDir, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_regloom"));
    command.current_dir(folder).args(args).env("TERM", "xterm-256color");
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

/// Checks the exit status, and gives standard output and standard error.
#[track_caller]
fn run(folder: &TempDir, args: &[&str], status: i32) -> (String, String) {
    let Output { status: found, stdout, stderr } = command(folder, args).output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(found.code(), Some(status), "{args:?}: {stderr}");
    (stdout, stderr)
}

fn names(folder: impl AsRef<Path>) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn check_is_silent_on_a_good_file() {
    assert_eq!(run(&folder(), &["check", "good.yaml"], 0), (String::new(), String::new()));
}

#[test]
fn check_reports_every_file_on_standard_error() {
    let (stdout, stderr) = run(&folder(), &["check", "missing.yaml", "bad.yaml", ".", "good.yaml"], 1);
    assert_eq!(stdout, "");
    for part in ["cannot read missing.yaml", "bad.yaml:4:14", "did you mean `address`?", "cannot read ."] {
        assert!(stderr.contains(part), "{part}: {stderr}");
    }
}

#[test]
fn check_and_generate_warn_of_what_may_surprise() {
    let folder = folder();
    let array = "  level: { address: 0, count: 2, width: 16, reset: [0x10, 0x20] }\nbyte_order: little\n";
    fs::write(folder.path().join("odd.yaml"), format!("{GOOD}{array}")).unwrap();
    for args in [&["check", "odd.yaml"][..], &["generate", "odd.yaml", "--out", "odd"]] {
        let (_, stderr) = run(&folder, args, 0);
        assert!(stderr.contains("warning: every element of `level` resets to 0x2010"), "{stderr}");
    }
}

#[test]
fn a_warning_is_no_failure_and_stays_out_of_the_output() {
    let folder = folder();
    fs::write(folder.path().join("old.yaml"), b"format: 1\nchip: Old\ndoc: 5 \xB5A\n").unwrap();
    assert!(run(&folder, &["check", "old.yaml"], 0).1.starts_with("warning: "));
    let (stdout, stderr) = run(&folder, &["doc", "old.yaml"], 0);
    assert!(stdout.contains("5 µA") && !stdout.contains("warning") && stderr.starts_with("warning: "));
}

#[test]
fn a_wrong_call_exits_with_2() {
    let calls: [&[&str]; 9] = [
        &[],
        &["chek"],
        &["check"],
        &["doc"],
        &["doc", "good.yaml", "--format", "pdf"],
        &["doc", "good.yaml", "--html", "--format", "markdown"],
        &["new"],
        &["schema", "extra"],
        &["completions", "cmd"],
    ];
    for args in calls {
        let (stdout, stderr) = run(&folder(), args, 2);
        assert!(stdout.is_empty() && stderr.contains("help"), "{args:?}: {stderr}");
    }
}

#[test]
fn help_has_examples() {
    assert!(run(&folder(), &["--help"], 0).0.contains("Examples:\n  regloom "));
    for name in ["check", "doc", "new", "schema", "completions"] {
        assert!(
            run(&folder(), &[name, "--help"], 0).0.contains(&format!("Examples:\n  regloom {name}")),
            "{name}"
        );
    }
}

#[test]
fn a_pipe_gets_no_colour_unless_it_is_forced() {
    let folder = folder();
    for (args, status) in
        [(&["check", "bad.yaml"][..], 1), (&["doc", "missing.yaml"], 1), (&["--help"], 0), (&["chek"], 2)]
    {
        let (stdout, stderr) = run(&folder, args, status);
        assert!(!(stdout + &stderr).contains('\x1b'), "{args:?}");
    }
    let forced = command(&folder, &["check", "bad.yaml"]).env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(forced.stderr.contains(&0x1B));
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_status() {
    let calls: [(&[&str], i32); 6] = [
        (&["doc", "good.yaml"], 0),
        (&["schema"], 0),
        (&["completions", "bash"], 0),
        (&["--help"], 0),
        (&["new", "Fresh"], 0),
        (&["check", "bad.yaml"], 1),
    ];
    for (args, expected) in calls {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = folder();
        let status =
            command(&folder, args).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(expected), "{args:?}");
    }
}

#[test]
fn doc_prints_markdown_unless_html_is_asked_for() {
    let doc = |options: &[&str]| run(&folder(), &[&["doc", "good.yaml"], options].concat(), 0).0;
    assert!(doc(&[]).starts_with("# Good reference\n") && doc(&[]).contains("`0x1E`"));
    assert_eq!(doc(&["--format", "markdown"]), doc(&[]));
    assert!(doc(&["--html"]).starts_with("<!DOCTYPE html>\n"));
    assert_eq!(doc(&["--format", "html"]), doc(&["--html"]));
}

#[test]
fn doc_prints_only_the_diagnostics_of_a_bad_file() {
    assert_eq!(run(&folder(), &["doc", "bad.yaml"], 1).0, "");
    assert!(run(&folder(), &["doc", "bad.yaml"], 1).1.contains("unknown key `adress`"));
}

#[test]
fn new_writes_a_description_that_generates_and_the_schema_that_it_names() {
    for name in ["TMP102", "my-chip_2", "24LC256", "7400", "null", "type"] {
        let folder = TempDir::new().unwrap();
        run(&folder, &["new", name], 0);
        let file = format!("{}.yaml", name.to_lowercase());
        assert_eq!(run(&folder, &["check", &file], 0).1, "");
        assert!(run(&folder, &["generate", &file], 0).0.contains("pub mod regs"));
        assert_eq!(regloom_model::pipeline::load(&folder.path().join(&file)).unwrap().chip.name, name);

        let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!(read(&file).lines().next(), Some("# yaml-language-server: $schema=schema.json"));
        assert_eq!(read("schema.json"), run(&folder, &["schema"], 0).0);
    }
}

#[test]
fn new_writes_into_chips_if_there_is_such_a_folder() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("chips")).unwrap();
    run(&folder, &["new", "Mine"], 0);
    assert_eq!(names(&folder), ["chips"]);
    assert_eq!(names(folder.path().join("chips")), ["mine.yaml", "schema.json"]);
}

#[test]
fn new_overwrites_nothing() {
    let folder = folder();
    assert!(run(&folder, &["new", "GOOD"], 1).1.contains("good.yaml exists already"));
    assert_eq!(fs::read_to_string(folder.path().join("good.yaml")).unwrap(), GOOD);

    fs::write(folder.path().join("schema.json"), "{}").unwrap();
    run(&folder, &["new", "Other"], 0);
    assert_eq!(fs::read_to_string(folder.path().join("schema.json")).unwrap(), "{}");
}

#[cfg(unix)]
#[test]
fn new_does_not_write_through_a_dangling_link() {
    let folder = TempDir::new().unwrap();
    std::os::unix::fs::symlink("elsewhere", folder.path().join("mine.yaml")).unwrap();
    run(&folder, &["new", "mine"], 1);
    assert_eq!(names(&folder), ["mine.yaml"]);
}

#[test]
fn new_refuses_a_path_or_a_name_that_would_not_pass() {
    let outer = TempDir::new().unwrap();
    let folder = TempDir::new_in(&outer).unwrap();
    let absolute = outer.path().join("x").display().to_string();
    for name in
        ["../x", &absolute, "a/b", "a\\b", "..", "", "x.yaml", "a\nb", "größe", "Address", &"x".repeat(129)]
    {
        run(&folder, &["new", name], 2);
    }
    assert_eq!((names(&outer).len(), names(&folder).len()), (1, 0));
}

#[test]
fn completions_know_the_commands_in_each_shell() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = run(&folder(), &["completions", shell], 0).0;
        assert!(["check", "doc", "new", "html"].iter().all(|word| script.contains(word)), "{shell}");
    }
}
