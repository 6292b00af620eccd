# Imported from a device-driver manifest, without its comments. A manifest does not say which writes act on the chip, so
# every register has `shadow: false`, and the driver sends only what your program does. Remove that from a register that
# keeps what is written to it, once you have added `volatile`, `self_clearing` and `clear_on` from the datasheet. It can
# then be staged, and `init`, `resync` and the repair of a fault write it.
format: 1
chip: Ours

address_width: 8

registers:
  channel: { address: 0x08, reset: 0x11, shadow: false }
  restart: { address: 0x09, access: wo, reset: 0x5A, shadow: false }
  packet: { address: 0x00, fifo: true, split: false }
