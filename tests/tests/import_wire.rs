//! One manifest drives `device-driver` 1.0.9, and its import drives Regloom. The wire is the same.

use embedded_hal::i2c::{ErrorType, I2c, Operation};
use regloom::Ranged;
use regloom_cli::import::{Options, import};
use std::{cell::RefCell, convert::Infallible, fs, rc::Rc};

macro_rules! drivers {
    ($name:ident, $manifest:tt, $description:tt) => {
        #[allow(dead_code, reason = "the tests call a part of each driver")]
        mod $name {
            pub mod theirs {
                device_driver::create_device!(device_name: Theirs, manifest: $manifest);
            }
            pub mod ours {
                regloom_macros::chip!($description);
            }
        }
    };
}
drivers!(little, "tests/import/little_manifest.yaml", "tests/import/little.yaml");
drivers!(big, "tests/import/big_manifest.yaml", "tests/import/big.yaml");

/// The bytes written, and how many were then read.
type Transfer = (Vec<u8>, usize);

/// Records transfers, and answers each read with bytes that all differ.
#[derive(Clone, Default)]
struct Wire(Rc<RefCell<Vec<Transfer>>>);

impl Wire {
    fn transfer(&self, written: &[&[u8]], read: &mut [u8]) -> Result<(), Infallible> {
        for (i, byte) in (0_u8..).zip(read.iter_mut()) {
            *byte = i.wrapping_mul(0x3B).wrapping_add(0x9E);
        }
        self.0.borrow_mut().push((written.concat(), read.len()));
        Ok(())
    }
}

impl ErrorType for Wire {
    type Error = Infallible;
}

impl I2c for Wire {
    fn transaction(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), Infallible> {
        assert_eq!(address, 0x20);
        match operations {
            [Operation::Write(bytes)] => self.transfer(&[bytes], &mut []),
            [Operation::Write(bytes), Operation::Read(read)] => self.transfer(&[bytes], read),
            other => panic!("unexpected operations: {other:?}"),
        }
    }
}

/// The usual I2C interface of a `device-driver` user: the address, high byte first, then the data.
macro_rules! interface {
    ($name:ident, $register:ty, $command:ty) => {
        struct $name(Wire);

        impl device_driver::RegisterInterface for $name {
            type Error = Infallible;
            type AddressType = $register;

            fn write_register(&mut self, address: $register, _: u32, data: &[u8]) -> Result<(), Infallible> {
                self.0.transfer(&[&address.to_be_bytes(), data], &mut [])
            }

            fn read_register(
                &mut self,
                address: $register,
                _: u32,
                data: &mut [u8],
            ) -> Result<(), Infallible> {
                self.0.transfer(&[&address.to_be_bytes()], data)
            }
        }

        impl device_driver::CommandInterface for $name {
            type Error = Infallible;
            type AddressType = $command;

            fn dispatch_command(
                &mut self,
                code: $command,
                _: u32,
                input: &[u8],
                _: u32,
                output: &mut [u8],
            ) -> Result<(), Infallible> {
                match <$register>::try_from(code) {
                    Ok(short) => self.0.transfer(&[&short.to_be_bytes(), input], output),
                    Err(_) => self.0.transfer(&[&code.to_be_bytes(), input], output),
                }
            }
        }
    };
}
interface!(Little, u16, u32);
interface!(Big, u8, u16);

impl device_driver::BufferInterfaceError for Little {
    type Error = Infallible;
}

impl device_driver::BufferInterface for Little {
    type AddressType = u16;

    fn write(&mut self, address: u16, data: &[u8]) -> Result<usize, Infallible> {
        self.0.transfer(&[&address.to_be_bytes(), data], &mut []).map(|()| data.len())
    }

    fn flush(&mut self, _: u16) -> Result<(), Infallible> {
        Ok(())
    }

    fn read(&mut self, address: u16, data: &mut [u8]) -> Result<usize, Infallible> {
        self.0.transfer(&[&address.to_be_bytes()], data).map(|()| data.len())
    }
}

/// The wires of the two drivers.
struct Wires([Wire; 2]);

impl Wires {
    /// Both drivers have made the same `count` transfers.
    #[track_caller]
    fn agree(&self, count: usize) {
        let [theirs, ours] = self.0.each_ref().map(|wire| wire.0.take());
        assert_eq!(ours, theirs);
        assert_eq!(ours.len(), count);
    }
}

fn little() -> (little::theirs::Theirs<Little>, little::ours::Ours<regloom::I2cBus<Wire>>, Wires) {
    let [theirs, ours] = [Wire::default(), Wire::default()];
    let wires = Wires([theirs.clone(), ours.clone()]);
    (little::theirs::Theirs::new(Little(theirs)), little::ours::Ours::i2c(ours, Default::default()), wires)
}

fn big() -> (big::theirs::Theirs<Big>, big::ours::Ours<regloom::I2cBus<Wire>>, Wires) {
    let [theirs, ours] = [Wire::default(), Wire::default()];
    let wires = Wires([theirs.clone(), ours.clone()]);
    (big::theirs::Theirs::new(Big(theirs)), big::ours::Ours::i2c(ours, Default::default()), wires)
}

fn read(path: &str) -> String {
    fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn imported(manifest: &str) -> String {
    import("device.yaml", manifest.as_bytes(), Options { chip: "Ours", i2c: Some(0x20) }).unwrap().text
}

#[test]
fn the_checked_in_descriptions_are_fresh() {
    for (name, i2c) in [("little", Some(0x20)), ("big", Some(0x20)), ("radio", None)] {
        let manifest = read(&format!("tests/import/{name}_manifest.yaml"));
        let bus = if i2c.is_some() { " --i2c 0x20" } else { "" };
        assert_eq!(
            read(&format!("tests/import/{name}.yaml")),
            import("device.yaml", manifest.as_bytes(), Options { chip: "Ours", i2c }).unwrap().text,
            "run `regloom import {name}_manifest.yaml --chip Ours{bus} > {name}.yaml`"
        );
    }
}

#[test]
fn the_example_in_the_docs_is_what_the_importer_prints() {
    let page = read("../docs/device-driver.md");
    let blocks: Vec<_> = page.split("```").filter_map(|block| block.strip_prefix("yaml\n")).collect();
    let [manifest, registers] = blocks[..] else { panic!("the page has {} examples", blocks.len()) };
    assert_eq!(imported(manifest).rsplit("\n\n").next(), Some(registers));
}

#[test]
fn writes_start_from_the_reset_value_of_the_register_or_its_ref() {
    use little::{ours::regs::control::Mode as Ours, theirs::Mode as Theirs};
    let (mut theirs, mut ours, wires) = little();
    theirs.control().write(|r| r.set_enable(true)).unwrap();
    ours.regs().control().write(|r| r.with_enable(true)).unwrap();
    for (their_mode, our_mode) in [(Theirs::Fault, Ours::Fault), (Theirs::Sleep, Ours::Sleep)] {
        theirs.spare().write(|r| r.set_mode(their_mode)).unwrap();
        ours.regs().spare().write(|r| r.with_mode(our_mode)).unwrap();
    }
    wires.agree(3);
}

#[test]
fn an_unnamed_code_reads_as_the_default_variant() {
    let (mut theirs, mut ours, wires) = little();
    let (their, our) = (theirs.control().read().unwrap(), ours.regs().control().read().unwrap());
    assert_eq!(their.mode(), little::theirs::Mode::Fault);
    assert_eq!(our.mode(), little::ours::regs::control::Mode::Fault);
    assert_eq!((our.enable(), our.busy()), (their.enable(), their.busy()));
    wires.agree(1);
}

#[test]
fn modify_differs_only_in_read_only_bits() {
    let (mut theirs, mut ours, Wires(wires)) = little();
    theirs.control().modify(|r| r.set_enable(true)).unwrap();
    ours.regs().control().modify(|r| r.with_enable(true)).unwrap();
    let [mut theirs, ours] = wires.map(|wire| wire.0.take());
    assert_eq!(theirs[1].0[2], 0x9F);
    theirs[1].0[2] &= !0x10;
    assert_eq!(ours, theirs);
}

#[test]
fn signed_fields_of_odd_sized_registers_agree_in_both_byte_orders() {
    let (mut theirs, mut ours, wires) = little();
    theirs.offset().write(|r| r.set_level(-1234)).unwrap();
    ours.regs().offset().write(|r| r.with_level(Ranged::of::<-1234>())).unwrap();
    theirs.offset().modify(|r| r.set_level(77)).unwrap();
    ours.regs().offset().modify(|r| r.with_level(Ranged::of::<77>())).unwrap();
    assert_eq!(ours.regs().offset().read().unwrap().level(), theirs.offset().read().unwrap().level());
    wires.agree(4);

    let (mut theirs, mut ours, wires) = big();
    theirs.threshold().write(|r| r.set_level(-1234)).unwrap();
    ours.regs().threshold().write(|r| r.with_level(Ranged::of::<-1234>())).unwrap();
    assert_eq!(ours.regs().threshold().read().unwrap().level(), theirs.threshold().read().unwrap().level());
    wires.agree(2);
}

#[test]
fn repeats_and_blocks_reach_the_same_addresses() {
    let (mut theirs, mut ours, wires) = little();
    for i in 0..3 {
        theirs.gain(i).write(|r| r.set_step(21)).unwrap();
        ours.regs().gain(i).unwrap().write(|r| r.with_step(Ranged::of::<21>())).unwrap();
    }
    theirs.charger().limit().write(|r| r.set_current(0x1234)).unwrap();
    ours.regs().limit().write(|r| r.with_current(0x1234)).unwrap();
    for port in 0..2 {
        for pin in 0..4 {
            theirs.port(port).drive(pin).write(|r| r.set_strength(9)).unwrap();
            ours.regs().drive(port, pin).unwrap().write(|r| r.with_strength(9)).unwrap();
        }
    }
    wires.agree(12);
}

#[test]
fn a_register_in_the_other_byte_order_keeps_its_bytes() {
    let (mut theirs, mut ours, wires) = little();
    let their_write = theirs.timer().write(|r| {
        r.set_scale(3);
        r.set_period(0xABC);
        r.set_count(0x1234);
    });
    their_write.unwrap();
    let our_write = ours.regs().timer().write(|r| {
        r.with_scale(Ranged::of::<3>())
            .with_period_11_4(0xAB)
            .with_period_3_0(Ranged::of::<0xC>())
            .with_count(0x1234_u16.to_be_bytes())
    });
    our_write.unwrap();
    let (their, our) = (theirs.timer().read().unwrap(), ours.regs().timer().read().unwrap());
    assert_eq!((our.source(), u16::from_be_bytes(our.count())), (their.source(), their.count()));
    wires.agree(2);

    let (mut theirs, mut ours, wires) = big();
    theirs.swapped().write(|_| ()).unwrap();
    ours.regs().swapped().write(|r| r).unwrap();
    theirs.swapped().write(|r| r.set_magic(big::theirs::Magic::Boot)).unwrap();
    ours.regs().swapped().write(|r| r.with_magic(big::ours::regs::swapped::Magic::Boot)).unwrap();
    wires.agree(2);
}

#[test]
fn msb0_fields_keep_their_bits() {
    let (mut theirs, mut ours, wires) = little();
    let their_write = theirs.mirrored().write(|r| {
        r.set_first(true);
        r.set_level(0b110);
        r.set_across(0b0001_0011);
    });
    their_write.unwrap();
    let our_write = ours.regs().mirrored().write(|r| {
        r.with_first(true)
            .with_level(Ranged::of::<0b110>())
            .with_across_4_3(Ranged::of::<0b10>())
            .with_across_2_0(Ranged::of::<0b011>())
    });
    our_write.unwrap();
    assert_eq!(ours.regs().mirrored().read().unwrap().level(), theirs.mirrored().read().unwrap().level());
    wires.agree(2);
}

#[test]
fn registers_of_256_bits_agree_in_both_byte_orders() {
    const SERIAL: u128 = 0xFEDC_BA98_7654_3210_0123_4567_89AB_CDEF;
    let (mut theirs, mut ours, wires) = little();
    let their_write = theirs.history().write(|r| {
        r.set_serial(SERIAL);
        r.set_coldest(-300);
        r.set_full(true);
    });
    their_write.unwrap();
    ours.regs().history().write(|r| r.with_serial(SERIAL).with_coldest(-300).with_full(true)).unwrap();
    let (their, our) = (theirs.history().read().unwrap(), ours.regs().history().read().unwrap());
    assert_eq!(
        (our.oldest(), our.serial(), our.coldest(), our.full()),
        (their.oldest(), their.serial(), their.coldest(), their.full())
    );
    wires.agree(2);

    let (mut theirs, mut ours, wires) = big();
    theirs.trace().modify(|r| r.set_last(SERIAL as u64)).unwrap();
    ours.regs().trace().modify(|r| r.with_last(SERIAL as u64)).unwrap();
    assert_eq!(ours.regs().trace().read().unwrap().first(), theirs.trace().read().unwrap().first());
    wires.agree(3);
}

#[test]
fn commands_without_a_response_send_the_same_bytes() {
    let (mut theirs, mut ours, wires) = little();
    theirs.charger().start().dispatch().unwrap();
    ours.regs().start().send().unwrap();
    theirs.restart().dispatch().unwrap();
    ours.regs().restart().send().unwrap();
    theirs.port(1).flush().dispatch().unwrap();
    ours.regs().flush(1).unwrap().send().unwrap();
    theirs.unseal().dispatch(|data| data.set_key(0xBEEF)).unwrap();
    ours.regs().unseal().send_with(|data| data.with_key(0xBEEF)).unwrap();
    wires.agree(4);
}

#[test]
fn commands_with_a_response_give_the_same_values() {
    let (mut theirs, mut ours, wires) = little();
    let their = theirs.measure().dispatch(|data| data.set_channel(0xC3)).unwrap();
    let our = ours.regs().measure().send_with(|data| data.with_channel(0xC3)).unwrap();
    assert_eq!(our.reading(), their.reading());
    let (their, our) = (theirs.identify().dispatch().unwrap(), ours.regs().identify().send().unwrap());
    assert_eq!((our.family(), our.revision()), (their.family(), their.revision()));
    wires.agree(2);

    let (mut theirs, mut ours, wires) = big();
    let their = theirs.exchange().dispatch(|data| data.set_challenge(0x1234)).unwrap();
    let our = ours.regs().exchange().send_with(|data| data.with_challenge(0x1234)).unwrap();
    assert_eq!(our.answer(), their.answer());
    wires.agree(1);
}

#[test]
fn buffers_stream_the_same_bytes() {
    let (mut theirs, mut ours, wires) = little();
    theirs.queue().write_all(&[1, 2, 3, 4, 5]).unwrap();
    ours.regs().queue().write(&[1, 2, 3, 4, 5]).unwrap();
    let (mut their, mut our) = ([0; 7], [0; 7]);
    theirs.queue().read_exact(&mut their).unwrap();
    ours.regs().queue().read(&mut our).unwrap();
    assert_eq!(our, their);
    wires.agree(2);
}
