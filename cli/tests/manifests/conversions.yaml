config: { register_address_type: u8, default_byte_order: LE }

Filter:
  type: register
  address: 0
  size_bits: 16
  fields:
    input: { base: uint, start: 0, end: 2, try_conversion: CutOff }
    output:
      base: uint
      start: 2
      end: 4
      try_conversion: { name: cut_off, description: A corner frequency., Low: , Middle: , High: }
    coarse: { base: uint, start: 4, try_conversion: CutOff }
    gain: { base: uint, start: 5, end: 8, try_conversion: "crate::analog::Gain" }
    mode:
      base: uint
      start: 8
      end: 11
      conversion: { name: Mode, Idle: 1, Fault: default, Run: 5 }
    trim:
      base: int
      start: 11
      end: 13
      try_conversion: { name: Trim, Down: -1, Level: , Up: }

Identity:
  type: register
  address: 1
  size_bits: 24
  fields:
    vendor:
      base: uint
      start: 0
      end: 8
      conversion:
        name: Vendor
        Acme: 0x1A
        Other: { value: catch_all, description: A second source. }
    model:
      base: uint
      start: 8
      end: 16
      conversion: { name: Model, Unknown: default, Pro: { value: 0x80, doc: A misspelt key } }
    lot: { base: uint, start: 16, end: 24, conversion: { name: Lot, Any: catch_all } }

# The shared enum's name is also that of a field's own.
Clash:
  type: register
  address: 2
  size_bits: 8
  fields:
    corner: { base: uint, start: 0, end: 2, try_conversion: CutOff }
    cut_off: { base: uint, start: 2, try_conversion: { name: Switch, Open: 0, Shut: 1, Closed: 1 } }
