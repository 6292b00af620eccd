//! Writes generated files whole or not at all.

use regloom_model::Error;
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// Writes every file beside its target first, and replaces the targets only once all are whole.
pub fn write_all(files: &[(PathBuf, String)]) -> Result<(), Error> {
    let mut staging = Staging::default();
    for (path, text) in files {
        staging.stage(path, text).map_err(|error| failed("write", path, &error))?;
    }
    for (temporary, (path, _)) in staging.files.iter().zip(files) {
        fs::rename(temporary, path).map_err(|error| failed("replace", path, &error))?;
    }
    Ok(())
}

/// Writes one file, unless it is up to date.
pub fn write_if_changed(path: &Path, text: String) -> Result<(), Error> {
    if existing(path)?.is_some_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    write_all(&[(path.to_owned(), text)])
}

/// A file's contents; `None` if nothing is there.
pub fn existing(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Ok(found) if !found.is_file() => Err(foreign(path)),
        _ => fs::read(path).map(Some).map_err(|error| failed("read", path, &error)),
    }
}

/// The refusal to replace something that is not a generated file.
pub fn foreign(path: &Path) -> Error {
    Error::general(format!(
        "{} was not written by Regloom, so it is not replaced; move it, or choose another folder",
        path.display()
    ))
}

/// The error of a file operation, such as `read`.
pub fn failed(action: &str, path: &Path, error: &io::Error) -> Error {
    Error::general(format!("cannot {action} {}: {error}", path.display()))
}

/// Temporary files and new folders. Those still unused when this is dropped are removed.
#[derive(Default)]
struct Staging {
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

impl Staging {
    fn stage(&mut self, path: &Path, text: &str) -> io::Result<()> {
        let missing: Vec<_> = path
            .ancestors()
            .skip(1)
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists())
            .collect();
        for folder in missing.into_iter().rev() {
            fs::create_dir(folder)?;
            self.folders.push(folder.to_owned());
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let temporary = path.with_file_name(format!(".{name}.{}.tmp", std::process::id()));
        let mut file = fs::File::create_new(&temporary)?;
        self.files.push(temporary);
        file.write_all(text.as_bytes())
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.files.iter().for_each(|file| drop(fs::remove_file(file)));
        self.folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}
