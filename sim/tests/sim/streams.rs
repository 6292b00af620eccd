//! FIFOs and commands.

use crate::{assert_violation, chip, custom, fetch, send};
use embedded_hal::{
    i2c::I2c as _,
    spi::{Operation, SpiDevice},
};
use regloom_sim::Sim;

const STREAMS: &str = "byte_order: big
registers:
  level: { address: 0x0F, reset: 0 }
  queue: { address: 0x10, fifo: true }
  status: { address: 0x20, access: ro, reset: 0x42 }
commands:
  start: { address: 0x20 }
  seek: { address: 0x21, width: 16, fields: { to: { bits: 11:0 } } }
  echo: { address: 0x22, width: 8, response: { width: 16 } }
  serial: { address: 0x23, response: { width: 8 } }
  restart: { address: 0x24, resets_chip: true }";

fn commands(sim: &Sim) -> Vec<String> {
    sim.commands().iter().map(|command| format!("{} {:?}", command.name, command.data)).collect()
}

#[test]
fn a_burst_stays_on_a_fifo() {
    let sim = chip("true", STREAMS);
    send(&sim, 0x30, &[&[0x0F, 1, 2, 3]]);
    assert_eq!((sim.take_fifo("queue"), sim.take_fifo("queue")), (Ok(vec![2, 3]), Ok(vec![])));
    sim.push_fifo("queue", &[7, 8]).unwrap();
    assert_eq!(fetch(&sim, 0x30, &[0x10]), Ok([7, 8, 0]));
}

#[test]
fn commands_are_received_whole_and_checked() {
    let sim = chip("true", STREAMS);
    assert_eq!(fetch(&sim, 0x30, &[0x20]), Ok([0x42]));
    send(&sim, 0x30, &[&[0x20], &[0x21, 0x01], &[0x21, 0x01, 0x02], &[0x0F, 1], &[0x24]]);
    assert_violation(sim.i2c().write(0x30, &[0x21, 0x10, 0x00]), "`seek`");
    assert_violation(sim.i2c().write(0x30, &[0x20, 0x00]), "`start` takes 0 bytes");
    assert_eq!(commands(&sim), ["start []", "seek [1, 2]", "restart []"]);
    assert_eq!(sim.register("level"), Ok(0));
}

#[test]
fn a_response_follows_its_command_on_i2c() {
    let sim = chip("true", STREAMS);
    sim.set_response("echo", &[5, 6]).unwrap();
    sim.set_response("serial", &[9]).unwrap();
    assert_eq!((fetch(&sim, 0x30, &[0x22, 1]), fetch(&sim, 0x30, &[0x23])), (Ok([5, 6]), Ok([9])));
    assert_violation(fetch::<2>(&sim, 0x30, &[0x22]), "which was not sent");
    assert_violation(fetch::<3>(&sim, 0x30, &[0x22, 1]), "has 2 bytes, not 3");
    assert_violation(fetch::<1>(&sim, 0x30, &[0x21, 0, 0]), "has no response");
    assert!(sim.set_response("echo", &[5]).is_err() && sim.set_response("start", &[]).is_err());
}

#[test]
fn a_response_follows_its_command_on_spi() {
    let sim = custom(&format!("buses: {{ spi: {{ read_bit: 7 }} }}\n{STREAMS}"));
    sim.set_response("echo", &[5, 6]).unwrap();
    let (mut half, mut full) = ([0; 2], [0x22, 2, 0, 0]);
    sim.spi().transaction(&mut [Operation::Write(&[0x22, 1]), Operation::Read(&mut half)]).unwrap();
    sim.spi().transfer_in_place(&mut full).unwrap();
    assert_eq!((half, full), ([5, 6], [0, 0, 5, 6]));
    assert_eq!(commands(&sim), ["echo [1]", "echo [2]"]);
}

#[test]
fn commands_work_without_a_bus() {
    let sim = custom(STREAMS);
    sim.set_response("echo", &[5, 6]).unwrap();
    let mut response = [0; 2];
    sim.command(0x20, &[], &mut []).unwrap();
    sim.command(0x22, &[1], &mut response).unwrap();
    assert_eq!((response, commands(&sim)), ([5, 6], vec!["start []".into(), "echo [1]".into()]));
    assert_violation(sim.command(0x0F, &[1], &mut []), "no command at 0x0F");
}
