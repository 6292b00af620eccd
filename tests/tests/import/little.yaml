# Imported from a device-driver manifest, without its comments. A manifest does not say which writes act on the chip, so
# every register has `shadow: false`, and the driver sends only what your program does. Remove that from a register that
# keeps what is written to it, once you have added `volatile`, `self_clearing` and `clear_on` from the datasheet. It can
# then be staged, and `init`, `resync` and the repair of a fault write it.
# Note: device-driver 1.0.9 never applies `default_bit_order`; it is not applied here either.
format: 1
chip: Ours

buses:
  i2c: { address: 0x20 }
# Note: command addresses have 32 bits; a description has one `address_width`, here 16, so a longer code runs on into
# fixed bytes of data, high byte first.
address_width: 16
byte_order: little

enums:
  mode: { idle: 2, fault: [3, 0, 1, 4, 7], run: 5, sleep: 6 }

registers:
  control:
    address: 0x0001
    reset: 0x84
    shadow: false
    fields: &control
      enable: { bits: 0 }
      mode: { bits: 3:1, values: mode }
      busy: { bits: 4, access: ro }

  spare:
    address: 0x0002
    reset: 0x40
    shadow: false
    fields: *control

  offset:
    address: 0x0003
    width: 24 # 20 in the manifest
    reset: 0x080001
    shadow: false
    fields:
      level: { bits: 14:3, signed: true }
      mode: { bits: 17:15, values: mode }

  gain:
    address: 0x0018
    count: 3
    stride: 2
    width: 8 # 5 in the manifest
    shadow: false
    fields:
      step: { bits: 4:0 }

  timer:
    address: 0x0020
    width: 48 # 44 in the manifest
    reset: 0x05040302010A
    shadow: false
    # This is big-endian in the manifest. The bits are renumbered to match on the wire.
    fields:
      scale: { bits: 43:40 }
      # Note: the number `period` is not one run of bits in the chip's byte order; it becomes pieces, each named for the
      # bits of the number that it holds.
      period_3_0: { bits: 47:44 }
      period_11_4: { bits: 39:32 }
      # Note: the number `count` is not one run of bits in the chip's byte order; it becomes bytes, the highest first.
      count: { bits: 31:16, bytes: true }
      source: { bits: 15:8 }

  mirrored:
    address: 0x0021
    width: 16
    reset: 0x0100
    shadow: false
    # This is MSB0 in the manifest. The bits are renumbered to match on the wire.
    fields:
      first: { bits: 7 }
      level: { bits: 6:4 }
      # Note: the number `across` is not one run of bits in the chip's byte order; it becomes pieces, each named for the
      # bits of the number that it holds.
      across_2_0: { bits: 2:0 }
      across_4_3: { bits: 15:14 }

  history:
    address: 0x0030
    width: 256
    reset: [0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x1E, 0x1F, 0x20]
    shadow: false
    fields:
      oldest: { bits: 15:0 }
      serial: { bits: 195:68 }
      coldest: { bits: 245:230, signed: true }
      full: { bits: 255 }

  # Charger

  limit:
    address: 0x0104
    width: 16
    shadow: false
    fields:
      current: { bits: 15:0 }

  port:
    address: 0x0200
    count: 2
    stride: 0x40
    registers:
      drive:
        address: 0x02
        count: 4
        stride: 3
        shadow: false
        fields:
          strength: { bits: 7:0 }

  # A manifest does not say whether a write to this may be split. On I2C, one of over 64 bytes is refused; remove
  # `split` if the chip takes it in several transfers.
  # Note: buffer `Queue` and register `Control` are both at 0x01; a description has one address space, so they overlap.
  queue: { address: 0x0001, overlaps: true, fifo: true, split: false }

commands:
  # Charger

  start: { address: 0x0105 }

  # Port

  flush: { address: 0x0220, count: 2, stride: 0x40 }

  measure:
    address: 0x0300
    width: 16 # 12 in the manifest
    fields:
      channel: { bits: 11:4 }
    response:
      width: 24
      fields:
        reading: { bits: 23:0, signed: true }

  identify:
    address: 0x0301
    response:
      width: 16
      # This is big-endian in the manifest. The bits are renumbered to match on the wire.
      fields:
        revision: { bits: 15:8 }
        family: { bits: 7:0 }

  restart: { address: 0x0302 }

  # The whole code is 0x44003501.
  unseal:
    address: 0x4400
    width: 32
    fields:
      rest_of_code: { bits: 15:0, fixed: 0x0135 }
      key: { bits: 31:16 }
