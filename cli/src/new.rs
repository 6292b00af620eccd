//! `regloom new`.

use crate::console::{self, Failure};
use regloom_model::pipeline;
use std::{
    fs::{self, File},
    io::{self, Write},
    path::Path,
};

const STARTER: &str = include_str!("starter.yaml");

/// Start a description: NAME.yaml here, or in chips/ if there is such a folder
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regloom new TMP102       writes tmp102.yaml, and schema.json for your editor"
)]
pub struct Args {
    /// The chip's name: letters, digits, `-` and `_`
    #[arg(value_parser = chip_name)]
    name: String,
}

/// Lets through only a name that is a plain file name, and that gives a valid description.
fn chip_name(name: &str) -> Result<String, &'static str> {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
    if !is_plain {
        Err("give the chip's name, not a path: a letter or a digit, then letters, digits, `-` and `_`")
    } else if pipeline::parse(name, starter(name).as_bytes()).is_err() {
        Err("the name is too long, or the generated code needs it")
    } else {
        Ok(name.to_owned())
    }
}

fn starter(name: &str) -> String {
    // An editor's YAML parser would take `7400` for a number, and every parser `null` for nothing.
    let is_text = name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.eq_ignore_ascii_case("null");
    let chip = if is_text { name.to_owned() } else { format!("\"{name}\"") };
    STARTER.replacen("chip: Starter", &format!("chip: {chip}"), 1)
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let folder = Path::new(if Path::new("chips").is_dir() { "chips" } else { "" });
    let file = folder.join(format!("{}.yaml", args.name.to_ascii_lowercase()));
    let path = file.display();
    if !create(&file, &starter(&args.name))? {
        return Err(Failure::new(format!("{path} exists already, and is left as it is")));
    }
    console::note(format!("wrote {path}"));
    let schema = folder.join("schema.json");
    if create(&schema, &regloom_model::schema())? {
        console::note(format!("wrote {}, which gives your editor the keys", schema.display()));
    }
    console::note(format!("next: transcribe the datasheet, and run `regloom check {path}`"));
    Ok(())
}

/// Writes a file unless the name is taken, by a dangling link too. Returns whether it did.
fn create(path: &Path, text: &str) -> Result<bool, Failure> {
    let failure = |error: io::Error| Failure::new(format!("cannot write {}: {error}", path.display()));
    match File::create_new(path) {
        Ok(mut file) => file.write_all(text.as_bytes()).map(|()| true).map_err(|error| {
            // Half a file would block the next attempt.
            let _ = fs::remove_file(path);
            failure(error)
        }),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(false),
        Err(error) => Err(failure(error)),
    }
}
