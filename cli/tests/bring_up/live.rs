//! `read`, `write` and `dump`, on the simulator and as dry runs.

use crate::*;

/// The transfers of a command on the simulator, without the device, and its output.
#[track_caller]
fn traced(args: &str) -> (String, Output) {
    let output = regloom(&format!("{args} --sim --trace"));
    assert_eq!(output.code, 0, "{}", output.stderr);
    let transfers = output.stderr.lines().filter(|line| !line.starts_with("note:"));
    let transfers: Vec<_> = transfers.map(|line| &line[line.find("w ").unwrap_or(0)..]).collect();
    (transfers.join("; "), output)
}

#[track_caller]
fn sends(args: &str, expected: &str) -> Output {
    let (transfers, output) = traced(args);
    assert_eq!(transfers, expected);
    output
}

#[test]
fn read_selects_the_page_and_decodes() {
    let output = sends("read snled2735 id thermal", "w FD 03; w 11 r 8A; w 12 r 00");
    assert_eq!(output.stdout, "id = 0x8A: value=138\nthermal = 0x00: hot=false\n");
    assert_has(
        &output.stderr,
        "assuming part SNLED2735 (--part); I2C (--bus); address 0x74, gnd (--address)",
    );
    let output = sends("read snled2735 current_tune[2] --bus spi", "w A3 00 r 00; w A4 02 r CC");
    assert_eq!(output.stdout, "current_tune[2] = 0xCC: step=204 (32028 uA)\n");
    assert_has(&sends("read an32180a THOLD --address sda", "w 0C r 00").stderr, "i2c 53 w");
    assert_has(&sends("read is32fl3740 interrupt_status", "w F1 r 00").stderr, "that read has cleared");
}

#[test]
fn a_write_only_register_takes_reset_values_and_says_so() {
    let output =
        regloom("write is32fl3740 configuration sync=leader running=true --dry-run --device /no/such/i2c-1");
    assert_eq!((output.code, output.stdout), (0, log("i2c 50", "w FE C5; w FD 03; w 00 41")));
    assert_has(
        &output.stderr,
        "configuration is write-only, so the other fields take their reset values: detect, breath",
    );
}

#[test]
fn a_readable_register_keeps_its_other_fields() {
    let output = sends("write an32180a matrix running=true", "w 05 r 1E; w 05 1F");
    assert_eq!(output.stdout, "wrote matrix = 0x1F: max_current=ma60 (60000 uA) running=true\n");
    sends("write an32180a matrix running=true max_current=ma30", "w 05 17");
    sends("write an32180a matrix 0x17", "w 05 17");
    let output = regloom("write an32180a matrix running=true --dry-run");
    assert_eq!(output.stdout, log("i2c 50", "w 05 r 1E # assumed; w 05 1F"));
    assert_has(&output.stderr, "a dry run cannot read matrix");
}

#[test]
fn a_latch_follows_what_it_commits() {
    sends("write sn3218 pwm OUT7=200 OUT8=1", "w 07 C8 01; w 16 00");
    sends("write sn3218 update", "w 16 00");
    sends("write is32fl3740 breath_loop[1] count=0x123 end=on", "w FE C5; w FD 03; w 08 41 23; w 0E 00");
}

#[test]
fn leds_are_written_by_name() {
    sends("write snled2735 pwm CB2_CA5=200", "w FD 01; w 14 C8");
    sends("write snled2735 enable cb2_ca5=on --bus spi", "w A3 00 r 00; w A0 02 r 00; w 20 02 10");
    sends("write snled2735 enable true --part snled2734", "w FD 00; w 00 FF 7F FF 7F FF 7F");
    sends("write an32180a slope A2=x2", "w 21 r 00; w 21 02");
    sends(
        "write is32fl3740 pwm SW2_CS2=9",
        "w FE C5; w FD 01; w 42 09 09; w 52 09 09; w 62 09 09; w 72 09 09",
    );
    sends("write sled1735 pwm C9_A=9 --mode type3", "w FD 0B; w 01 r 10; w FD 01; w 20 09");
    let output = sends("write sn3218 enable OUT8=true", "w 14 02; w 16 00");
    assert_has(&output.stderr, "take their reset values: OUT7, OUT9, OUT10, OUT11, OUT12");
}

#[test]
fn a_note_names_the_other_plane_in_a_byte() {
    let output = regloom("write an32180a current A1=3 --dry-run");
    assert_has(&output.stderr, "take their reset values: slope of A1\n");
}

#[test]
fn a_group_is_read_in_one_transfer() {
    let (transfers, output) = traced("read lis3dh acceleration");
    assert!(transfers.starts_with("w A8 r A0 A5 A0 A5 A0 A5;"), "{transfers}");
    let names: Vec<_> = output.stdout.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(names, ["x", "y", "z"]);
    assert_fails(&regloom("write lis3dh acceleration 1 --sim"), "its registers are `x`, `y`, `z`");
}

#[test]
fn no_read_is_longer_than_the_adapter_takes() {
    let transfers = traced("read lis3dh acceleration --max-transfer 4").0;
    assert!(transfers.starts_with("w A8 r A0 A5; w AA r A0 A5; w AC r A0 A5;"), "{transfers}");
    sends("read chips/sensor.yaml limit --max-transfer 1", "w 10 r 34; w 11 r 12");
}

#[test]
fn a_description_without_buses_runs_on_the_simulator_alone() {
    for (args, traffic) in [
        ("read chips/busless.yaml level", "# at 10 r 01 02\n"),
        ("write chips/busless.yaml level 0xABCD", "# at 10 w AB CD\n"),
        ("write chips/busless.yaml start", "# at 20\n"),
        ("run chips/busless.yaml init", "# at 10 w 01 02\n"),
        ("dump chips/busless.yaml", "# at 10 r 01 02\n"),
    ] {
        let output = regloom(&format!("{args} --sim --trace"));
        assert_eq!((output.code, &*output.stderr), (0, traffic));
        assert_fails(&regloom(&format!("{args} --device /no/such/i2c-1")), "has no `buses`");
    }
    assert_fails(&regloom("decode chips/busless.yaml -"), "has no `buses`");
}

#[test]
fn flags_dummy_bytes_fifos_and_commands_are_framed() {
    sends("write chips/sensor.yaml limit 0xABCD", "w 90 CD AB");
    assert_has(&sends("read chips/sensor.yaml limit --bus spi", "w D0 00 r 34 12").stdout, "limit = 0x1234");
    sends("write chips/sensor.yaml queue 1 2 0xFF --bus spi", "w 20 01 02 FF");
    sends("write chips/sensor.yaml calibrate", "w 30");
    let (transfers, output) = traced("write chips/sensor.yaml convert channel=2 --bus spi");
    assert_has(&transfers, "w 31 02 r ");
    assert_has(&output.stdout, "response = 0x");
    sends("write chips/panel.yaml pwm[1] 5 L2=6", "w 00 FD 01; w 00 00 05; w 00 01 06; w 00 02 05");
    sends("write chips/panel.yaml trim 9", "w 01 02 09; w 01 03 09");
}

#[test]
fn everything_is_checked_before_the_device_is_opened() {
    for (args, message) in [
        ("write is32fl3740 configuraton running=true", "did you mean `configuration`?"),
        ("write is32fl3740 configuration running=true sink=leader", "did you mean `sync`?"),
        ("write is32fl3740 configuration running=true sync=leeder", "did you mean `leader`?"),
        ("write is32fl3740 configuration running=true running=false", "given twice"),
        ("write is32fl3740 configuration", "takes one number, or `FIELD=VALUE`"),
        ("write is32fl3740 global_current step=256", "it takes 0 to 255"),
        ("write is32fl3740 breath_rise[3] 0", "the elements are `breath_rise[0]` to `breath_rise[2]`"),
        ("write an32180a matrix 0x07", "bits 0xF0 of matrix are reserved, and must stay 0x10"),
        ("write an32180a matrix 0x117", "matrix has 8 bits"),
        ("write an32180a options 3", "3 is not a value of options.clock_pin"),
        ("write snled2735 id 0", "`id` is read-only"),
        ("write snled2735 open true", "`open` is read-only"),
        ("write snled2735 pwm CB1_CA13=1 --part snled27352", "SNLED27352 has no LED `CB1_CA13`"),
        ("write snled2735 pwm 1 --bus spi", "i2c-1 is an I2C device, but the options ask for SPI"),
        ("read sn3218 shutdown", "`shutdown` is write-only"),
        ("read chips/sensor.yaml calibrate", "is a command"),
        ("dump sn3218", "SN3218 cannot be read"),
        ("run sn3218 sleep", "it has `init`, `shutdown`, `wake`, `reset`"),
    ] {
        assert_fails(&regloom(&format!("{args} --device /no/such/i2c-1")), message);
    }
    assert_eq!(regloom("read snled2735 id").code, 2);
    assert_eq!(regloom("read snled2735 id --sim --device /no/such/i2c-1").code, 2);
}

#[test]
fn dump_never_makes_a_read_with_a_side_effect() {
    let (transfers, output) = traced("dump is32fl3740");
    assert!(!transfers.contains("w F1") && !transfers.contains("w 11"), "{transfers}");
    assert_has(&output.stdout, "Skipped, a read has a side effect: interrupt_status, reset.\n");
    let output = sends("dump chips/sensor.yaml", "w 00 r 00; w 88 r 00 00; w 90 r 34 12");
    assert_has(&output.stdout, "side effect: events, events_again, queue.");
}

#[test]
fn dump_marks_what_differs_from_reset() {
    let output = traced("dump sled1735 --mode type3").1.stdout;
    let marked: Vec<_> = output.lines().filter(|line| line.starts_with('*')).collect();
    assert_eq!(marked, ["* picture_display = 0x10: matrix_type=type3 [reset: 0x00]"]);
    assert_has(&output, "  current_control = 0x31: enabled=false step=49 (32500 uA)\n");
    assert_has(&output, "  pwm: 256 LEDs from C1_A to C16_P, all 0\n");
}

/// The simulator starts from reset, so a state that a test needs is given as the reset value.
fn with_description(file: &str, from: &str, to: &str, args: &str) -> Output {
    let text = std::fs::read_to_string(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert_has(&text, from);
    let mut description = tempfile::Builder::new().suffix(".yaml").tempfile().unwrap();
    description.write_all(text.replacen(from, to, 1).as_bytes()).unwrap();
    let (tool, rest) = args.split_once(' ').unwrap();
    let output = command(tool).arg(description.path()).args(rest.split(' ')).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output { code: output.status.code().unwrap(), stdout, stderr }
}

#[test]
fn a_running_chip_is_not_asked_for_what_needs_shutdown() {
    let running = |args| with_description("../chips/snled2735.yaml", "reset: 0x00", "reset: 0x01", args);
    assert_has(
        &running("dump --sim").stdout,
        "Skipped, readable only in shutdown: current_tune, enable, open, short, pwm.",
    );
    assert_fails(&running("read pwm --sim"), "`pwm` can be read only in shutdown, and the chip runs");
    assert_fails(
        &running("write enable CB1_CA1=true --sim"),
        "CB1_CA2, CB1_CA3, CB1_CA4, CB1_CA5 and 3 more would lose",
    );
    let output = with_description(
        "tests/bring_up/chips/panel.yaml",
        "reset: 0x00",
        "reset: 0x01",
        "write clock 1 --sim",
    );
    assert_fails(&output, "`clock` can be written only in shutdown");
}

#[test]
fn a_flag_that_is_read_as_set_is_not_written_back() {
    let args = "write status enabled=true --sim --trace";
    let output = with_description("tests/bring_up/chips/sensor.yaml", "reset: 0x00", "reset: 0x12", args);
    assert_has(&output.stderr, &log("i2c 1E", "w 00 r 12; w 00 11"));
}
