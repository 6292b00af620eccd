//! Works out which bits of a register behave how.

use super::data::Spec;
use regloom_model::{Access, Bits, Chip, Direction, Field, Group, Register};

/// Whether `modify` may ask the chip for the register.
pub fn reads_back(register: &Register) -> bool {
    register.access == Access::ReadWrite
        && !register.read_has_effect()
        && register.shutdown_only != Some(Direction::Read)
}

/// The spec of a register, a command or a response.
pub fn register_spec(chip: &Chip, register: &Register) -> Spec {
    let pinned = register.mask(|field| field.selects_mode || field.is_fixed());
    let unread = &pinned | &register.mask(|field| !field.access.readable() || field.is_trigger());
    let all = |holds: bool| Bits::mask(0, if holds { register.size * 8 } else { 0 });
    let wire = |bits: Bits| bits.to_wire(register.size, chip.byte_order);
    let mask = |bits: Bits| if bits.is_zero() { Vec::new() } else { wire(bits) };
    Spec {
        idle: wire(register.idle()),
        settable: mask(register.mask(Field::is_settable).without(&pinned)),
        readback: mask(all(reads_back(register)).without(&unread)),
        transient: mask(&all(register.access.writable()) & &register.mask(Field::is_transient)),
        mode: mask(register.mask(|field| field.selects_mode)),
        members: Vec::new(),
        shadowed: register.shadowed,
        read_in_shutdown: register.shutdown_only == Some(Direction::Read),
        write_in_shutdown: register.shutdown_only == Some(Direction::Write),
    }
}

/// The spec of a group, which is read as one wide register.
pub fn group_spec(chip: &Chip, group: &Group) -> Spec {
    let members = || group.members.iter().map(|id| &chip.registers[*id]);
    Spec {
        idle: vec![0; members().map(|member| member.size).sum()],
        settable: Vec::new(),
        readback: Vec::new(),
        transient: Vec::new(),
        mode: Vec::new(),
        members: members().map(|member| member.size).collect(),
        shadowed: false,
        read_in_shutdown: members().any(|member| member.shutdown_only == Some(Direction::Read)),
        write_in_shutdown: false,
    }
}
