//! Macros that let a test read like a datasheet's table. `$new` gives a new driver and its wire.

use regloom::{Cell, Ranged};

/// Rows of `accessor: Value, address, reset value, access`, on I2C.
///
/// The access is `r`, `w(bits)` or both, where `bits` is what a write of all ones may send.
macro_rules! registers {
    ($new:expr, page $page:expr; $($name:ident $([$index:expr])?: $value:ident, $address:expr, $reset:expr,
        $($access:ident $(($bits:literal))?)+;)+) => {$({
        macro_rules! handle {
            ($chip:ident) => { $chip.regs().$name($($index)?)$(.expect(stringify!($index)))? };
        }
        let (mut chip, _) = $new;
        let place = (handle!(chip).page(), handle!(chip).address(), regs::$value::RESET.to_raw());
        assert_eq!(place, ($page, $address, $reset), stringify!($name));
        $({
            let (mut chip, wire) = $new;
            access!($access $(($bits))?, handle!(chip), wire, $value, $address);
        })+
    })+};
}

macro_rules! access {
    (r, $handle:expr, $wire:ident, $value:ident, $address:expr) => {
        $wire.reply(&[0xA5]);
        assert_eq!($handle.read(), Ok(regs::$value::from_raw(0xA5)));
        assert_eq!($wire.take().rsplit(", ").next(), Some(&*format!("{:02X} r1", $address)));
    };
    (w($bits:literal), $handle:expr, $wire:ident, $value:ident, $address:expr) => {
        $handle.write(|_| regs::$value::from_raw(!0)).unwrap();
        let (sent, wanted) = ($wire.take(), format!("{:02X} {}", $address, $bits));
        assert!(sent.split(", ").any(|transfer| transfer.starts_with(&wanted)), "no {wanted} in {sent}");
    };
}

/// Rows of `Value.getter setter, msb:lsb, values`, where the values are pairs of a code and its meaning.
///
/// A setter must change its own bits and no others, and the getter must give the value back.
macro_rules! fields {
    ($($value:ident.$get:ident $with:ident, $msb:literal:$lsb:literal, $values:expr;)+) => {$(
        for (code, value) in $values {
            let name = stringify!($value.$get);
            let mask: u16 = ($lsb..=$msb).map(|bit| 1 << bit).sum();
            for others in [0, !0] {
                let register = regs::$value::from_raw(others).$with(value);
                let wanted = u16::from(others) & !mask | code << $lsb;
                assert_eq!(u16::from(register.to_raw()), wanted, "{name} = {value:?}");
                let got = format!("{:?}", register.$get());
                assert!(got == format!("{value:?}") || got == format!("Ok({value:?})"), "{name}: {got}");
            }
        }
    )+};
}

/// Rows of `Value: getter setter = bit, ...`, for fields of one bit. A read-only one has no setter.
macro_rules! flags {
    ($($value:ident: $($get:ident $($with:ident)? = $bit:literal),+;)+) => {$($(
        flags!(@ $value $get $($with)? = $bit);
    )+)+};
    (@ $value:ident $get:ident $with:ident = $bit:literal) => {
        fields! { $value.$get $with, $bit:$bit, $crate::tables::from_zero([false, true]); }
    };
    (@ $value:ident $get:ident = $bit:literal) => {
        let got = [1 << $bit, !(1 << $bit)].map(|raw| regs::$value::from_raw(raw).$get());
        assert_eq!(got, [true, false], stringify!($value.$get));
    };
}

/// Rows of `plane = value; LED => bytes, ...`: what a flush sends for that one change.
macro_rules! flushes {
    ($new:expr; $($plane:ident = $value:expr; $($led:ident => $bytes:expr),+;)+) => {$($({
        let (mut chip, wire) = $new;
        chip.leds().$plane().set(leds::$led, $value);
        chip.flush().unwrap();
        assert_eq!(wire.take(), $bytes, stringify!($plane $led));
    })+)+};
}

/// Rows of `plane: cells`, where the cells of every LED are `(page, address, lowest bit, width)`.
macro_rules! planes {
    ($new:expr, |$row:ident, $col:ident| $($plane:ident: $cells:expr;)+) => {
        let (mut chip, _) = $new;
        for led in $crate::tables::leds_of(&chip) {
            let ($row, $col) = (led.row() as u32, led.col() as u32);
            $(
                let cells = $crate::tables::sorted(chip.leds().$plane().cells(led));
                assert_eq!(cells, Vec::from_iter($cells), "{} of {:?}", stringify!($plane), ($row, $col));
            )+
        }
    };
}

/// Rows of `Driver: buses, rows x columns = LEDs`. Each bus is `i2c` or `spi`.
macro_rules! parts {
    ($($driver:ident: $($bus:ident)+, $rows:literal x $cols:literal = $count:literal;)+) => {$($(
        let chip = parts!(@ $driver $bus);
        let size = (regloom::LedMatrix::rows(&chip), regloom::LedMatrix::cols(&chip));
        let count = $crate::tables::leds_of(&chip).count();
        assert_eq!((size, count), (($rows, $cols), $count), stringify!($driver));
    )+)+};
    (@ $driver:ident i2c) => { $driver::i2c($crate::wire::Wire::default(), Address::default()) };
    (@ $driver:ident spi) => { $driver::spi($crate::wire::Wire::default()) };
}

/// Checks that `$to` and `$from` convert between each value and its quantity.
macro_rules! converts {
    ($to:path, $from:path, $values:expr, $quantities:expr $(, $argument:expr)*) => {
        assert_eq!($values.map(|value| $to(value $(, $argument)*)), $quantities);
        assert_eq!($quantities.map(|quantity| $from(quantity $(, $argument)*)), $values.map(Ok));
    };
}

/// Pairs each value with its code, counting from 0.
pub fn from_zero<T>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = (u16, T)> {
    (0..).zip(values)
}

/// Every number of a field, which must take exactly `min..=max`.
pub fn numbers<const MIN: i128, const MAX: i128, const BYTES: usize>(
    min: u16,
    max: u16,
) -> impl Iterator<Item = (u16, Ranged<MIN, MAX, BYTES>)> {
    assert_eq!((MIN, MAX), (min.into(), max.into()));
    (min..=max).map(|code| (code, Ranged::new(code).unwrap()))
}

pub fn leds_of<P: regloom::LedPart, B>(
    _: &regloom::Driver<P, B>,
) -> impl Iterator<Item = regloom::Led<P>> + use<P, B> {
    regloom::Led::all()
}

pub fn sorted(cells: impl Iterator<Item = Cell>) -> Vec<(Option<u8>, u32, u32, u32)> {
    let mut cells: Vec<_> =
        cells.map(|cell| (cell.page, cell.address, cell.bit.into(), cell.width.into())).collect();
    cells.sort_unstable();
    cells
}

/// The cell of the `index`th LED of a plane that is packed from the low bit of `address`.
pub fn packed(page: Option<u8>, address: u32, width: u32, index: u32) -> [(Option<u8>, u32, u32, u32); 1] {
    [(page, address + index * width / 8, index * width % 8, width)]
}
