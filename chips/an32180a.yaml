# yaml-language-server: $schema=schema.json
format: 1
chip: AN32180A
doc: 4 x 4 LED matrix driver with fading, firefly and music modes.
source: Panasonic AN32180A product standards
errata:
  - >-
    The figure that shows how to ask for auto-increment is missing from the copy used, and without it a burst writes one register
    again and again. So each register goes in a transfer of its own. The sibling AN30259A sets bit 7 of the address; if yours does
    too, change the description to "auto_increment: { bit: 7 }".
  - Every current holds for the recommended resistor on IREF, the ERJ2RHD393X, whose code means 39 kOhm.
  - At about 150 °C the chip switches its outputs off and resets. Call resync once it has cooled.
  - 03h is reserved, and must not be accessed.

buses:
  i2c:
    address: { low: 0x50, high: 0x51, scl: 0x52, sda: 0x53 }
    auto_increment: false
    max_speed: 1MHz

power:
  running: { matrix: { running: true } }

pins:
  reset:
    alias: NRST
    source: Operation, section 1
    errata: The timing figure is missing from the copy used. Sharp's driver waits 3 ms after the pin goes high; the pulse is given the same.
    assert_time: 3ms
    release_time: 3ms

enums:
  extent: { same: 0, quarter: 1, half: 2, double: 3 }

registers:
  reset:
    doc: Resets.
    alias: RST
    source: Register map, 01h
    address: 0x01
    reset: 0x00
    errata: No wait is stated after a soft reset, and Sharp's driver has none.
    fields:
      ram: { bits: 1, alias: RAMRST, clears: [pwm, current, slope], doc: Clear 10h to 2Fh. }
      soft: { bits: 0, alias: SRST, effect: reset, doc: Return every register to its reset value. }

  oscillator:
    doc: The internal oscillator. It also runs whenever the matrix does.
    alias: POWERCNT
    source: Register map, 02h
    address: 0x02
    reset: 0x00
    fields:
      enabled: { bits: 0, alias: OSCEN }

  options:
    doc: Ghost prevention, and the use of the CLKIO pin.
    alias: OPTION
    source: Register map, 04h
    address: 0x04
    reset: 0x00
    fields:
      deghost: { bits: 3, alias: ZPDEN }
      clock_pin:
        bits: 2:0
        alias: [MLDACT, CLKOUT, EXTCLK]
        errata: These are three bits in the datasheet. They exclude each other, so they are one value here.
        values:
          unused: 0
          clock_in: { code: 1, doc: Follow the clock of another chip. }
          clock_out: { code: 2, doc: Give the internal clock to other chips. }
          melody: { code: 4, doc: Take music for the melody and bar meter modes. }

  matrix:
    doc: Switches the matrix on, and sets the range of the currents.
    source: Register map, 05h
    address: 0x05
    reset: 0x1E
    fields:
      reserved: { bits: 4, fixed: 1 }
      max_current:
        bits: 3:1
        alias: IMAX
        doc: The current of an LED at step 15. 30 mA is the most accurate.
        values: { ma7_5: 0, ma15: 1, ma22_5: 2, ma30: 3, ma37_5: 4, ma45: 5, ma52_5: 6, ma60: 7 }
        unit: { name: uA, scale: 7500, offset: 7500 }
      running: { bits: 0, alias: MTXON }

  bar_meter:
    doc: Groups of LEDs that show the music's level, from row D up. A larger group wins. It needs the automatic threshold.
    alias: MDLMODE2
    source: Register map, 0Ah
    address: 0x0A
    reset: 0x00
    fields:
      all: { bits: 6, alias: GRP_ALL }
      columns3_4: { bits: 5, alias: GRP8_1 }
      columns1_2: { bits: 4, alias: GRP8_0 }
      column4: { bits: 3, alias: GRP4_3 }
      column3: { bits: 2, alias: GRP4_2 }
      column2: { bits: 1, alias: GRP4_1 }
      column1: { bits: 0, alias: GRP4_0 }

  melody_compensation:
    doc: Lengthens the LEDs' on time in melody mode, with the automatic threshold.
    alias: MLDCOM
    source: Register map, 0Bh
    address: 0x0B
    reset: 0x03
    fields:
      time:
        bits: 2:0
        values: { ns0: 0, ns860: 1, ns1720: 2, ns2580: 3, ns3440: 4, ns4300: 5, ns5170: 6, ns6030: 7 }
        unit: { name: ns, table: [0, 860, 1720, 2580, 3440, 4300, 5170, 6030] }

  threshold:
    doc: The voltage that the music is compared with.
    alias: THOLD
    source: Register map, 0Ch
    address: 0x0C
    reset: 0x00
    fields:
      level:
        bits: 7:0
        errata: These are eight bits in the datasheet. At most one may be set, so they are one value here.
        values: { automatic: 0x00, mv1040: 0x01, mv1170: 0x02, mv1300: 0x04, mv1420: 0x08, mv1550: 0x10, mv1670: 0x20, mv1800: 0x40, mv1930: 0x80 }

  constant_sink:
    doc: Takes pins out of the matrix, as constant current sinks.
    alias: XCONST
    source: Register map, 0Dh
    address: 0x0D
    reset: 0x00
    fields:
      z5: { bits: 4, alias: X5, doc: With the current of D1. }
      z4: { bits: 3, alias: X4, doc: With the current of A4. }
      z3: { bits: 2, alias: X3, doc: With the current of A3. }
      z2: { bits: 1, alias: X2, doc: With the current of A2. }
      z1: { bits: 0, alias: X1, doc: With the current of A1. }

  constant_switch:
    doc: Holds the switch between VCC and a pin on or off. Off wins.
    alias: YCONST
    source: Register map, 0Eh
    address: 0x0E
    reset: 0x00
    fields:
      z4_on: { bits: 7, alias: Y4 }
      z3_on: { bits: 6, alias: Y3 }
      z2_on: { bits: 5, alias: Y2 }
      z1_on: { bits: 4, alias: Y1 }
      z4_off: { bits: 3, alias: Y4MSK }
      z3_off: { bits: 2, alias: Y3MSK }
      z2_off: { bits: 1, alias: Y2MSK }
      z1_off: { bits: 0, alias: Y1MSK }

  slope_time:
    doc: The scan, and the phases of a fade or a firefly cycle against its rise time.
    alias: SLPTIME
    source: Register map, 0Fh
    address: 0x0F
    reset: 0x60
    errata: The map gives the reset value as 00h and the detail page as 60h, which Sharp's driver relies on. init writes it anyway.
    fields:
      scan:
        bits: 6:5
        alias: SCANSET
        doc: How many columns are scanned, from the first. Slope times shrink in proportion.
        values: { one: 0, two: 1, three: 2, all: 3 }
        unit: { name: columns, offset: 1 }
      slow_fall: { bits: 4, alias: FADTIM, doc: Fade out in twice the rise time. }
      off_time: { bits: 3:2, alias: SLOPEEXTL, values: extent }
      on_time: { bits: 1:0, alias: SLOPEEXTH, values: extent }

leds:
  rows: 4
  cols: 4
  name: "{ROW}{col}"
  planes:
    pwm_mode:
      doc: Whether the duty counts. Without it the LED is fully on, or a firefly if it has a slope.
      alias: [PWMEN1, PWMEN2]
      source: Register map, 06h and 07h
      role: dimming
      width: 1
      reset: 0
      at: { address: 0x06 }
    melody:
      doc: Whether the LED follows the music.
      alias: [MDLEN1, MDLEN2]
      source: Register map, 08h and 09h
      width: 1
      reset: 0
      at: { address: 0x08 }
    pwm:
      doc: The duty cycle, in 256ths.
      alias: DT
      source: Register map, 10h to 1Fh
      role: brightness
      reset: 0
      at: { address: 0x10 }
    current:
      doc: The LED's current, in 15ths of the matrix's maximum.
      alias: BRT
      source: Register map, 20h to 2Fh
      errata: The map labels 2Fh as BRTD3. It is BRTD4.
      role: current
      width: 4
      reset: 0
      unit: { name: uA, scale: 1/15, times: matrix.max_current }
      at: { address: 0x20, bit: 4 }
    slope:
      doc: >-
        In PWM mode, the time of each step of a fade to a new duty. Otherwise, the rise time of a firefly. The conversions give
        the fade step; a firefly rises in about 128 of them.
      alias: SDT
      source: Register map, 20h to 2Fh
      width: 3
      reset: 0
      values:
        none: { code: 0, doc: No fade and no firefly. }
        x1: { code: 1, doc: "1.72 ms a step, or 0.22 s, with all columns scanned." }
        x2: { code: 2, doc: "3.44 ms a step, or 0.44 s." }
        x4: { code: 3, doc: "6.89 ms a step, or 0.88 s." }
        x6: { code: 4, doc: "10.34 ms a step, or 1.32 s." }
        x8: { code: 5, doc: "13.79 ms a step, or 1.76 s." }
        x10: { code: 6, doc: "17.3 ms a step, or 2.2 s." }
        x12: { code: 7, doc: "20.7 ms a step, or 2.64 s." }
      unit: { name: ns, table: [0, 430000, 860000, 1722500, 2585000, 3447500, 4325000, 5175000], times: slope_time.scan }
      at: { address: 0x20, per_byte: 1 }

sequences:
  init:
    - write: { reset: { ram: true, soft: true } }
    - stage: { oscillator: { enabled: true }, slope_time: { scan: all }, pwm_mode: true, current: 10 }
    - flush: all
    - write: { matrix: { max_current: ma30, running: true } }
  shutdown:
    doc: Switches the matrix and the oscillator off, and keeps the picture.
    steps:
      - modify: { matrix: { running: false }, oscillator: { enabled: false } }
  wake:
    doc: Switches the oscillator and the matrix on.
    steps:
      - modify: { oscillator: { enabled: true }, matrix: { running: true } }
  reset:
    doc: Returns every register to its reset value, which leaves the matrix off.
    steps:
      - write: { reset: { ram: true, soft: true } }
