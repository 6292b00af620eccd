# Flags in the address byte, dummy bytes, values over two addresses, a FIFO and commands.
format: 1
chip: Sensor
buses:
  i2c: { address: 0x1E, auto_increment: { bit: 7 } }
  spi: { mode: 3, read_bit: 7, auto_increment: { bit: 6 }, dummy_bytes: 1 }
byte_order: little
addressing: per_byte
registers:
  status:
    address: 0x00
    reset: 0x00
    fields:
      start: { bits: 3, self_clearing: true }
      gain: { bits: 5:4, values: { low: 0, high: 1 } }
      overrun: { bits: 1, clear_on: write_1 }
      enabled: { bits: 0 }
  events: { address: 0x01, access: ro, reset: 0x00, clear_on: read }
  events_again: { address: 0x01, access: ro, overlaps: true }
  x: { address: 0x08, width: 16, access: ro, reset: 0, fields: { value: { bits: 15:4, signed: true, fraction: 4 } } }
  limit: { address: 0x10, width: 16, reset: 0x1234 }
  queue: { address: 0x20, fifo: true }
commands:
  calibrate: { address: 0x30 }
  convert: { address: 0x31, width: 8, fields: { channel: { bits: 1:0 } }, response: { width: 16 } }
  restart: { address: 0x32, resets_chip: true }
