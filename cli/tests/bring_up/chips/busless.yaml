# A description that leaves the framing to a transport.
format: 1
chip: Busless
byte_order: big
registers:
  level: { address: 0x10, width: 16, reset: 0x0102 }
commands:
  start: { address: 0x20 }
