//! Flash, RAM, stack and instructions on a Cortex-M0. It fails if the firmware sends a wrong byte,
//! links a panic or formatting, or pays for what it does not call.

use crate::{Result, cargo, output, path, table, versus};
use std::{collections::HashMap, fs, path::PathBuf, process::Command};

fn tool(arguments: &[&str]) -> Command {
    let mut command = Command::new(path(".ci/tools"));
    command.args(arguments).current_dir(path("bench/firmware")).env_remove("CARGO_TARGET_DIR");
    command
}

fn program(name: &str) -> PathBuf {
    path("bench/firmware/target/thumbv6m-none-eabi/release").join(name)
}

/// A program's bytes of flash, and those of them that are the compiler's `memcpy` and `memset`.
fn flash(name: &str) -> Result<(f64, f64)> {
    let sizes = output(tool(&["llvm", "size"]).arg(program(name)))?;
    let text_and_data =
        sizes.lines().last().unwrap_or_default().split_whitespace().take(2).map(str::parse::<f64>);
    let symbols = symbols(name)?;
    let helpers = symbols.lines().filter(|line| line.contains("::mem::mem") || line.contains("__aeabi_mem"));
    let helpers = helpers.filter_map(|line| line.split(' ').nth(1)?.parse::<f64>().ok()).sum();
    Ok((text_and_data.sum::<std::result::Result<f64, _>>()?, helpers))
}

fn symbols(name: &str) -> Result<String> {
    output(tool(&["llvm", "nm", "--demangle", "--print-size", "--size-sort", "--radix=d"]).arg(program(name)))
}

/// Builds the same program from a description without the scan and the other sequences.
fn flash_when_trimmed() -> Result<f64> {
    let whole = fs::read_to_string(path("chips/snled2735.yaml"))?;
    let (head, rest) = whole.split_once("\n  scan:\n").ok_or("the description has no scan")?;
    let init = rest
        .split_once("\nsequences:\n")
        .and_then(|(_, sequences)| sequences.split_once("\n  shutdown:\n"))
        .ok_or("the description has changed")?
        .0;
    let (file, folder) = (path("target/bench/trimmed.yaml"), path("target/bench/trimmed"));
    fs::create_dir_all(path("target/bench"))?;
    fs::write(&file, format!("{head}\nsequences:\n{init}\n"))?;
    // `REGLOOM` names a build of the command that is already there.
    let mut regloom = std::env::var_os("REGLOOM").map_or_else(|| cargo(&["run"]), Command::new);
    output(
        regloom
            .current_dir(path(""))
            .args(["generate", "--runtime", "runtime", "--out"])
            .args([&folder, &file]),
    )?;
    output(
        tool(&["thumb", "build", "--quiet", "--release", "--bin", "size-regloom", "--config"])
            .arg(format!("paths=[{folder:?}]")),
    )?;
    Ok(flash("size-regloom")?.0)
}

pub fn report() -> Result {
    let trimmed = flash_when_trimmed()?;
    output(&mut tool(&["thumb", "build", "--quiet", "--release"]))?;
    output(tool(&["qemu"]).arg(program("check")))?;
    if let Some(line) =
        symbols("size-regloom")?.lines().find(|line| line.contains("panic") || line.contains("fmt"))
    {
        return Err(format!("the firmware links {line}").into());
    }
    let (empty, ours, peer) = (flash("size-empty")?.0, flash("size-regloom")?, flash("size-peer")?);
    if ours.0 > trimmed {
        return Err(format!("sequences that are never called cost {} bytes", ours.0 - trimmed).into());
    }

    // QEMU writes the firmware's output to standard error.
    let run = tool(&["qemu"]).arg(program("count")).output()?;
    let text = String::from_utf8([run.stdout, run.stderr].concat())?;
    let pairs: Vec<(&str, f64)> = text
        .lines()
        .filter_map(|line| line.split_once(' '))
        .filter_map(|(name, value)| Some((name, value.parse().ok()?)))
        .collect();
    let counts: HashMap<_, _> = pairs.iter().copied().collect();
    let mut rows = vec![
        versus("Flash for init, set and flush, in bytes", ours.0 - empty, peer.0 - empty, 0),
        versus("The same without `memcpy` and `memset`", ours.0 - ours.1 - empty, peer.0 - peer.1 - empty, 0),
    ];
    for (name, ours, peer) in [
        ("RAM of the driver, in bytes", "ram.Snled2735", "ram.peer"),
        ("Peak stack of a full frame, in bytes", "stack.frame", "stack.peer_frame"),
        ("The same for every other LED, at most 32 bytes a write", "stack.other32", "stack.peer_other"),
        ("Instructions: one LED", "instructions.led", "instructions.peer_led"),
        ("Instructions: full frame", "instructions.frame", "instructions.peer_frame"),
        ("Instructions: every other LED", "instructions.other", "instructions.peer_other"),
        ("Instructions: a frame with no change", "instructions.same", "instructions.peer_same"),
        (
            "One LED, against the peer's unbuffered `write_brightness`",
            "instructions.led",
            "instructions.peer_direct_led",
        ),
        ("Full frame, against the same", "instructions.frame", "instructions.peer_direct_frame"),
        ("Full frame, at most 32 bytes a write", "instructions.frame32", "instructions.peer_frame"),
        ("Every other LED, at most 32 bytes a write", "instructions.other32", "instructions.peer_other"),
    ] {
        let count =
            |key| counts.get(key).copied().ok_or_else(|| format!("the firmware did not print {key}: {text}"));
        rows.push(versus(name, count(ours)?, count(peer)?, 0));
    }
    table(&["Cortex-M0", "Regloom SNLED2735", "`is31fl3733` 0.5.0", "Ratio"], rows);
    let drivers = pairs
        .iter()
        .filter_map(|(name, bytes)| Some((name.strip_prefix("ram.").filter(|name| *name != "peer")?, bytes)));
    table(
        &["Driver", "RAM in bytes"],
        drivers.map(|(name, bytes)| vec![format!("`{name}`"), bytes.to_string()]),
    );
    Ok(())
}
