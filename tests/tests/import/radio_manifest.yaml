config:
  register_address_type: u8
  buffer_address_type: u8

Channel: { type: register, address: 8, size_bits: 8, reset_value: 0x11 }
Restart: { type: register, access: WO, address: 9, size_bits: 8, reset_value: 0x5A }
Packet: { type: buffer, address: 0 }
