//! Input without end, and a reader that leaves.

use crate::*;
use std::io::{BufRead, BufReader};

#[test]
fn a_transfer_shows_before_the_input_ends_and_a_closed_pipe_ends_quietly() {
    let mut child = command("decode sn3218 -").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"i2c 54 w 00 01\n").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_has(&line, "running=true");
    while stdin.write_all(b"i2c 54 w 00 01\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[test]
fn a_huge_line_is_named_and_passed_over() {
    let output = pipe(
        "decode sn3218 -",
        format!("i2c 54 w 00 00\ni2c 54 w {}\ni2c 54 w 00 01", "00 ".repeat(200_000)),
    );
    assert_has(&output.stderr, "is longer than 262144 bytes");
    assert_has(&output.stdout, "    3  0x54  write shutdown = 0x01");
}

#[test]
fn an_endless_transfer_is_counted_and_not_kept() {
    let capture = format!("i2c-1: Address write: 1E\n{}", "i2c-1: Data write: 20\n".repeat(66_000));
    let output = decode("chips/sensor.yaml", capture);
    assert_has(&output, "464 more bytes were not decoded");
    assert_has(&output, "1 transfer used 66001 bytes");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_transfers_or_findings() {
    let mut child = command("decode sn3218 -").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut peak_after = |rounds: usize| {
        for round in 0..rounds {
            write!(stdin, "i2c 54 w 01 {:02X}\ni2c 54 w 40 00\ni2c 54 nack\nnoise\n", round % 256).unwrap();
        }
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim().trim_end_matches(" kB").parse::<u64>().unwrap()
    };
    // The first batch is larger than a pipe holds, so the decoder is under way when it is measured.
    let (early, late) = (peak_after(4_000), peak_after(30_000));
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert!(late <= early + 256, "{early} kB grew to {late} kB");
}
