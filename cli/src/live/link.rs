//! The way to a chip: an embedded-hal bus, the simulator without one, or a printout of the traffic.

use crate::{
    console::{self, Failure},
    transfer::hex,
};
use embedded_hal::{
    delay::DelayNs,
    i2c::I2c,
    spi::{Operation, SpiDevice},
};
use regloom::dynamic::{self, Kind, Request};
use regloom_sim::{BusError, Sim};
use std::{cell::RefCell, collections::VecDeque, rc::Rc};

pub trait Link {
    /// One transfer: the request as one buffer, then `received` unless it is empty.
    fn transfer(&mut self, request: &Request, received: &mut [u8]) -> Result<(), Failure>;

    fn wait(&mut self, micros: u32);
}

/// Turns a bus's error into words that say what to check.
pub type Explain<E> = Box<dyn Fn(E) -> Failure>;

pub struct OverI2c<B: I2c, D> {
    pub bus: B,
    pub address: u8,
    pub delay: D,
    pub explain: Explain<B::Error>,
}

pub struct OverSpi<B: SpiDevice, D> {
    pub bus: B,
    pub delay: D,
    pub explain: Explain<B::Error>,
}

/// The simulator as the transport of a description without buses.
pub struct Direct {
    pub sim: Sim,
    pub explain: Explain<BusError>,
}

impl<B: I2c, D: DelayNs> Link for OverI2c<B, D> {
    fn transfer(&mut self, request: &Request, received: &mut [u8]) -> Result<(), Failure> {
        match received {
            [] => self.bus.write(self.address, request.bytes),
            _ => self.bus.write_read(self.address, request.bytes, received),
        }
        .map_err(&self.explain)
    }

    fn wait(&mut self, micros: u32) {
        self.delay.delay_us(micros);
    }
}

impl<B: SpiDevice, D: DelayNs> Link for OverSpi<B, D> {
    fn transfer(&mut self, request: &Request, received: &mut [u8]) -> Result<(), Failure> {
        match received {
            [] => self.bus.write(request.bytes),
            _ => self.bus.transaction(&mut [Operation::Write(request.bytes), Operation::Read(received)]),
        }
        .map_err(&self.explain)
    }

    fn wait(&mut self, micros: u32) {
        self.delay.delay_us(micros);
    }
}

impl Link for Direct {
    fn transfer(&mut self, request: &Request, received: &mut [u8]) -> Result<(), Failure> {
        match received {
            _ if request.is_command => self.sim.command(request.address, request.bytes, received),
            [] => self.sim.write_at(request.address, request.bytes),
            _ => self.sim.read_at(request.address, received),
        }
        .map_err(&self.explain)
    }

    fn wait(&mut self, micros: u32) {
        self.sim.delay().delay_us(micros);
    }
}

/// How transfers get to the chip.
#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    /// With the chip's address.
    I2c(u8),
    Spi,
    /// The description has no buses.
    Transport,
}

/// The bus and the delay of a driver. A clone is another handle on the same link.
///
/// It can print the traffic in the form of the simulator's log, which `regloom decode` reads.
#[derive(Clone)]
pub struct Wire {
    route: Route,
    is_traced: bool,
    shared: Rc<RefCell<Shared>>,
}

struct Shared {
    /// Without one this is a dry run.
    link: Option<Box<dyn Link>>,
    /// What the next reads of a dry run give.
    assumed: VecDeque<u8>,
    /// All that has been read.
    received: Vec<u8>,
}

impl Wire {
    pub fn new(route: Route, link: Option<Box<dyn Link>>, is_traced: bool) -> Self {
        let shared = Shared { link, assumed: VecDeque::new(), received: Vec::new() };
        Self { route, is_traced, shared: Rc::new(RefCell::new(shared)) }
    }

    /// Whether transfers are only printed.
    pub fn is_dry(&self) -> bool {
        self.shared.borrow().link.is_none()
    }

    /// Says what a dry run takes the chip to answer, after what was assumed before.
    pub fn assume(&self, bytes: &[u8]) {
        if self.is_dry() {
            self.shared.borrow_mut().assumed.extend(bytes);
        }
    }

    /// The last `count` bytes that were read.
    pub fn last_received(&self, count: usize) -> Vec<u8> {
        let received = &self.shared.borrow().received;
        received[received.len().saturating_sub(count)..].to_vec()
    }

    fn print(&self, line: String) -> Result<(), Failure> {
        if self.is_dry() {
            return console::say(line);
        }
        if self.is_traced {
            console::note(line);
        }
        Ok(())
    }

    fn line(&self, request: &Request, received: &[u8], has_failed: bool) -> String {
        let (bus, failure) = match self.route {
            Route::I2c(address) => (format!("i2c {address:02X}"), "nack"),
            Route::Spi => ("spi".to_owned(), "error"),
            Route::Transport => (format!("# at {:02X}", request.address), "error"),
        };
        if has_failed {
            // A bus does not tell how much of a failed transfer arrived.
            return format!("{bus} {failure} # {}", hex(request.bytes));
        }
        let part = |mark, bytes: &[u8]| {
            if bytes.is_empty() { String::new() } else { format!(" {mark} {}", hex(bytes)) }
        };
        let remark = if self.is_dry() && !received.is_empty() { " # assumed" } else { "" };
        format!("{bus}{}{}{remark}", part("w", request.bytes), part("r", received))
    }
}

impl dynamic::Link for Wire {
    type Error = Failure;

    fn kind(&self) -> Kind {
        match self.route {
            Route::I2c(_) => Kind::I2c,
            Route::Spi => Kind::Spi,
            Route::Transport => Kind::Custom,
        }
    }

    fn transfer(&mut self, request: Request<'_>, reply: &mut [u8]) -> Result<(), Failure> {
        let outcome = self.shared.borrow_mut().transfer(&request, reply);
        self.print(self.line(&request, reply, outcome.is_err()))?;
        outcome
    }
}

impl Shared {
    fn transfer(&mut self, request: &Request, reply: &mut [u8]) -> Result<(), Failure> {
        match &mut self.link {
            Some(link) => link.transfer(request, reply)?,
            None => reply.fill_with(|| self.assumed.pop_front().unwrap_or(0)),
        }
        self.received.extend(&*reply);
        Ok(())
    }
}

impl DelayNs for Wire {
    fn delay_ns(&mut self, nanos: u32) {
        self.delay_us(nanos.div_ceil(1000));
    }

    fn delay_us(&mut self, micros: u32) {
        // A delay cannot fail. If the output has, the next transfer says so.
        let _ = self.print(format!("wait {micros}us"));
        if let Some(link) = &mut self.shared.borrow_mut().link {
            link.wait(micros);
        }
    }
}

impl From<regloom::Error<Failure>> for Failure {
    fn from(error: regloom::Error<Failure>) -> Self {
        match error {
            regloom::Error::Bus(failure) => failure,
            refusal => Self::new(refusal.to_string()),
        }
    }
}
