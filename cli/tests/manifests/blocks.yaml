config: { register_address_type: u16, command_address_type: u16, buffer_address_type: u16 }

Charger:
  type: block
  description: The battery charger.
  address_offset: 0x300
  objects:
    Status: { type: register, address: 0, size_bits: 8, access: RO }
    Limit:
      type: register
      description: The current limit.
      address: 1
      size_bits: 8
      reset_value: 4
      fields:
        step: { base: uint, start: 0, end: 5 }
    Start: { type: command, address: 2 }

Buck:
  type: block
  address_offset: 0x400
  objects:
    Status: { type: register, address: 0, size_bits: 8, access: RO }
    Voltage: { type: register, address: 9, size_bits: 8, repeat: { count: 3, stride: -2 } }

SecondBuck:
  type: ref
  target: Buck
  override: { type: block, address_offset: 0x480 }

ColdLimit:
  type: ref
  target: limit
  description: The limit below freezing.
  override: { type: register, address: 0x310, reset_value: 1 }

Restart:
  type: ref
  target: Start
  override: { type: command, address: 0x320, repeat: { count: 2, stride: 1 } }

Port:
  type: block
  description: One port.
  address_offset: 0x510
  repeat: { count: 2, stride: 0x20 }
  objects:
    Below: { type: register, address: -1, size_bits: 8 }
    Data: { type: buffer, address: 0 }
    Flush: { type: command, address: 1 }
    Pin:
      type: block
      address_offset: 4
      repeat: { count: 4, stride: 2 }
      objects:
        Drive: { type: register, address: 0, size_bits: 8 }
        Toggle: { type: command, address: 1 }

Unused: { type: register, address: 0x600, size_bits: 8, repeat: { count: 0, stride: 1 } }
