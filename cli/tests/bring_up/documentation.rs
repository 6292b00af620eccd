//! Runs the `console` blocks of the page on debugging. `$ cat FILE` gives a file to later commands.

use crate::*;
use std::fs::{self, File};

#[test]
fn the_page_on_debugging_shows_real_output() {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/debugging.md")).unwrap();
    let page = page.replace("\r\n", "\n");
    let folder = tempfile::tempdir().unwrap();
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let mut commands = 0;
    for (line, shown) in
        blocks.flat_map(|block| block.split("\n$ ").skip(1)).map(|run| run.split_once('\n').unwrap())
    {
        if let Some(file) = line.strip_prefix("cat ") {
            fs::write(folder.path().join(file), shown).unwrap();
            continue;
        }
        let screen = folder.path().join("screen");
        let file = File::create(&screen).unwrap();
        let mut command = command(line.strip_prefix("regloom ").unwrap());
        command.current_dir(&folder).stdout(file.try_clone().unwrap()).stderr(file).status().unwrap();
        assert_eq!(fs::read_to_string(screen).unwrap().trim_end(), shown.trim_end(), "{line}");
        commands += 1;
    }
    assert!(commands > 0);
}
