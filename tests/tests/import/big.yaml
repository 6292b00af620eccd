# Imported from a device-driver manifest, without its comments. A manifest does not say which writes act on the chip, so
# every register has `shadow: false`, and the driver sends only what your program does. Remove that from a register that
# keeps what is written to it, once you have added `volatile`, `self_clearing` and `clear_on` from the datasheet. It can
# then be staged, and `init`, `resync` and the repair of a fault write it.
format: 1
chip: Ours

buses:
  i2c: { address: 0x20 }
# Note: command addresses have 16 bits; a description has one `address_width`, here 8, so a longer code runs on into
# fixed bytes of data, high byte first.
byte_order: big

registers:
  threshold:
    address: 0x01
    width: 24 # 20 in the manifest
    reset: 0x080001
    shadow: false
    fields:
      level: { bits: 14:3, signed: true }

  swapped:
    address: 0x02
    width: 16
    reset: 0x0201
    shadow: false
    # This is little-endian in the manifest. The bits are renumbered to match on the wire.
    fields:
      # The codes are rearranged for this byte order, to be the same on the wire.
      magic: { bits: 15:0, values: { boot: 0x07B0 } }

  trace:
    address: 0x03
    width: 256
    shadow: false
    fields:
      last: { bits: 67:4 }
      first: { bits: 255:240 }

commands:
  # The whole code is 0x3682.
  exchange:
    address: 0x36
    width: 24
    fields:
      rest_of_code: { bits: 23:16, fixed: 0x82 }
      challenge: { bits: 15:0 }
    response:
      width: 32
      fields:
        answer: { bits: 31:0 }
