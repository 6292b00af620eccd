//! Saleae Logic 2's data table: `name,type,start_time,duration,"ack","address","read","data"`.

use super::{
    event::{Event, quoted},
    format::Format,
    i2c::{Assembler, Symbol},
    lines::Line,
    options::Options,
    row::{self, Base, Columns, LOOKAHEAD},
};

const NAMES: [&str; 7] = ["type", "address", "read", "data", "ack", "name", "starttime"];
const USUAL: [usize; 7] = [1, 5, 6, 7, 4, 0, 2];

struct Row {
    line: u64,
    time: Option<f64>,
    analyser: String,
    kind: String,
    /// The address or the data.
    byte: String,
    is_read: Option<bool>,
    ack: Option<bool>,
}

struct Table {
    columns: Columns<7>,
    /// The first rows, until the base is known.
    held: Vec<Row>,
    base: Option<Base>,
    /// The table has the rows of every analyser in the session; the first I2C one is read.
    analyser: Option<String>,
    has_skipped: bool,
    assembler: Assembler,
}

pub(super) fn detect(line: &Line, options: Options) -> Option<Box<dyn Format>> {
    let fits = |[kind, .., time]: &[String; 7]| {
        matches!(&**kind, "start" | "address" | "data" | "stop") && row::number(time).is_some()
    };
    // A capture in which nothing answers has no column for data.
    let columns = Columns::detect(line, NAMES, 3, USUAL, fits)?;
    let assembler = Assembler::new(options);
    Some(Box::new(Table {
        columns,
        held: Vec::new(),
        base: None,
        analyser: None,
        has_skipped: false,
        assembler,
    }))
}

fn flag(cell: &str) -> Option<bool> {
    match &*cell.to_ascii_lowercase() {
        "true" | "1" | "yes" => Some(true),
        "false" | "0" | "no" => Some(false),
        _ => None,
    }
}

impl Format for Table {
    fn line(&mut self, line: &Line, out: &mut Vec<Event>) -> Result<(), String> {
        if self.columns.is_header(line) {
            return Ok(());
        }
        let Some([kind, address, read, data, ack, analyser, time]) = self.columns.pick(line) else {
            out.push(line.unreadable("is not a row of the table"));
            return Ok(());
        };
        let kind = kind.to_ascii_lowercase();
        if matches!(&*kind, "start" | "address") {
            self.analyser.get_or_insert_with(|| analyser.clone());
        }
        // An ACK that the analyser missed leaves the cell empty, but other text there is damage.
        let is_sound = ack.is_empty() || flag(&ack).is_some();
        let byte = if kind == "address" { address } else { data };
        let (time, is_read, ack) = (row::number(&time), flag(&read), flag(&ack));
        let byte = if is_sound { byte } else { String::new() };
        self.held.push(Row { line: line.number, time, analyser, kind, byte, is_read, ack });
        if self.base.is_none() && self.analyser.is_none() && self.held.len() >= LOOKAHEAD {
            self.held.clear();
        }
        if self.base.is_some() || self.held.len() >= LOOKAHEAD { self.release(out) } else { Ok(()) }
    }

    fn finish(&mut self, out: &mut Vec<Event>) -> Result<(), String> {
        self.release(out)?;
        self.assembler.finish(out);
        Ok(())
    }
}

impl Table {
    fn release(&mut self, out: &mut Vec<Event>) -> Result<(), String> {
        let (rows, others): (Vec<_>, Vec<_>) =
            self.held.drain(..).partition(|row| self.analyser.as_ref() == Some(&row.analyser));
        if let Some((chosen, other)) = self.analyser.as_ref().zip(others.first())
            && !std::mem::replace(&mut self.has_skipped, true)
        {
            let (chosen, line) = (quoted(chosen), other.line);
            out.push(Event::Note(format!(
                "only analyser {chosen} is read; other rows, such as line {line}, are skipped"
            )));
        }
        let base = match self.base {
            Some(base) => base,
            None => {
                let base = Base::infer(rows.iter().map(|row| (row.line, &*row.byte)))?;
                let addresses = rows.iter().filter(|row| row.kind == "address");
                addresses
                    .filter_map(|row| base.byte(&row.byte))
                    .for_each(|byte| self.assembler.notice(byte, out));
                *self.base.insert(base)
            }
        };
        for row in rows {
            let symbol = match (&*row.kind, base.byte(&row.byte), row.is_read) {
                ("start", ..) => Symbol::Start,
                ("stop", ..) => Symbol::Stop,
                ("address", Some(value), Some(is_read)) => Symbol::Address { value, is_read },
                ("data", Some(byte), _) => Symbol::Data(byte),
                _ => {
                    let why = "the row is not a start, a stop, or a whole address or data byte".to_owned();
                    out.push(Event::Unreadable { line: row.line, why });
                    Symbol::Damage
                }
            };
            self.assembler.push(symbol, row.line, row.time, out);
            if row.ack == Some(false) && matches!(symbol, Symbol::Address { .. } | Symbol::Data(_)) {
                self.assembler.push(Symbol::Nack, row.line, row.time, out);
            }
        }
        Ok(())
    }
}
