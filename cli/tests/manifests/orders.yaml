config: { register_address_type: u8, default_byte_order: LE, default_bit_order: MSB0 }

Samples:
  type: register
  address: 0
  size_bits: 96
  fields:
    a: { base: uint, start: 0, end: 16 }
    b: { base: uint, start: 16, end: 32 }
    c: { base: uint, start: 32, end: 48 }
    d: { base: uint, start: 48, end: 96 }

Swapped:
  type: register
  address: 1
  size_bits: 48
  byte_order: BE
  reset_value: 0x010203040506
  fields:
    low: { base: uint, start: 0, end: 4 }
    offset: { base: int, start: 4, end: 16 }
    count: { base: uint, start: 16, end: 32 }
    magic: { base: uint, start: 32, end: 48, try_conversion: { name: Magic, Boot: 0xB007 } }

Mirrored:
  type: register
  address: 2
  size_bits: 16
  bit_order: MSB0
  fields:
    first: { base: bool, start: 0 }
    level: { base: uint, start: 1, end: 4 }
    across: { base: uint, start: 6, end: 10, try_conversion: { name: Across, Some: 9 } }

Hash:
  type: register
  address: 3
  size_bits: 400
  fields:
    digest: { base: uint, start: 0, end: 256 }
    rest: { base: uint, start: 260, end: 400 }

Page: { type: register, address: 4, size_bits: 2048 }
