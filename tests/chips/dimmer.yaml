format: 1
chip: Dimmer
buses:
  i2c: { address: 0x50 }
registers:
  control:
    address: 0x00
    reset: 0x00
    fields:
      fade: { bits: 2:1, values: { off: 0, slow: 1, fast: 2 } }
      running: { bits: 0 }
