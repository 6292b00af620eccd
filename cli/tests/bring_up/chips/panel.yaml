# Wide addresses, wide registers, switched auto-increment, frames, and two registers at one address.
format: 1
chip: Panel
buses:
  i2c: { address: 0x40, auto_increment: { when: { control: { step: true } } } }
address_width: 16
byte_order: big
paging: { select: 0x00FD }
power: { running: { control: { running: true } } }
registers:
  control:
    address: 0x0100
    reset: 0x00
    fields: { frame: { bits: 2 }, step: { bits: 1 }, running: { bits: 0 } }
  period: { address: 0x0101, width: 16, reset: 0x0100 }
  trim: { address: 0x0102, count: 2, reset: 0x07 }
  trim_all: { address: 0x0104, access: wo, copies_to: trim }
  clock: { address: 0x0105, reset: 0x00, shutdown_only: write }
  received: { address: 0x0106, access: ro, reset: 0x00 }
  transmit: { address: 0x0106, access: wo, shadow: false }
  wipe: { address: 0x0107, reset: 0x00, fields: { levels: { bits: 0, clears: pwm } } }
pages:
  frame: { number: 0, count: 2 }
leds:
  rows: 1
  cols: 3
  name: L{col}
  shown_frame: control.frame
  planes:
    pwm: { role: brightness, reset: 0, at: { page: frame, address: 0x0000 } }
sequences:
  init:
    - stage: { control: { step: true } }
    - flush: all
    - modify: { control: { running: true } }
  settle:
    - poll: { until: { received: 1 }, within: 32us }
