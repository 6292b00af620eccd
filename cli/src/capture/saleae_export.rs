//! The export of Saleae's I2C analyser: `Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK`.
//!
//! It has a row for each data byte, and none for a start or a stop. Logic 1 numbers the transfers.
//! Logic 2 numbers them all 0, so there only the time between two bytes shows where one ends.

use super::{
    event::Event,
    format::Format,
    i2c::{Assembler, Symbol},
    lines::Line,
    options::Options,
    row::{self, Base, Columns, LOOKAHEAD},
};

const NAMES: [&str; 6] = ["address", "data", "readwrite", "ack", "time", "packet"];
const USUAL: [usize; 6] = [2, 3, 4, 5, 0, 1];

/// Between transfers come a stop, a start and an address byte, which more than doubles the time
/// from one data byte to the next. The margin is for a controller that idles between bytes.
const GAP_IN_BYTES: f64 = 1.7;

struct Row {
    line: u64,
    time: Option<f64>,
    packet: Option<f64>,
    address: String,
    /// Empty if the address was not acknowledged.
    data: String,
    /// `None` in a damaged row, like `is_nack`.
    is_read: Option<bool>,
    is_nack: Option<bool>,
}

struct Export {
    columns: Columns<6>,
    /// The first rows, until the base and the gap are known.
    held: Vec<Row>,
    base: Option<Base>,
    /// Seconds between bytes beyond which a transfer has ended; `None` if packets are numbered.
    gap: Option<f64>,
    previous: Option<Row>,
    /// The previous row could not be read, so it does not tell where the next one belongs.
    is_lost: bool,
    assembler: Assembler,
}

pub(super) fn detect(line: &Line, options: Options) -> Option<Box<dyn Format>> {
    let fits = |[_, _, direction, ack, ..]: &[String; 6]| is_read(direction).and(is_nack(ack)).is_some();
    Some(Box::new(Export {
        columns: Columns::detect(line, NAMES, 4, USUAL, fits)?,
        held: Vec::new(),
        base: None,
        gap: options.gap.map(|gap| f64::from(gap) / 1e6),
        previous: None,
        is_lost: false,
        assembler: Assembler::new(options),
    }))
}

fn is_read(cell: &str) -> Option<bool> {
    ["write", "read"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|index| index == 1)
}

fn is_nack(cell: &str) -> Option<bool> {
    match &*cell.to_ascii_lowercase() {
        "ack" | "missing ack/nak" => Some(false),
        "nak" | "nack" => Some(true),
        _ => None,
    }
}

impl Row {
    /// Whether only the time could part the next row from this one.
    fn may_run_into(&self, next: &Self) -> bool {
        (&self.packet, &self.address, self.is_read) == (&next.packet, &next.address, next.is_read)
            && !next.data.is_empty()
            && !self.data.is_empty()
            && (self.is_read, self.is_nack) != (Some(true), Some(true))
    }

    fn time_until(&self, next: &Self) -> Option<f64> {
        Some(next.time? - self.time?)
    }
}

impl Format for Export {
    fn line(&mut self, line: &Line, out: &mut Vec<Event>) -> Result<(), String> {
        if self.columns.is_header(line) {
            return Ok(());
        }
        let row = self.columns.pick(line).map(|[address, data, direction, ack, time, packet]| Row {
            line: line.number,
            time: row::number(&time),
            packet: row::number(&packet),
            address,
            data,
            is_read: is_read(&direction),
            is_nack: is_nack(&ack),
        });
        let Some(row) = row.filter(|row| row.time.is_some() || row.is_read.or(row.is_nack).is_some()) else {
            out.push(line.unreadable("is not a row of the table"));
            return Ok(());
        };
        self.held.push(row);
        if self.base.is_some() || self.held.len() >= LOOKAHEAD { self.release(out) } else { Ok(()) }
    }

    fn finish(&mut self, out: &mut Vec<Event>) -> Result<(), String> {
        self.release(out)?;
        self.assembler.finish(out);
        Ok(())
    }
}

impl Export {
    fn release(&mut self, out: &mut Vec<Event>) -> Result<(), String> {
        let base = match self.base {
            Some(base) => base,
            None => self.study(out)?,
        };
        for row in std::mem::take(&mut self.held) {
            let symbols = self.symbols(&row, base);
            self.is_lost = symbols.is_none();
            for symbol in symbols.unwrap_or_else(|| {
                let why = "the row lacks its time, address, data, direction or ACK".to_owned();
                out.push(Event::Unreadable { line: row.line, why });
                vec![Symbol::Damage]
            }) {
                self.assembler.push(symbol, row.line, row.time, out);
            }
            self.previous = Some(row);
        }
        Ok(())
    }

    fn symbols(&self, row: &Row, base: Base) -> Option<Vec<Symbol>> {
        let address = Symbol::Address { value: base.byte(&row.address)?, is_read: row.is_read? };
        let data = if row.data.is_empty() { None } else { Some(Symbol::Data(base.byte(&row.data)?)) };
        let nack = row.is_nack?.then_some(Symbol::Nack);
        self.gap.map_or(Some(0.0), |_| row.time)?;
        let starts = match &self.previous {
            // A file that has lost its header may also have lost the start of its first transfer.
            None => self.columns.has_header(),
            Some(previous) => {
                let is_late =
                    previous.time_until(row).zip(self.gap).is_some_and(|(time, gap)| time.abs() > gap);
                let is_renumbered = previous.packet.zip(row.packet).is_some_and(|(old, new)| old != new);
                is_late || is_renumbered || !self.is_lost && !previous.may_run_into(row)
            }
        };
        Some(starts.then_some(address).into_iter().chain(data).chain(nack).collect())
    }

    /// Learns the base, the width of addresses and the way to part transfers from the first rows.
    fn study(&mut self, out: &mut Vec<Event>) -> Result<Base, String> {
        let rows: Vec<_> = self.held.iter().filter(|row| row.is_read.and(row.is_nack).is_some()).collect();
        let base =
            Base::infer(rows.iter().flat_map(|row| [(row.line, &*row.address), (row.line, &*row.data)]))?;
        rows.iter()
            .filter_map(|row| base.byte(&row.address))
            .for_each(|byte| self.assembler.notice(byte, out));

        let is_numbered = rows.iter().any(|row| row.packet.is_some_and(|id| id > 0.0));
        let pairs = rows.windows(2).filter(|pair| pair[0].may_run_into(pair[1]));
        let times = pairs.clone().filter_map(|pair| Some((pair[0].time_until(pair[1])?, pair[1].line)));
        match times.min_by(|a, b| a.0.total_cmp(&b.0)) {
            _ if is_numbered => self.gap = None,
            Some((byte, _)) if byte > 0.0 => {
                let gap = *self.gap.get_or_insert(byte * GAP_IN_BYTES) * 1e6;
                out.push(Event::Note(format!(
                    "the export does not number its transfers, so their ends are inferred from gaps of over \
                     {gap:.0} us (--gap); the data table's export has the true ends"
                )));
            }
            shortest => {
                if let Some(line) = shortest.map(|(_, line)| line).or(pairs.map(|pair| pair[1].line).next()) {
                    return Err(format!(
                        "it does not number its transfers, and the time in line {line} does not show whether one \
                         starts there; export it again with times in seconds, or export the data table"
                    ));
                }
            }
        }
        Ok(*self.base.insert(base))
    }
}
