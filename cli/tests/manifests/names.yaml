config: { register_address_type: i8, command_address_type: i8, default_field_access: RO }

Ch1: { type: register, address: 0, size_bits: 8, cfg: 'feature = "rev-a"' }
ch_1: { type: register, address: 1, size_bits: 8, cfg: 'feature = "rev-b"' }
Größe: { type: register, address: -2, size_bits: 8 }
AskResponse: { type: register, address: 2, size_bits: 8 }
Ask:
  type: command
  address: 3
  size_bits_out: 8
  fields_out:
    answer: { base: uint, start: 0, end: 8, access: WO }

Self:
  type: register
  address: 4
  size_bits: 8
  description: "A bell\a and a\ttab.\nA second line."
  fields:
    type: { base: bool, start: 0 }
    to_raw: { base: bool, start: 1 }
    gain: { base: bool, start: 2 }
    with_gain: { base: bool, start: 3, cfg: test }
    delay:
      base: uint
      start: 4
      end: 8
      try_conversion: { name: Delay, 10µs: 0, "1.5": 1, "-6": 2, "6": 3, "Null": 4, "Yes": 5, "?": 6 }
