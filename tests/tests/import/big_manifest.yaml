# An invented chip whose default byte order is the other one.
config: { register_address_type: u8, command_address_type: u16, default_byte_order: BE }

Threshold:
  type: register
  address: 0x01
  size_bits: 20
  reset_value: [0x08, 0x00, 0x01]
  fields:
    level: { base: int, start: 3, end: 15 }

Swapped:
  type: register
  address: 0x02
  size_bits: 16
  byte_order: LE
  reset_value: 0x0102
  fields:
    magic: { base: uint, start: 0, end: 16, try_conversion: { name: Magic, Boot: 0xB007 } }

Trace:
  type: register
  address: 0x03
  size_bits: 256
  fields:
    last: { base: uint, start: 4, end: 68 }
    first: { base: uint, start: 240, end: 256 }

Exchange:
  type: command
  address: 0x3682
  size_bits_in: 16
  fields_in:
    challenge: { base: uint, start: 0, end: 16 }
  size_bits_out: 32
  fields_out:
    answer: { base: uint, start: 0, end: 32 }
