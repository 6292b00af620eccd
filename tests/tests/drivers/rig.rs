//! Each chip on each of its buses, behind one interface.

use crate::{gauge, switch};
use embassy_futures::poll_once;
use regloom::{NoSuchLed, Ranged, prelude::*};
use regloom_sim::{BusError, Sim};
use std::task::Poll;

/// Something that a program does on the bus.
#[derive(Clone, Copy, Debug)]
pub enum Call {
    Init,
    Flush,
    FlushWithin(usize),
    Resync,
    /// One of the rig's own register calls and sequences, with a value.
    Own(usize, u8),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Done,
    /// A flush on a budget has more to send.
    More,
    Failed,
    /// The future was pending, and has been dropped.
    Dropped,
}

pub trait Subject {
    fn call(&mut self, call: Call, is_async: bool) -> Outcome;
    /// One of the rig's own staged changes.
    fn stage(&mut self, which: usize, value: u8);
    fn set_brightness(&mut self, row: usize, col: usize, level: u8) -> Result<(), NoSuchLed>;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub limit: Option<usize>,
    pub transfer_cost: usize,
}

#[derive(Clone)]
pub struct Rig {
    pub name: &'static str,
    pub description: &'static [u8],
    pub is_spi: bool,
    pub size: (usize, usize),
    pub stages: usize,
    pub calls: usize,
    pub connect: fn(&Sim, Options) -> Box<dyn Subject>,
}

impl Rig {
    /// A driver after `init`, on a chip whose log is empty.
    pub fn start(&self, options: Options) -> (Sim, Box<dyn Subject>) {
        let sim = self.sim();
        let mut chip = (self.connect)(&sim, options);
        assert_eq!(chip.call(Call::Init, false), Outcome::Done, "{}: {:?}", self.name, sim.violations());
        sim.take_log();
        (sim, chip)
    }

    pub fn sim(&self) -> Sim {
        let bundled = regloom_chips::all().find(|(_, text)| *text == self.description);
        bundled.map_or_else(|| Sim::new(self.description), |(name, _)| Sim::bundled(name)).unwrap()
    }
}

macro_rules! rig {
    (
        $description:expr, $($driver:ident)::+, $bus:ident, $size:tt, |$chip:ident, $v:ident, $delay:ident|
        stages [$($stage:expr),* $(,)?]
        calls [$($target:expr => $blocking:ident / $async:ident ($($argument:expr),*)),* $(,)?]
    ) => {{
        struct Wrapper($($driver)::+<rig!(@type $bus)>, regloom_sim::Delay);

        impl Subject for Wrapper {
            fn call(&mut self, call: Call, is_async: bool) -> Outcome {
                let Self($chip, $delay) = self;
                let done = |()| false;
                outcome(poll_once(async {
                    match call {
                        Call::Init if is_async => $chip.init_async($delay).await.map(done),
                        Call::Init => $chip.init($delay).map(done),
                        Call::Flush if is_async => $chip.flush_async().await.map(done),
                        Call::Flush => $chip.flush().map(done),
                        Call::FlushWithin(budget) if is_async => $chip.flush_within_async(budget).await,
                        Call::FlushWithin(budget) => $chip.flush_within(budget),
                        Call::Resync if is_async => $chip.resync_async($delay).await.map(done),
                        Call::Resync => $chip.resync($delay).map(done),
                        #[allow(unused_variables, reason = "some rigs have no call that takes a value")]
                        Call::Own(which, $v) => {
                            let mut index = 0..;
                            $(if index.next() == Some(which) {
                                let result = if is_async { $target.$async($($argument),*).await } else { $target.$blocking($($argument),*) };
                                return result.map(|_| false);
                            })*
                            panic!("no call {which}")
                        }
                    }
                }))
            }

            fn stage(&mut self, which: usize, $v: u8) {
                let ($chip, mut index) = (&mut self.0, 0..);
                $(if index.next() == Some(which) {
                    $stage;
                })*
            }

            fn set_brightness(&mut self, _row: usize, _col: usize, _level: u8) -> Result<(), NoSuchLed> {
                rig!(@set $size, self.0.set_brightness(_row, _col, _level))
            }
        }

        Rig {
            name: stringify!($($driver)::+ on $bus),
            description: $description,
            is_spi: stringify!($bus) == "spi",
            size: $size,
            stages: [$(stringify!($stage)),*].len(),
            calls: [$(stringify!($blocking)),*].len(),
            connect: |sim, options| {
                let chip = rig!(@new $bus, $($driver)::+, sim).with_transfer_cost(options.transfer_cost);
                let chip = if let Some(limit) = options.limit { chip.with_max_transfer(limit) } else { chip };
                Box::new(Wrapper(chip, sim.delay()))
            },
        }
    }};
    (@type i2c) => { regloom::I2cBus<regloom_sim::I2c> };
    (@type spi) => { regloom::SpiBus<regloom_sim::Spi> };
    (@new i2c, $($driver:ident)::+, $sim:ident) => { $($driver)::+::i2c($sim.i2c(), Default::default()) };
    (@new spi, $($driver:ident)::+, $sim:ident) => { $($driver)::+::spi($sim.spi()) };
    (@set (0, 0), $set:expr) => { Err(NoSuchLed) };
    (@set $size:tt, $set:expr) => { $set };
}

fn outcome(result: Poll<Result<bool, regloom::Error<BusError>>>) -> Outcome {
    match result {
        Poll::Pending => Outcome::Dropped,
        Poll::Ready(Ok(remains)) => {
            if remains {
                Outcome::More
            } else {
                Outcome::Done
            }
        }
        Poll::Ready(Err(regloom::Error::Bus(BusError::Fault | BusError::Nack))) => Outcome::Failed,
        Poll::Ready(Err(other)) => panic!("{other}"),
    }
}

fn bundled(name: &str) -> &'static [u8] {
    regloom_chips::find(name).unwrap()
}

/// Sets some LED of a plane.
macro_rules! set {
    ($chip:ident.$plane:ident, $which:expr, $value:expr) => {{
        let led = $chip.all_leds().cycle().nth(usize::from($which)).unwrap();
        $chip.leds().$plane().set(led, $value)
    }};
}

fn odd(value: u8) -> bool {
    value % 2 == 1
}

macro_rules! snled2735 {
    ($bus:ident) => {{
        use regloom_snled2735::sequences::{Shutdown, Wake};
        rig!(bundled("snled2735"), regloom_snled2735::Snled2735, $bus, (12, 16), |chip, v, delay|
            stages [
                set!(chip.enable, v, odd(v / 2)),
                chip.regs().current_tune(usize::from(v) % 12).unwrap().stage(|r| r.with_step(v)),
                chip.regs().pull().stage(|r| r.with_rows_on_scan(odd(v))),
                chip.regs().slew_rate().stage(|r| r.with_sinks(odd(v))),
            ]
            calls [
                chip.regs().thermal() => read / read_async(),
                chip.regs().current_tune(3).unwrap() => write / write_async(|r| r.with_step(v)),
                chip.regs().pull() => modify / modify_async(|r| r.with_columns_on_scan(odd(v))),
                chip => run / run_async(Shutdown, delay),
                chip => run / run_async(Wake, delay),
                chip => scan / scan_async(delay),
            ]
        )
    }};
}

macro_rules! sled1735 {
    ($driver:ident, $bus:ident, $size:tt) => {{
        use regloom_sled1735::{planes::trim::Trim, sequences::{Shutdown, Wake}};
        rig!(bundled("sled1735"), regloom_sled1735::$driver, $bus, $size, |chip, v, delay|
            stages [
                set!(chip.blink, v, odd(v)),
                set!(chip.trim, v, Trim::from_code(v % 16).unwrap()),
                chip.regs().breath().stage(|r| r.with_enabled(odd(v))),
                chip.regs().audio_gain().stage(|r| r.with_automatic(odd(v))),
                chip.regs().current_control().stage(|r| r.with_step(Ranged::new(v % 64).unwrap())),
            ]
            calls [
                chip.regs().id() => read / read_async(),
                chip.regs().slew_rate() => write / write_async(|r| r.with_enabled(odd(v))),
                chip.regs().breath() => modify / modify_async(|r| r.with_continuous(odd(v))),
                chip => run / run_async(Shutdown, delay),
                chip => run / run_async(Wake, delay),
                chip => scan / scan_async(delay),
            ]
        )
    }};
}

macro_rules! lis3dh {
    ($bus:ident) => {
        rig!(bundled("lis3dh"), regloom_lis3dh::Lis3dh, $bus, (0, 0), |chip, v, delay|
            stages [
                chip.regs().click_latency().stage(|_| regloom_lis3dh::regs::ClickLatency::from_raw(v)),
                chip.regs().activity_duration().stage(|_| regloom_lis3dh::regs::ActivityDuration::from_raw(v)),
            ]
            calls [
                chip.regs().acceleration() => read / read_async(),
                chip.regs().control4() => modify / modify_async(|r| r.with_block_update(odd(v))),
                chip => run / run_async(regloom_lis3dh::sequences::PowerDown, delay),
            ]
        )
    };
}

macro_rules! gauge {
    ($bus:ident) => {
        rig!(include_bytes!("../../fixtures/gauge.yaml"), gauge::Gauge, $bus, (0, 0), |chip, v, delay|
            stages [
                chip.regs().limit(usize::from(v) % 3).unwrap().stage(|r| r.with_value(u16::from(v) * 201)),
                chip.regs().tail().stage(|r| r.with_value(v)),
                chip.regs().after().stage(|r| r.with_value(v)),
                chip.regs().key().stage(|r| r.with_trim(v as i8)),
            ]
            calls [
                chip.regs().sample(1).unwrap() => read / read_async(),
                chip.regs().offset() => write / write_async(|r| r.with_low(odd(v))),
                chip.regs().gain() => modify / modify_async(|r| r.with_value(v)),
                chip.regs().flags() => modify / modify_async(|r| r.with_enabled(odd(v))),
            ]
        )
    };
}

/// The first of each rig's own calls is a read.
pub fn all() -> Vec<Rig> {
    use regloom_an32180a::sequences as an32180a;
    use regloom_is32fl3740::{planes::breath::Breath, regs::breath_rise::Ramp, sequences as is32fl3740};
    use regloom_sn3218::sequences as sn3218;
    vec![
        // This chip cannot be read, so its first call writes what it already holds.
        rig!(bundled("sn3218"), regloom_sn3218::Sn3218, i2c, (1, 18), |chip, v, delay|
            stages [set!(chip.enable, v, odd(v / 2))]
            calls [
                chip.regs().shutdown() => modify / modify_async(|r| r),
                chip.regs().shutdown() => write / write_async(|r| r.with_running(odd(v))),
                chip => run / run_async(sn3218::Shutdown, delay),
                chip => run / run_async(sn3218::Reset, delay),
                chip.regs().reset() => write / write_async(|r| r),
            ]
        ),
        rig!(bundled("is32fl3740"), regloom_is32fl3740::Is32fl3740, i2c, (3, 4), |chip, v, delay|
            stages [
                set!(chip.enable, v, odd(v / 2)),
                set!(chip.breath, v, Breath::from_code(v / 64).unwrap()),
                chip.regs().breath_rise(usize::from(v) % 3).unwrap().stage(|r| r.with_rise(Ramp::from_code(v / 32).unwrap())),
                chip.regs().global_current().stage(|r| r.with_step(v)),
                chip.regs().pull_down().stage(|_| regloom_is32fl3740::regs::PullDown::from_raw(v % 8)),
                chip.regs().interrupt_mask().stage(|r| r.with_open(odd(v))),
            ]
            calls [
                chip.regs().write_lock() => read / read_async(),
                chip.regs().breath_loop(1).unwrap() => write / write_async(|r| r.with_count(Ranged::new(u16::from(v) * 9).unwrap())),
                chip.regs().interrupt_mask() => modify / modify_async(|r| r.with_short(odd(v))),
                chip => run / run_async(is32fl3740::StartBreath, delay),
                chip => run / run_async(is32fl3740::Reset, delay),
                chip.regs().reset() => read / read_async(),
                chip => scan / scan_async(delay),
            ]
        ),
        snled2735!(i2c),
        snled2735!(spi),
        sled1735!(Sled1735Type1, i2c, (9, 16)),
        sled1735!(Sled1735Type2, spi, (12, 12)),
        sled1735!(Sled1735Type3, i2c, (16, 16)),
        sled1735!(Sled1735Type3, spi, (16, 16)),
        sled1735!(Sled1735Type4, i2c, (12, 12)),
        rig!(bundled("an32180a"), regloom_an32180a::An32180a, i2c, (4, 4), |chip, v, delay|
            stages [
                set!(chip.current, v, Ranged::new(v / 16).unwrap()),
                chip.regs().bar_meter().stage(|r| r.with_all(odd(v))),
            ]
            calls [
                chip.regs().matrix() => read / read_async(),
                chip.regs().options() => write / write_async(|r| r.with_deghost(odd(v))),
                chip.regs().slope_time() => modify / modify_async(|r| r.with_slow_fall(odd(v))),
                chip.regs().reset() => write / write_async(|r| r.with_ram(true)),
                chip => run / run_async(an32180a::Shutdown, delay),
                chip => run / run_async(an32180a::Reset, delay),
            ]
        ),
        rig!(bundled("is31fl3733"), regloom_is31fl3733::Is31fl3733, i2c, (12, 16), |chip, v, delay|
            stages [set!(chip.enable, v, odd(v / 2)), chip.regs().global_current().stage(|r| r.with_step(v))]
            calls [
                chip.regs().write_lock() => read / read_async(),
                chip.regs().global_current() => write / write_async(|r| r.with_step(v)),
                chip => run / run_async(regloom_is31fl3733::sequences::Shutdown, delay),
            ]
        ),
        rig!(bundled("is31fl3731"), regloom_is31fl3731::Is31fl3731, i2c, (9, 16), |chip, v, delay|
            stages [
                chip.leds().blink(usize::from(v) % 8).unwrap().fill(odd(v / 8)),
                chip.leds().pwm(7).unwrap().fill(v),
            ]
            calls [
                chip.regs().shutdown() => read / read_async(),
                chip => run / run_async(regloom_is31fl3731::sequences::Shutdown, delay),
            ]
        ),
        rig!(bundled("is31fl3741"), regloom_is31fl3741::Is31fl3741, i2c, (9, 39), |chip, v, delay|
            stages [set!(chip.scaling, v, v), chip.regs().global_current().stage(|r| r.with_step(v))]
            calls [
                chip.regs().id() => read / read_async(),
                chip => run / run_async(regloom_is31fl3741::sequences::Shutdown, delay),
            ]
        ),
        rig!(bundled("pca9685"), regloom_pca9685::Pca9685, i2c, (0, 0), |chip, v, delay|
            stages [
                chip.regs().channel_on(usize::from(v) % 16).unwrap().stage(|r| r.with_full_on(odd(v / 16))),
                chip.regs().channel_off(3).unwrap().stage(|r| r.with_count(Ranged::new(u16::from(v) * 9).unwrap())),
            ]
            calls [
                chip.regs().prescale() => read / read_async(),
                chip.regs().all_off() => write / write_async(|r| r.with_full_off(odd(v))),
                chip => run / run_async(regloom_pca9685::sequences::Shutdown, delay),
                chip => run / run_async(regloom_pca9685::sequences::Wake, delay),
            ]
        ),
        rig!(bundled("tmp102"), regloom_tmp102::Tmp102, i2c, (0, 0), |chip, v, delay|
            stages [chip.regs().low_limit().stage(|r| r.with_normal(Ranged::new(v).unwrap()))]
            calls [
                chip.regs().temperature() => read / read_async(),
                chip.regs().configuration() => modify / modify_async(|r| r.with_extended_mode(odd(v))),
                chip => run / run_async(regloom_tmp102::sequences::Shutdown, delay),
            ]
        ),
        lis3dh!(i2c),
        lis3dh!(spi),
        gauge!(i2c),
        gauge!(spi),
        rig!(include_bytes!("../../fixtures/switch.yaml"), switch::Switch, i2c, (0, 0), |chip, v, delay|
            stages [
                chip.regs().duty(usize::from(v) % 4).unwrap().stage(|r| r.with_value(u16::from(v) * 201)),
                chip.regs().trim().stage(|r| r.with_value(v)),
            ]
            calls [
                chip.regs().duty(2).unwrap() => read / read_async(),
                chip.regs().duty(1).unwrap() => write / write_async(|r| r.with_value(u16::from(v) * 77)),
                chip.regs().mode() => modify / modify_async(|r| r.with_increment(odd(v))),
                chip.regs().all() => write / write_async(|r| r.with_value(u16::from(v) * 99)),
            ]
        ),
    ]
}
