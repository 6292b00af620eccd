//! Turns the text that an analyser or the simulator wrote into transfers, in bounded memory.

mod event;
mod format;
mod i2c;
mod lines;
mod log;
mod options;
mod row;
mod saleae_export;
mod saleae_table;
mod sigrok_i2c;
mod sigrok_line;
mod sigrok_spi;

pub use event::Event;
pub use options::Options;

use crate::console::Failure;
use event::quoted;
use format::Format;
use lines::Lines;
use std::io::Read;

/// How far into a file the first line of a known form can be.
const PREAMBLE: usize = 200;

/// Gives each event of the capture called `name` to `handle`.
pub fn read(
    name: &str,
    input: impl Read,
    options: Options,
    mut handle: impl FnMut(Event) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let fail = |why: String| Failure::new(format!("cannot read {name}: {why}"));
    let mut lines = Lines::new(input).map_err(|error| fail(error.to_string()))?;
    let mut events = Vec::new();
    let mut format = detect(&mut lines, options, &mut events).map_err(fail)?;
    loop {
        let line = lines.next().map_err(|error| fail(error.to_string()))?;
        let result = match &line {
            Some(line) => format.line(line, &mut events),
            None => format.finish(&mut events),
        };
        events.drain(..).try_for_each(&mut handle)?;
        result.map_err(fail)?;
        if line.is_none() {
            return Ok(());
        }
    }
}

/// Finds the first line of a known form, and leaves it to be read again.
fn detect(
    lines: &mut Lines<impl Read>,
    options: Options,
    events: &mut Vec<Event>,
) -> Result<Box<dyn Format>, String> {
    let mut first = None;
    while let Some(line) =
        lines.next().map_err(|error| error.to_string())?.filter(|_| events.len() < PREAMBLE)
    {
        let format = (log::detect(&line))
            .or_else(|| sigrok_i2c::detect(&line, options))
            .or_else(|| sigrok_spi::detect(&line, options))
            .or_else(|| saleae_table::detect(&line, options))
            .or_else(|| saleae_export::detect(&line, options));
        if let Some(format) = format {
            lines.put_back(line);
            return Ok(format);
        }
        if ["Packet ID", "start_time"].iter().any(|column| line.text.contains(column)) {
            return Err(format!(
                "line {}, {}, is the header of a Saleae export, but lacks a column that I2C needs: the address, the \
                 data, the direction or the ACK",
                line.number,
                quoted(&line.text)
            ));
        }
        events.push(line.unreadable("is not bus traffic"));
        first.get_or_insert(line);
    }
    Err(match first {
        None => "it is empty".to_owned(),
        Some(line) if line.text.contains(|c: char| c.is_control() && c != '\t') => {
            "it is not text; decode the waveform in the analyser's program, and export the result".to_owned()
        }
        Some(line) => format!(
            "line {}, {}, starts no known form of capture; `regloom decode --help` lists them",
            line.number,
            quoted(&line.text)
        ),
    })
}
