config:
  register_address_type: u8
  command_address_type: u32
  buffer_address_type: u8
  default_byte_order: LE

Voltage: { type: register, address: 0x09, size_bits: 16, access: RO }
Alarm: { type: register, address: 0x01, size_bits: 8, allow_address_overlap: true }
AlarmBits:
  type: register
  address: 0x01
  size_bits: 8
  allow_address_overlap: true
  allow_bit_overlap: true
  fields:
    all: { base: uint, start: 0, end: 8 }
    low: { base: bool, start: 0 }
Log: { type: buffer, address: 0x09, access: RO }
Ping: { type: register, address: 0x0A, size_bits: 0 }

Sleep: { type: command, address: 0x01, description: Stops the gauge. }
Padded: { type: command, address: 0x02, size_bits_in: 16 }
Measure:
  type: command
  address: 0x03
  size_bits_in: 3
  fields_in:
    channel: { base: uint, start: 0, end: 3 }
  size_bits_out: 24
  fields_out:
    reading: { base: int, start: 0, end: 24 }
Seal: { type: command, address: 0x443000 }
Unseal:
  type: command
  address: 0x443500
  size_bits_in: 16
  fields_in:
    key: { base: uint, start: 0, end: 16 }
