//! Generation and `cargo check` for many registers, each with a flag, a four-value enum and two integers.

use crate::support::{Result, cargo, output, path, table, versus};
use std::{fs, path::Path, process::Command, time::Instant};

const RUNS: usize = 4;

fn description(registers: usize) -> String {
    let register = |n| {
        format!(
            "  register{n}:\n    address: {n}\n    width: 16\n    reset: 0\n    fields:\n      flag: {{ bits: 0 }}\n      \
             mode: {{ bits: 2:1, values: {{ a: 0, b: 1, c: 2, d: 3 }} }}\n      low: {{ bits: 7:3 }}\n      high: {{ bits: 15:8 }}\n"
        )
    };
    "format: 1\nchip: Big\nbyte_order: little\nregisters:\n".to_owned()
        + &(0..registers).map(register).collect::<String>()
}

fn ddsl(registers: usize) -> String {
    let register = |n| {
        format!(
            "register Register{n} {{ address: {n}, fields: fieldset Fields{n} {{ size-bytes: 2, field flag 0 -> bool, \
             field mode 2:1 -> uint as enum Mode{n} {{ A: 0, B: 1, C: 2, D: 3 }}, field low 7:3 -> uint, field high 15:8 -> uint }} }},\n"
        )
    };
    let all: String = (0..registers).map(register).collect();
    format!(
        "device Big {{ default-byte-order: LE, register-address-type: u16, default-access: RW,\n{all}}}\n"
    )
}

/// What one generator did.
struct Run {
    seconds: f64,
    megabytes: f64,
    code: String,
}

/// One run of a generator, with the peak memory that GNU time gives for it.
fn generate(program: &Path, before: &[&str], source: &str, after: &[&str]) -> Result<Run> {
    let (file, memory) = (path("target/bench/source"), path("target/bench/memory"));
    fs::write(&file, source)?;
    let mut command = Command::new("time");
    command.args(["-f", "%M", "-o"]).args([&memory, program]).args(before).arg(&file).args(after);
    let start = Instant::now();
    let code = output(&mut command)?;
    let seconds = start.elapsed().as_secs_f64();
    Ok(Run { seconds, megabytes: fs::read_to_string(&memory)?.trim().parse::<f64>()? / 1024.0, code })
}

/// The seconds that `cargo check` takes for the code alone, with its dependency built.
fn check(name: &str, dependency: &str, code: &str) -> Result<f64> {
    let folder = path("target/bench").join(name);
    fs::create_dir_all(folder.join("src"))?;
    fs::write(
        folder.join("Cargo.toml"),
        format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
        ),
    )?;
    let time = |code: &str| -> Result<f64> {
        fs::write(folder.join("src/lib.rs"), format!("#![no_std]\n#![allow(unexpected_cfgs)]\n{code}"))?;
        let start = Instant::now();
        output(cargo(&["check"]).current_dir(&folder).env("CARGO_INCREMENTAL", "0"))?;
        Ok(start.elapsed().as_secs_f64())
    };
    time("")?;
    time(code)
}

/// Each job's quickest result. The jobs take turns, so that a busy spell slows them alike.
fn quickest<T, const N: usize>(jobs: [&dyn Fn() -> Result<T>; N], seconds: fn(&T) -> f64) -> Result<[T; N]> {
    let mut best = jobs.iter().map(|job| job()).collect::<Result<Vec<_>>>()?;
    for (index, job) in jobs.iter().enumerate().cycle().take((RUNS - 1) * N) {
        let result = job()?;
        if seconds(&result) < seconds(&best[index]) {
            best[index] = result;
        }
    }
    best.try_into().map_err(|_| "a result is missing".into())
}

pub fn report() -> Result {
    fs::create_dir_all(path("target/bench"))?;
    output(&mut cargo(&["build", "--release", "--package", "regloom-cli", "--target-dir", "target"]))?;
    let (regloom, ddc) = (path("target/release/regloom"), path("target/tools/bin/ddc"));
    if !ddc.exists() {
        output(&mut cargo(&[
            "install",
            "device-driver-cli",
            "--version",
            "=2.2.0",
            "--root",
            "target/tools",
        ]))?;
    }

    // One short run may fall into a quiet spell that a long run cannot, so ten stand against 10,000 registers.
    let ten = || {
        let mut runs = (0..10)
            .map(|_| generate(&regloom, &["generate"], &description(1_000), &[]))
            .collect::<Result<Vec<_>>>()?;
        let seconds = runs.iter().map(|run| run.seconds).sum::<f64>() / 10.0;
        Ok(Run { seconds, ..runs.swap_remove(0) })
    };
    let [ours, theirs, large, small] = quickest(
        [
            &|| generate(&regloom, &["generate"], &description(1_000), &[]),
            &|| generate(&ddc, &["build", "-s"], &ddsl(1_000), &["rust"]),
            &|| generate(&regloom, &["generate"], &description(10_000), &[]),
            &ten,
        ],
        |run| run.seconds,
    )?;
    let their_runtime = "device-driver = { version = \"=2.2.0\", default-features = false }";
    let [our_check, their_check] = quickest(
        [&|| check("ours", &format!("regloom.path = {:?}", path("runtime")), &ours.code), &|| {
            check("theirs", their_runtime, &theirs.code)
        }],
        |seconds| *seconds,
    )?;

    let compare = |a: &Run, b: &Run| {
        vec![
            versus("Generation, in seconds", a.seconds, b.seconds, 2),
            versus("Peak memory, in MB", a.megabytes, b.megabytes, 0),
            versus("Lines", a.code.lines().count() as f64, b.code.lines().count() as f64, 0),
        ]
    };
    let rows = compare(&ours, &theirs).into_iter().chain([versus(
        "`cargo check`, in seconds",
        our_check,
        their_check,
        1,
    )]);
    table(&["1,000 registers", "Regloom", "`device-driver-cli` 2.2.0", "Ratio"], rows);
    table(&["Regloom", "10,000 registers", "1,000 registers", "Ratio"], compare(&large, &small));
    Ok(())
}
