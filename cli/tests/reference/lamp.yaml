format: 1
chip: Lamp
doc: A small LED driver.
source: Lamp datasheet
errata: The address is printed with its read/write bit.
buses:
  i2c: { address: { gnd: 0x50, vcc: 0x51 }, auto_increment: true }
  spi: { mode: 3, header: { pattern: 0x20, page: 1:0 }, read_bit: 7, dummy_bytes: 1 }
byte_order: big
paging: { select: 0xFD, unlock: { address: 0xFE, value: 0xC5 } }
power: { running: { control: { running: true } }, start_time: 150us }
pins:
  shutdown: { alias: SDB, release_time: 1.5ms }
pages:
  frames: { number: 0, count: 2 }
  function:
    number: 3
    registers:
      control:
        doc: Operating mode. Write it last.
        source: Table 2
        address: 0x00
        reset: 0x41
        fields:
          rate:
            bits: 7:6
            values: { slow: [0, 3], medium: 1, fast: { code: 2, doc: Needs 5 V., errata: Printed as 3. } }
            unit: { name: Hz, table: [50, 100, 400] }
          detect: { bits: 3, self_clearing: true, effect: detect_open }
          frame: { bits: 1 }
          running: { bits: 0, alias: SSD, doc: Clear for shutdown. }
      current:
        address: 0x01
        count: 3
        reset: 0
        fields:
          step: { bits: 5:0, range: 1..63, unit: { name: uA, scale: 62.5, offset: 100 } }
      update: { address: 0x04, commits: current }
leds:
  rows: 2
  cols: 2
  name: "{ROW}{col}"
  shown_frame: control.frame
  planes:
    pwm: { doc: The duty cycle., role: brightness, reset: 0, at: { page: frames, address: 0x10, row_stride: 8 } }
    trim: { width: 4, values: { none: 0, more: 1 }, at: { page: function, address: 0x20 } }
    open: { role: open, width: 1, access: ro, at: { page: function, address: 0x30 } }
  scan:
    open:
      - modify: { control: { detect: true } }
      - poll: { until: { control: { detect: false } }, within: 10ms }
parts:
  Lamp: {}
  LampMini: { buses: i2c, leds: [2x1, 1x2] }
sequences:
  init:
    - stage: { current: { step: 8 }, pwm: 0 }
    - flush: all
    - write: { "current[2]": 9, control: { rate: fast, running: true } }
    - wait: 150us
