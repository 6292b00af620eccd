# yaml-language-server: $schema=schema.json
format: 1
chip: IS31FL3741
doc: 9 x 39 LED matrix driver with 8-bit PWM and an 8-bit current for each LED.
source: >-
  The drivers in QMK, Adafruit's libraries and AND!XOR's badge, combs/PythonIS31FL3741 and avsa242/is31fl3741-spin on GitHub, the
  is31fl3741 crate 0.5.0, and a published review of that crate against the datasheet of the IS31FL3741A, Rev. D
errata:
  - No datasheet was at hand, and the sources state few reset values. init resets the chip and then writes every setting.
  - QMK waits 10 ms at the end of its start-up, for the chip to wake. No other source waits there, and none says that a transfer could be lost, so the driver does not.
  - There is no scan, since the sources disagree on its steps and on how long it takes. Set detect in configuration and read the plane fault in its place.
  - No source gives a formula for the current, so it has no unit.

buses:
  i2c:
    # By what ADDR is tied to.
    address: { gnd: 0x30, scl: 0x31, sda: 0x32, vcc: 0x33 }
    auto_increment: true
    max_speed: 1MHz

paging:
  select: 0xFD
  unlock: { address: 0xFE, value: 0xC5 }

power:
  running: { configuration: { running: true } }

pins:
  shutdown: { alias: SDB, errata: No source gives a time to wait. }

enums:
  resistor: { none: 0, ohm500: 1, ohm1000: 2, ohm2000: 3, ohm4000: 4, ohm8000: 5, ohm16000: 6, ohm32000: 7 }

registers:
  interrupt_mask:
    doc: Which events pull INTB low.
    address: 0xF0
    access: wo
    fields:
      auto_clear: { bits: 4, alias: IAC, doc: Release INTB after 8 ms. }
      short: { bits: 1, alias: IS, doc: An LED is shorted. }
      open: { bits: 0, alias: IO, doc: An LED is open. }

  interrupt_status:
    doc: Which events have happened. Reading clears them and releases INTB.
    address: 0xF1
    access: ro
    clear_on: read
    fields:
      short: { bits: 1, alias: SB, doc: An LED is shorted. }
      open: { bits: 0, alias: OB, doc: An LED is open. }

  id:
    doc: Twice the chip's 7-bit I2C address.
    address: 0xFC
    access: ro

pages:
  pwm_low: { number: 0, size: 0xB4, alias: PG0 }
  pwm_high: { number: 1, size: 0xAB, alias: PG1 }
  scaling_low: { number: 2, size: 0xB4, alias: PG2 }
  scaling_high: { number: 3, size: 0xAB, alias: PG3 }
  function:
    number: 4
    alias: PG4
    registers:
      configuration:
        doc: Operating mode.
        address: 0x00
        fields:
          last_row:
            bits: 7:4
            alias: SWS
            doc: The scan runs from SW1 to this row.
            values:
              sw9: 0
              sw8: 1
              sw7: 2
              sw6: 3
              sw5: 4
              sw4: 5
              sw3: 6
              sw2: 7
              no_scan: { code: 8, doc: The columns are plain current sinks. }
          logic_level: { bits: 3, alias: LGC, doc: "The input thresholds: 1.4 and 0.4 V, or 2.4 and 0.6 V.", values: { low: 0, high: 1 } }
          detect:
            bits: 2:1
            alias: OSDE
            doc: Going from off to another value runs one detection. Set the global current to 1 first.
            values: { off: 0, open: 1, short: 2 }
          running: { bits: 0, alias: SSD, doc: Clear for software shutdown. }

      global_current:
        doc: The current of every column.
        address: 0x01
        errata: The current depends on an external resistor, so init only sets half of the range.
        fields:
          step: { bits: 7:0, alias: GCC }

      pull:
        doc: The resistors against ghosting.
        address: 0x02
        errata:
          - The sources agree on the bits, but not on the pins. QMK has the pull-downs on the columns; the review has them on the rows.
          - One report from hardware gives 8 kOhm for both after a reset, so init sets that. QMK sets 32 kOhm.
        fields:
          down: { bits: 6:4, alias: PDR, values: resistor }
          up: { bits: 2:0, alias: PUR, values: resistor }

      pwm_frequency:
        doc: The frequency of the PWM.
        address: 0x36
        errata: The is31fl3741 crate follows the datasheet of the IS31FL3741A. QMK says that the older part lacks this register, and writes it on both; so does init.
        fields:
          frequency:
            bits: 3:0
            values: { hz29000: 0, hz3600: 3, hz1800: 7, hz900: 11 }
            unit: { name: Hz, table: { hz29000: 29000, hz3600: 3600, hz1800: 1800, hz900: 900 } }

      reset:
        doc: Writing resets the chip.
        address: 0x3F
        access: wo
        resets_chip: write
        fields:
          key: { bits: 7:0, fixed: 0xAE }

leds:
  rows: 9
  cols: 39
  name: SW{row}_CS{col}
  planes:
    pwm:
      doc: The duty cycle.
      role: brightness
      reset: 0
      at:
        - { rows: 1..6, cols: 1..30, page: pwm_low, address: 0x00 }
        - { rows: 7..9, cols: 1..30, page: pwm_high, address: 0x00 }
        - { rows: 1..9, cols: 31..39, page: pwm_high, address: 0x5A }
    scaling:
      doc: The LED's share of the global current, from none to all of it. init sets all of it.
      role: current
      reset: 0
      at:
        - { rows: 1..6, cols: 1..30, page: scaling_low, address: 0x00 }
        - { rows: 7..9, cols: 1..30, page: scaling_high, address: 0x00 }
        - { rows: 1..9, cols: 31..39, page: scaling_high, address: 0x5A }
    fault:
      doc: The last detection found the LED open, or shorted, whichever it looked for.
      errata: Three sources give these 45 addresses. Only the review says which bit is which LED, and no independent driver confirms that.
      width: 1
      access: ro
      at: { page: function, address: 0x03, row_stride: 5 }

sequences:
  init:
    - write: { reset: {} }
    - wait: 10ms
    - stage:
        scaling: 0xFF
        global_current: { step: 0x80 }
        pull: { down: ohm8000, up: ohm8000 }
        pwm_frequency: { frequency: hz29000 }
        interrupt_mask: 0x00
    - flush: all
    - write: { configuration: { running: true } }
  shutdown:
    doc: Switches every output off, and keeps the picture.
    steps:
      - modify: { configuration: { running: false } }
  wake:
    doc: Ends software shutdown.
    steps:
      - modify: { configuration: { running: true } }
  reset:
    doc: Resets the chip, which leaves it dark.
    errata: Only the is31fl3741 crate waits after a reset. Its 10 ms are kept, here and in init.
    steps:
      - write: { reset: {} }
      - wait: 10ms
