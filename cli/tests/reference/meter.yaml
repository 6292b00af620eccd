format: 1
chip: Meter
buses:
  spi: { read_bit: 7, auto_increment: { bit: 6 } }
byte_order: little
addressing: per_byte
registers:
  samples:
    address: 0x00
    registers:
      x: { address: 0, width: 16, access: ro, fields: { value: { bits: 15:4, signed: true, fraction: 4 } } }
      status: { address: 2, fields: { overrun: { bits: 1, clear_on: write_1 }, one: { bits: 0, fixed: 1 } } }
  queue: { address: 0x03, access: ro, fifo: true }
  limit: { address: 0x1F, count: 12, stride: -2 }
  key: { address: 0x20, width: 256, fields: { valid: { bits: 255 }, secret: { bits: 247:0 } } }
commands:
  restart: { address: 0x04, resets_chip: true }
  serial: { address: 0x05, response: { width: 16, fields: { id: { bits: 15:0, bytes: true } } } }
