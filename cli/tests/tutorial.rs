//! Follows `docs/tutorial.md` as its reader would.

use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

#[test]
#[ignore = "builds crates of its own, which is slow; .ci/run runs it"]
fn the_tutorial_ends_in_a_passing_test() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let text = fs::read_to_string(root.join("docs/tutorial.md")).unwrap().replace("\r\n", "\n");
    let scratch = tempfile::TempDir::new().unwrap();
    let mut folder = scratch.path().to_owned();
    let mut last: Option<Output> = None;

    for block in text.split("\n```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        let failed = last
            .take_if(|output| !output.status.success())
            .map(|output| String::from_utf8(output.stderr).unwrap());
        // Only a failure that the page goes on to show is allowed.
        assert_eq!(failed.as_deref().map(str::trim_end), (language == "text").then_some(body));
        match language {
            "yaml" => fs::write(folder.join("sn3218.yaml"), body).unwrap(),
            "rust,ignore" => fs::write(folder.join("src/lib.rs"), body).unwrap(),
            "text" => {
                let description = fs::read_to_string(folder.join("sn3218.yaml")).unwrap();
                fs::write(folder.join("sn3218.yaml"), description.replace("1010 1000b", "0x54")).unwrap();
            }
            _ => {
                for line in body.lines() {
                    assert!(
                        last.as_ref().is_none_or(|output| output.status.success()),
                        "before `{line}`: {last:?}"
                    );
                    let (program, arguments) = line.split_once(' ').unwrap();
                    if program == "cd" {
                        folder.push(arguments);
                        // The workspace's versions are the ones at hand without a network.
                        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
                        continue;
                    }
                    let mut command = Command::new(if program == "cargo" {
                        env!("CARGO")
                    } else {
                        env!("CARGO_BIN_EXE_regloom")
                    });
                    command.args(
                        arguments.split(' ').map(|word| word.replace("../regloom", root.to_str().unwrap())),
                    );
                    command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("target"));
                    command.env("CARGO_NET_OFFLINE", "true").env("CARGO_PROFILE_DEV_DEBUG", "false");
                    last = Some(command.current_dir(&folder).output().unwrap());
                }
            }
        }
    }
    let Output { stdout, stderr, .. } = last.unwrap();
    assert!(
        String::from_utf8(stdout).unwrap().contains("test out7_lights ... ok"),
        "{}",
        String::from_utf8_lossy(&stderr)
    );
}
