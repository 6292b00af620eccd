config:
  register_address_type: u8
  buffer_address_type: u8
  default_byte_order: BE
  defmt_feature: defmt

DeviceId:
  type: register
  address: 0
  size_bits: 8
  access: ReadOnly
  description: "Identifies the part: always 0x5A."
  fields:
    Revision: { base: uint, start: 0, end: 3 }
    FAMILY_CODE: { base: uint, start: 3, end: 8, description: "Family, see table #2" }

CTRL1:
  type: register
  address: 010
  size_bits: 8
  reset_value: 0b00100001
  description: |
    Main control.

      Indented, with "quotes".
  fields:
    enable: { base: bool, start: 0 }
    busy: { base: bool, start: 1, end: 1, access: RO }
    kick: { base: uint, start: 2, access: WO }
    backlight:
      base: uint
      start: 4
      end: 6
      description: The backlight.
      conversion:
        name: LampState
        description: How the lamp is driven.
        Off:
        On: { description: Steady }
        Blink: 0b11
        Dim: 2

Temperature:
  type: register
  address: 0x1F
  size_bits: 12
  access: RO
  reset_value: [0x01, 0x90]
  fields:
    celsius: { base: int, start: 0, end: 12 }

Scratch: { type: register, address: 0x20, size_bits: 16 }

Key:
  type: register
  address: 0x21
  size_bits: 96
  access: WO
  reset_value: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  fields:
    secret: { base: uint, start: 0, end: 96 }

Queue: { type: buffer, address: 0x30, access: RO, description: Samples. }
