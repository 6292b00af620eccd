//! `regloom read`.

use super::{
    connect,
    names::{self, Named},
    note, say,
    session::Session,
    state::read_has_effect,
};
use crate::{
    console::Failure,
    map::{Element, Led, Place},
    show::{self, Value},
    target,
    transfer::hex,
};
use regloom_model::{Bits, Direction, Field, FieldRef, Kind, PlaneId, RegisterId};
use std::collections::{BTreeMap, BTreeSet};

/// Read registers or LED planes of a live chip
#[derive(clap::Args)]
#[command(group = connect::required(), after_help = "Examples:
  regloom read snled2735 id --device /dev/i2c-1
  regloom read snled2735 'current_tune[2]' pwm --device /dev/spidev0.0
  regloom read an32180a matrix --sim")]
pub struct Args {
    #[command(flatten)]
    target: target::Options,
    /// A register, an array, an element such as `name[2]`, or an LED plane
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
    /// How many bytes to take from a FIFO
    #[arg(long, value_name = "COUNT", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=4096))]
    bytes: u16,
    /// Show every LED of a plane
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    link: connect::Options,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let target = args.target.resolve()?;
    let chip = &target.chip;
    let mut wanted = Vec::new();
    for name in &args.names {
        let named = names::find(&target, name)?;
        let (access, limit) = match &named {
            Named::Registers(elements) => {
                let register = &chip.registers[elements[0].id];
                if matches!(register.kind, Kind::Command { .. }) {
                    return Err(Failure::new(format!(
                        "`{name}` is a command; `regloom write` sends it, and shows any response"
                    )));
                }
                (register.access, register.shutdown_only)
            }
            Named::Plane(plane, _) => (chip.planes[*plane].field.access, chip.planes[*plane].shutdown_only),
        };
        if !access.readable() {
            return Err(Failure::new(format!("`{name}` is write-only")));
        }
        wanted.push((name, named, limit));
    }

    let mut session = args.link.open(&target, false)?;
    for (name, named, limit) in wanted {
        if limit == Some(Direction::Read) {
            session.require_shutdown(name, "read")?;
        }
        match named {
            Named::Registers(elements) => {
                elements.iter().try_for_each(|element| read(&mut session, element, args.bytes.into()))?;
            }
            Named::Plane(plane, frame) => {
                session.require_mode()?;
                for (line, _) in session.plane_lines(plane, frame, args.verbose)? {
                    say(line)?;
                }
            }
        }
    }
    Ok(())
}

fn read(session: &mut Session, element: &Element, count: usize) -> Result<(), Failure> {
    let register = &session.chip.registers[element.id];
    if register.kind == Kind::Fifo {
        let mut bytes = vec![0; count];
        session.receive(Place { page: register.page, address: element.address }, &mut bytes)?;
        return say(format!("{}: {}", element.name, hex(&bytes)));
    }
    let value = session.get(element.id, element.address, &Bits::default())?;
    say(session.register_line(element.id, &element.name, &value, Direction::Read)?)?;
    if register.resets_chip == Some(Direction::Read) {
        note("that read has reset the chip");
    } else if read_has_effect(session.chip, register) {
        note(format!("that read has cleared bits of {}", element.name));
    }
    Ok(())
}

impl Session<'_> {
    /// Refuses an access that works only in shutdown if the chip runs.
    pub fn require_shutdown(&mut self, name: &str, access: &str) -> Result<(), Failure> {
        match self.is_running()? {
            Some(true) => {
                return Err(Failure::new(format!(
                    "`{name}` can be {access} only in shutdown, and the chip runs"
                )));
            }
            None => note(format!(
                "{name} can be {access} only in shutdown, and the chip cannot be asked whether it runs"
            )),
            Some(false) => {}
        }
        Ok(())
    }

    /// `name = 0x41: sync=leader running=true`, with the fields that count in this direction.
    pub fn register_line(
        &mut self,
        id: RegisterId,
        name: &str,
        value: &Bits,
        direction: Direction,
    ) -> Result<String, Failure> {
        let (chip, register) = (self.chip, &self.chip.registers[id]);
        let mut values = Vec::new();
        for field in register.fields.iter().filter(|field| show::counts(field, direction)) {
            let factor = match factor_of(field) {
                Some(at) if at.register == id => Some(chip.field(at).extract(value)),
                Some(at) => self.peek_field(at)?,
                None => None,
            };
            values.push(Value::new(chip, self.mode, field, &field.extract(value), &|_| factor.clone()));
        }
        let value =
            if register.size > 0 { format!(" = {}", value.hex(register.size)) } else { String::new() };
        Ok(format!("{name}{value}{}", show::fields(&values)))
    }

    /// Reads a plane, and gives a line for each frame with whether any LED differs from its reset value.
    pub fn plane_lines(
        &mut self,
        id: PlaneId,
        frame: Option<usize>,
        in_full: bool,
    ) -> Result<Vec<(String, bool)>, Failure> {
        let (chip, mode, plane) = (self.chip, self.mode, &self.chip.planes[id]);
        let leds = names::leds(self.target, mode, id, frame);
        let slots: BTreeSet<_> =
            leds.iter().flat_map(|led| led.cells(chip, mode)).map(|cell| (cell.into(), 0)).collect();
        let (mut bytes, slots) = (vec![0; slots.len()], Vec::from_iter(slots));
        self.read(&slots, &mut bytes)?;
        let bytes: BTreeMap<Place, u8> = slots.iter().map(|slot| slot.0).zip(bytes).collect();
        let factor = factor_of(&plane.field).map_or(Ok(None), |at| self.peek_field(at))?;

        let cells = |led: &Led| {
            let cells = led.cells(chip, mode).into_iter();
            cells.map(|cell| (bytes[&cell.into()] & led.mask(chip, cell.bit)) >> cell.bit).collect::<Vec<_>>()
        };
        let text = |led: &Led| {
            let value = |cell: u8| {
                Value::new(chip, mode, &plane.field, &u128::from(cell).into(), &|_| factor.clone())
            };
            show::cells(&cells(led).into_iter().map(value).collect::<Vec<_>>())
        };
        let lines = leds.chunk_by(|a, b| a.frame == b.frame).map(|leds| {
            let values: Vec<_> = leds.iter().map(|led| (led.name(chip, mode), text(led))).collect();
            let differs =
                plane.reset.is_some_and(|reset| leds.iter().flat_map(cells).any(|cell| cell != reset));
            (format!("{}: {}", show::plane(chip, id, leds[0].frame), show::leds(&values, in_full)), differs)
        });
        Ok(lines.collect())
    }
}

fn factor_of(field: &Field) -> Option<FieldRef> {
    field.unit.as_ref()?.times
}
