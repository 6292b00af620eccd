//! `regloom write`. Every name and value is checked before the device is opened.

use super::{
    connect,
    names::{self, Named},
    session::Session,
};
use crate::{
    console::{Failure, say},
    rules, show,
    target::{self, Target, pick},
    transfer::hex,
};
use regloom_model::{
    self as model, Bits, Chip, Direction, Field, Kind, PlaneId, Register,
    diagnostic::{quoted_list, shorten},
    number::{self, NotANumber},
};
use regloom_sim::wire::map::{Element, Led};
use std::collections::BTreeMap;

/// Write a register, send a command, or set LEDs on a live chip
#[derive(clap::Args)]
#[command(group = connect::required(), after_help = "\
Fields that are not named keep their values if the register can be read, and otherwise take their
reset values. A latch that commits the register is written afterwards.

Examples:
  regloom write is32fl3740 configuration sync=leader running=true --dry-run
  regloom write snled2735 pwm CB2_CA5=200 --device /dev/i2c-1
  regloom write snled2735 enable true --device /dev/i2c-1      every LED
  regloom write snled2735 'current_tune[0]' 0x80 --sim         the whole register")]
pub struct Args {
    #[command(flatten)]
    target: target::Options,
    /// A register, an array, an element such as `name[2]`, a command, or an LED plane
    name: String,
    /// `FIELD=VALUE` or `LED=VALUE`; a bare value is for the whole register or every LED; a FIFO takes bytes
    #[arg(value_name = "VALUE", allow_negative_numbers = true)]
    values: Vec<String>,
    /// Only print the bytes; no device is touched
    #[arg(long, group = "chip_at")]
    dry_run: bool,
    #[command(flatten)]
    link: connect::Options,
}

pub fn run(args: &Args) -> Result<(), Failure> {
    let target = args.target.resolve()?;
    let chip = &target.chip;
    let open = || args.link.open(&target, args.dry_run);
    let read_only = || Err(Failure::new(format!("`{}` is read-only", args.name)));
    let done = match names::find(&target, &args.name)? {
        Named::Plane(plane, _) if !chip.planes[plane].field.access.writable() => return read_only(),
        Named::Plane(plane, frame) => {
            let values = led_values(&target, plane, frame, &args.values)?;
            set_leds(&mut open()?, plane, &values)?
        }
        Named::Group(_, repetitions) => {
            let members: Vec<_> = repetitions[0].iter().map(|member| &*member.name).collect();
            let (name, members) = (&args.name, quoted_list(&members));
            return Err(Failure::new(format!(
                "`{name}` is a group, which can only be read; its registers are {members}"
            )));
        }
        Named::Registers(elements) => match &chip.registers[elements[0].id] {
            register if !register.access.writable() => return read_only(),
            register if register.kind == Kind::Fifo => {
                let bytes = fifo_bytes(register, &args.values)?;
                let (mut session, mut done) = (open()?, Vec::new());
                for element in elements {
                    session.host.write_fifo(element.id, element.address, &bytes)?;
                    done.push(format!("wrote {}: {}", element.name, hex(&bytes)));
                }
                done
            }
            register => {
                let (mask, value) = field_values(chip, register, &args.values)?;
                set_registers(&mut open()?, &elements, &mask, &value)?
            }
        },
    };
    if args.dry_run { Ok(()) } else { done.iter().try_for_each(say) }
}

fn refusal(error: NotANumber) -> Failure {
    Failure::new(format!("{}; {}", error.message, error.help))
}

/// The bits that the user gives, and their values.
fn field_values(chip: &Chip, register: &Register, texts: &[String]) -> Result<(Bits, Bits), Failure> {
    let name = &register.name;
    let is_writable = |field: &&Field| field.access.writable() && !field.is_fixed();
    let fields: Vec<_> = register.fields.iter().filter(is_writable).collect();
    let usage = || {
        let names: Vec<_> = fields.iter().map(|field| &*field.name).collect();
        Failure::new(match names[..] {
            [] => format!("`{name}` takes no value"),
            _ => format!("`{name}` takes one number, or `FIELD=VALUE` for any of {}", quoted_list(&names)),
        })
    };
    let acts_by_itself = !register.commits.is_empty() || register.resets_chip == Some(Direction::Write);
    match texts {
        [] if acts_by_itself || fields.is_empty() => {
            return Ok((register.mask(|field| field.name == "value"), register.idle()));
        }
        [] => return Err(usage()),
        [text] if !text.contains('=') && !fields.is_empty() => {
            let value = match fields[..] {
                [field] if field.width == register.size * 8 => {
                    chip.parse_value(field, text).map_err(refusal)?
                }
                _ => whole_value(chip, register, number::unsigned(text).map_err(|_| usage())?)?,
            };
            return Ok((Bits::mask(0, register.size * 8), value));
        }
        _ => {}
    }
    let (mut mask, mut value) = (Bits::default(), Bits::default());
    for text in texts {
        let (field, text) = text.split_once('=').ok_or_else(usage)?;
        let field = &register.fields[names::field(register, field.trim())?];
        if !field.access.writable() {
            return Err(Failure::new(format!("`{name}.{}` is read-only", field.name)));
        }
        if !(&mask & &field.mask()).is_zero() {
            return Err(Failure::new(format!("the bits of `{}` are given twice", field.name)));
        }
        value = field.insert(&value, &chip.parse_value(field, text.trim()).map_err(refusal)?);
        mask = &mask | &field.mask();
    }
    Ok((mask, value))
}

fn whole_value(chip: &Chip, register: &Register, value: Bits) -> Result<Bits, Failure> {
    let width = register.size * 8;
    let forbidden = |field: &Field| rules::forbidden_value(chip, register, field, &field.extract(&value));
    let flaw = (value.width() > width).then(|| format!("{} has {width} bits", register.name));
    let flaw = flaw.or_else(|| rules::changed_reserved_bits(register, &value, &Bits::mask(0, width)));
    match flaw.or_else(|| register.fields.iter().find_map(forbidden)) {
        Some(flaw) => Err(Failure::new(format!("cannot write {}: {flaw}", value.hex(1)))),
        None => Ok(value),
    }
}

fn fifo_bytes(register: &Register, texts: &[String]) -> Result<Vec<u8>, Failure> {
    if texts.is_empty() {
        return Err(Failure::new(format!(
            "`{}` is a FIFO, and takes bytes such as `0x01 0x02`",
            register.name
        )));
    }
    let byte = |text: &String| {
        let number = number::integer(text).map_err(refusal)?;
        u8::try_from(number).map_err(|_| Failure::new(format!("`{}` is not a byte", shorten(text))))
    };
    texts.iter().map(byte).collect()
}

fn led_values(
    target: &Target,
    plane: PlaneId,
    frame: Option<usize>,
    texts: &[String],
) -> Result<Vec<(Led, u8)>, Failure> {
    let (chip, field) = (&target.chip, &target.chip.planes[plane].field);
    let leds = names::leds(target, target.mode, plane, frame);
    if texts.is_empty() {
        let first = leds.first().map_or("LED", |led| led.name(chip, target.mode));
        return Err(Failure::new(format!(
            "`{}` takes `{first}=VALUE` and the like, or one value for every LED",
            field.name
        )));
    }
    let mut values = BTreeMap::new();
    // A value for every LED is the background to the named ones, wherever it stands.
    let (named, bare): (Vec<_>, Vec<_>) = texts.iter().partition(|text| text.contains('='));
    if bare.len() > 1 {
        return Err(Failure::new(format!(
            "`{}` takes only one value for every LED; write the others as `LED=VALUE`",
            field.name
        )));
    }
    for text in bare.into_iter().chain(named) {
        let (name, text) =
            text.split_once('=').map_or((None, &**text), |(name, text)| (Some(name.trim()), text));
        let known = leds.iter().map(|led| led.name(chip, target.mode));
        let one = name
            .map(|name| pick("LED", name, &target.part.name, known))
            .transpose()?
            .map(|index| leds[index]);
        let value = chip.parse_value(field, text.trim()).map_err(refusal)?.to_wire(1, chip.byte_order)[0];
        let meant = leds.iter().filter(|led| one.is_none_or(|one| (one.row, one.col) == (led.row, led.col)));
        values.extend(meant.map(|led| (*led, value)));
    }
    Ok(values.into_iter().collect())
}

fn set_leds(session: &mut Session, plane: PlaneId, values: &[(Led, u8)]) -> Result<Vec<String>, Failure> {
    let (chip, mode) = (session.chip, session.mode);
    session.require_mode()?;
    session.adopt_neighbours(plane, &values.iter().map(|(led, _)| *led).collect::<Vec<_>>(), false)?;
    session.adopt_latches(model::Target::Plane(plane))?;
    values.iter().for_each(|(led, code)| session.host.stage_led(*led, *code));
    session.host.driver.flush()?;
    let text = |value: u8| chip.show_value(&chip.planes[plane].field, &u128::from(value).into());
    let lines = values.chunk_by(|a, b| a.0.frame == b.0.frame).map(|values| {
        let leds: Vec<_> = values.iter().map(|(led, value)| (led.name(chip, mode), text(*value))).collect();
        format!("wrote {}: {}", show::plane(chip, plane, values[0].0.frame), show::leds(&leds, false))
    });
    Ok(lines.collect())
}

fn set_registers(
    session: &mut Session,
    elements: &[Element],
    mask: &Bits,
    value: &Bits,
) -> Result<Vec<String>, Failure> {
    let register = &session.chip.registers[elements[0].id];
    if register.shutdown_only == Some(Direction::Write) {
        session.require_shutdown(&register.name, "written")?;
    }
    for committed in [elements[0].id].into_iter().chain(register.copies_to) {
        session.adopt_latches(model::Target::Register(committed))?;
    }
    // One flush sends an array in the fewest bytes, and any latch once.
    let is_staged = elements.len() > 1 && register.is_plain();
    let mut done = Vec::new();
    for element in elements {
        let value = session.present(element.id, element.address, mask)?.merged(mask, value);
        // This may read another register for a unit, which a write that resets or sleeps would spoil.
        if !session.wire.is_dry() {
            done.push(format!(
                "wrote {}",
                session.register_line(element.id, &element.name, &value, Direction::Write)?
            ));
        }
        if is_staged {
            session.host.stage(element.id, element.address, &value);
        } else if let (Some(answer), Kind::Command { response: Some(id) }) =
            (session.host.write(element.id, element.address, &value)?, register.kind)
        {
            done.push(session.register_line(id, "response", &answer, Direction::Read)?);
        }
    }
    if is_staged {
        session.host.driver.flush()?;
    }
    Ok(done)
}
