# An invented chip that uses every construct whose bytes on the wire could go wrong in an import.
config:
  register_address_type: u16
  command_address_type: u32
  buffer_address_type: u16
  default_byte_order: LE
  default_bit_order: MSB0

Control:
  type: register
  address: 0x0001
  size_bits: 8
  reset_value: 0b10000100
  fields:
    enable: { base: bool, start: 0 }
    mode:
      base: uint
      start: 1
      end: 4
      conversion: { name: Mode, Idle: 2, Fault: default, Run: 5, Sleep: }
    busy: { base: bool, start: 4, access: RO }

Spare:
  type: ref
  target: Control
  override: { type: register, address: 0x0002, reset_value: 0x40 }

Offset:
  type: register
  address: 0x0003
  size_bits: 20
  reset_value: 0x80001
  fields:
    level: { base: int, start: 3, end: 15 }
    mode: { base: uint, start: 15, end: 18, conversion: Mode }

Gain:
  type: register
  address: 0x0018
  size_bits: 5
  repeat: { count: 3, stride: 2 }
  fields:
    step: { base: uint, start: 0, end: 5 }

Timer:
  type: register
  address: 0x0020
  size_bits: 44
  byte_order: BE
  reset_value: 0x0A0102030405
  fields:
    scale: { base: uint, start: 0, end: 4 }
    period: { base: uint, start: 4, end: 16 }
    count: { base: uint, start: 16, end: 32 }
    source: { base: uint, start: 32, end: 40 }

Mirrored:
  type: register
  address: 0x0021
  size_bits: 16
  bit_order: MSB0
  reset_value: 0x0100
  fields:
    first: { base: bool, start: 0 }
    level: { base: uint, start: 1, end: 4 }
    across: { base: uint, start: 5, end: 10 }

History:
  type: register
  address: 0x0030
  size_bits: 256
  reset_value:
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32]
  fields:
    oldest: { base: uint, start: 0, end: 16 }
    serial: { base: uint, start: 68, end: 196 }
    coldest: { base: int, start: 230, end: 246 }
    full: { base: bool, start: 255 }

Charger:
  type: block
  address_offset: 0x0100
  objects:
    Limit:
      type: register
      address: 4
      size_bits: 16
      fields:
        current: { base: uint, start: 0, end: 16 }
    Start: { type: command, address: 5 }

Port:
  type: block
  address_offset: 0x0200
  repeat: { count: 2, stride: 0x40 }
  objects:
    Drive:
      type: register
      address: 2
      size_bits: 8
      repeat: { count: 4, stride: 3 }
      fields:
        strength: { base: uint, start: 0, end: 8 }
    Flush: { type: command, address: 0x20 }

Queue: { type: buffer, address: 0x0001 }

Measure:
  type: command
  address: 0x0300
  size_bits_in: 12
  fields_in:
    channel: { base: uint, start: 4, end: 12 }
  size_bits_out: 24
  fields_out:
    reading: { base: int, start: 0, end: 24 }

Identify:
  type: command
  address: 0x0301
  byte_order: BE
  size_bits_out: 16
  fields_out:
    revision: { base: uint, start: 0, end: 8 }
    family: { base: uint, start: 8, end: 16 }

Restart:
  type: ref
  target: Start
  override: { type: command, address: 0x0302 }

Unseal:
  type: command
  address: 0x44003501
  size_bits_in: 16
  fields_in:
    key: { base: uint, start: 0, end: 16 }
