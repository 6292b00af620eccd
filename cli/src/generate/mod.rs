//! `regloom generate`: a driver as a module or as a whole crate.

mod changes;
mod mark;
mod package;

pub use package::{Package, Runtime};

use crate::{
    check,
    console::{self, Failure},
};
use changes::Changes;
use regloom_codegen::rust::Rust;
use regloom_model::pipeline;
use std::{
    env, fs,
    path::{Path, PathBuf},
};

/// Generate drivers: a crate for each of chips/*.yaml, or one module or crate for FILE
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  regloom generate                    chips/*.yaml to generated/*
  regloom generate --check            fail if those are stale
  regloom generate mychip.yaml        the Rust module, on standard output
  regloom generate mychip.yaml --out mychip --runtime ../regloom")]
pub(crate) struct Args {
    /// One description, in place of those in chips/
    file: Option<PathBuf>,
    /// Write a whole crate to this folder
    #[arg(long, value_name = "DIR", requires = "file")]
    out: Option<PathBuf>,
    /// Where the crate finds `regloom`; by default, in the registry
    #[arg(long, value_name = "PATH_OR_GIT_URL")]
    runtime: Option<String>,
    /// Write nothing, and fail if anything would change
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let runtime = args.runtime.as_deref().map(runtime).transpose()?;
    let mut changes = Changes::default();
    match (&args.file, &args.out) {
        (Some(_), None) if args.check || runtime.is_some() => {
            let message = "--check and --runtime are for crates: add --out DIR\n";
            clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
        }
        (Some(file), None) => {
            return console::print(Rust::new(&console::review(pipeline::load(file)?)).text());
        }
        (Some(file), Some(out)) => {
            let chip = console::review(pipeline::load(file)?);
            changes.put(Package::new(&chip, &runtime.unwrap_or(Runtime::Registry))?, out)?;
        }
        (None, _) => plan_all(runtime, &mut changes)?,
    }

    let count = changes.paths().count();
    if args.check && count > 0 {
        changes.paths().for_each(|path| console::note(format!("stale: {}", path.display())));
        return Err(Failure::new("the generated code is stale: run `regloom generate` without --check"));
    }
    changes.apply()?;
    console::note(match count {
        0 => "up to date".to_owned(),
        1 => "1 file changed".to_owned(),
        _ => format!("{count} files changed"),
    });
    Ok(())
}

/// Every description in the nearest `chips` folder. One mistake anywhere leaves all output as it is.
fn plan_all(runtime: Option<Runtime>, changes: &mut Changes) -> Result<(), Failure> {
    let here = env::current_dir()
        .map_err(|error| Failure::new(format!("cannot find the current folder: {error}")))?;
    let Some(levels) = here.ancestors().position(|folder| folder.join("chips").is_dir()) else {
        return Err(Failure::new("there is no chips folder here or above: make one, or name a FILE"));
    };
    let root: PathBuf = std::iter::repeat_n("..", levels).collect();
    let chips = root.join("chips");
    let unreadable = |error| Failure::new(format!("cannot read {}: {error}", chips.display()));
    let mut files = fs::read_dir(&chips)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>())
        .map_err(unreadable)?;
    files.retain(|file| is_description(file));
    files.sort();
    if files.is_empty() {
        return Err(Failure::new(format!(
            "{} holds no .yaml file: `regloom new NAME` starts one",
            chips.display()
        )));
    }

    let default = if is_runtime(&root.join("runtime")) { Runtime::Workspace } else { Runtime::Registry };
    let runtime = runtime.unwrap_or(default);
    let mut folders: Vec<String> = Vec::new();
    for (chip, file) in check::load_all(&files)?.iter().zip(&files) {
        let package = Package::new(chip, &runtime)?;
        let taken = match folders.iter().position(|folder| *folder == package.folder) {
            Some(other) => Some(files[other].clone()),
            None => Some(root.join(&package.folder))
                .filter(|other| has_package(other, &format!("regloom-{}", package.folder))),
        };
        if let Some(other) = taken {
            let (file, other) = (file.display(), other.display());
            return Err(Failure::new(format!(
                "{file} and {other} both give the crate regloom-{}: change `chip`",
                package.folder
            )));
        }
        folders.push(package.folder.clone());
        let folder = root.join("generated").join(&package.folder);
        changes.put(package, &folder)?;
    }
    changes.prune(&root.join("generated"), &folders);
    Ok(())
}

/// Editors keep lock and backup files that start with a dot.
fn is_description(file: &Path) -> bool {
    let is_yaml = file.extension().is_some_and(|extension| extension == "yaml" || extension == "yml");
    is_yaml && !file.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'))
}

fn has_package(folder: &Path, name: &str) -> bool {
    let wanted = format!("name = \"{name}\"");
    fs::read_to_string(folder.join("Cargo.toml"))
        .is_ok_and(|manifest| manifest.lines().any(|line| line.trim() == wanted))
}

fn is_runtime(folder: &Path) -> bool {
    has_package(folder, "regloom")
}

/// A git URL, the runtime's folder, or a checkout of Regloom.
fn runtime(text: &str) -> Result<Runtime, Failure> {
    if text.contains("://") {
        return Ok(Runtime::Git(text.to_owned()));
    }
    let folder =
        [PathBuf::from(text), Path::new(text).join("runtime")].into_iter().find(|folder| is_runtime(folder));
    match folder.and_then(|folder| std::path::absolute(folder).ok()) {
        Some(folder) => Ok(Runtime::Path(folder.display().to_string())),
        None => Err(Failure::new(format!(
            "--runtime: {text} does not hold the crate `regloom`; give its folder, a checkout of Regloom, or a URL such as https://... or ssh://..."
        ))),
    }
}
