# yaml-language-server: $schema=schema.json
format: 1
chip: SNLED2735
doc: LED matrix drivers for up to 12 x 16 LEDs, with 8-bit PWM and a current for each row.
source: SONiX SNLED2730 Series datasheet, version 1.4
errata:
  - The chip has no software reset, so init writes every register.
  - >-
    The datasheet states no time from power-on to the first transfer. Its sample code waits 25 ms after SDB goes high, and again after
    SYSRST does. If both pins are tied high, wait 25 ms after power-on before you call init.
  - The sample code also writes the read-only open and short registers. init reaches the same state without that.
  - The I2C sample ends at 32 mA and the SPI sample at 20 mA. init sets 20 mA on both buses.
  - As in the sample code, init scans all 12 rows on every part. On one with fewer, a shorter scan_phase makes the LEDs brighter.

buses:
  i2c:
    address: { gnd: 0x74, scl: 0x75, sda: 0x76, vddio: 0x77 }
    auto_increment: true
    max_speed: 400kHz
  spi:
    mode: 0
    header: { pattern: 0x20, page: 3:0 }
    read_bit: 7
    auto_increment: true
    max_speed: 4MHz

paging: { select: 0xFD }

power:
  running: { shutdown: { running: true } }
  start_time: 128us
  wake_time: 128us

pins:
  shutdown: { alias: SDB, source: Section 3.1.3, doc: The chip does not answer while it is low., assert_time: 16us, release_time: 128us }
  reset: { alias: SYSRST, source: Section 3.1.6, assert_time: 257us, release_time: 20ms }

parts:
  SNLED2735: { leds: 12x16 }
  SNLED27351: { leds: 12x16 }
  SNLED27352: { leds: 12x12 }
  SNLED2734: { leds: 3x15 }
  SNLED27341: { leds: 6x16 }
  SNLED27342: { leds: 12x16, buses: i2c }

pages:
  control: { number: 0, size: 0x48, source: Section 2.1 }
  pwm: { number: 1, size: 0xC0, source: Section 2.1 }
  function:
    number: 3
    size: 0x1B
    source: Section 2.1
    registers:
      shutdown:
        doc: Software shutdown. Registers keep their contents.
        source: Section 6.8, 00h
        address: 0x00
        reset: 0x00
        fields:
          running: { bits: 0, alias: SSD, doc: Clear for software shutdown. }

      id:
        doc: Identifies the chip.
        source: Section 6.8, 11h
        address: 0x11
        access: ro
        reset: 0x8A

      thermal:
        doc: The temperature flag.
        source: Section 6.8, 12h
        address: 0x12
        access: ro
        reset: 0x00
        errata: The summary table calls this register writable. It is read-only.
        fields:
          hot: { bits: 0, alias: TDF, doc: The chip is at 70 °C or more. }

      pull:
        doc: Pull-downs on the columns and pull-ups on the rows, against ghosting.
        alias: PDU
        source: Section 6.8, 13h
        address: 0x13
        reset: 0x00
        fields:
          columns_on_latch: { bits: 7, alias: CAPD, doc: Pull the columns down while data is latched. }
          columns_on_scan: { bits: 5, alias: CAPD2, doc: Pull a column down while its PWM is off. }
          rows_on_latch: { bits: 3, alias: CBPU, doc: Pull the rows up while data is latched. }
          rows_on_scan: { bits: 1, alias: CBPU2, doc: Pull up the rows that are not being scanned. }

      scan_phase:
        doc: How many rows are scanned. Fewer rows give each a larger share of the time.
        source: Section 6.8, 14h
        address: 0x14
        reset: 0x00
        fields:
          last_row:
            bits: 3:0
            alias: SP
            doc: The scan runs from CB1 to this row.
            values: { cb12: 0, cb11: 1, cb10: 2, cb9: 3, cb8: 4, cb7: 5, cb6: 6, cb5: 7, cb4: 8, cb3: 9, cb2: 10, cb1: 11 }

      pwm_delay:
        doc: Staggers the start of the columns' pulses.
        alias: Slew Rate Control Mode1
        source: Section 6.8, 15h
        address: 0x15
        reset: 0x00
        errata: The other bits are drawn as writable, but the register takes only 0x00 and 0x04.
        fields:
          reserved_high: { bits: 7:3, fixed: 0 }
          enabled: { bits: 2, alias: PDP_EN }
          reserved_low: { bits: 1:0, fixed: 0 }

      slew_rate:
        doc: Softens the edges of the outputs.
        alias: Slew Rate Control Mode2
        source: Section 6.8, 16h
        address: 0x16
        reset: 0x00
        fields:
          sources: { bits: 7, alias: DSL, doc: On the columns. }
          sinks: { bits: 6, alias: SSL, doc: On the rows. }

      detect:
        doc: Starts a detection on the LEDs that are enabled.
        alias: Open Short Enable
        source: Section 6.8, 17h
        address: 0x17
        reset: 0x00
        self_clearing: true
        fields:
          open: { bits: 7, alias: ODS, access: wo, effect: detect_open, sets: { detect_status: { open_done: true } } }
          short: { bits: 6, alias: SDS, access: wo, effect: detect_short, sets: { detect_status: { short_done: true } } }

      detect_duty:
        doc: The PWM duty at which a detection samples. Writing it sets the detection going.
        source: Section 6.8, 18h
        address: 0x18
        reset: 0x00
        self_clearing: true
        fields:
          duty: { bits: 7:0, alias: OSDD, range: 0x01..0xFA }

      detect_status:
        doc: Which detections have finished. Write a flag as false to clear it.
        alias: Open Short Flag
        source: Section 6.8, 19h
        address: 0x19
        reset: 0x00
        volatile: true
        shadow: true
        fields:
          open_done: { bits: 7, alias: ODINT }
          short_done: { bits: 6, alias: SDINT }

      sleep:
        doc: Software sleep.
        source: Section 6.8, 1Ah
        address: 0x1A
        reset: 0x00
        errata: A clock edge wakes the chip, which then needs 128 us, so the first transfer is lost. init, resync and the sequences wake and check_id allow for that.
        fields:
          sleep: { bits: 1, access: wo, effect: sleep, doc: Go to sleep. The chip must be in software shutdown first. }
          iref: { bits: 0, alias: IREF_EN, fixed: 0 }

  current:
    number: 4
    size: 0x0C
    source: Section 2.1
    registers:
      current_tune:
        doc: The current of the LEDs in one row, from CB1.
        source: Section 6.9
        address: 0x00
        count: 12
        reset: 0xCC
        shutdown_only: read
        errata: The datasheet does not say whether this page can be read while the chip runs, so the driver does not.
        fields:
          step: { bits: 7:0, alias: CCS, unit: { name: uA, scale: 157, table: { 1: 470, 2: 470, 3: 470 } } }

leds:
  rows: 12
  cols: 16
  name: CB{row}_CA{col}
  planes:
    enable:
      doc: Whether the LED is on.
      alias: LED_CTRL
      source: Section 6.4
      role: enable
      width: 1
      reset: 0
      shutdown_only: read
      at: { page: control, address: 0x00 }
    open:
      doc: The last detection found the LED open.
      alias: LED_OPEN
      source: Section 6.5
      role: open
      width: 1
      access: ro
      reset: 0
      shutdown_only: read
      at: { page: control, address: 0x18 }
    short:
      doc: The last detection found the LED shorted.
      alias: LED_SHORT
      source: Section 6.6
      role: short
      width: 1
      access: ro
      reset: 0
      shutdown_only: read
      at: { page: control, address: 0x30 }
    pwm:
      doc: The duty cycle, in 255ths.
      alias: PWM_DUTY
      source: Section 6.7
      role: brightness
      reset: 0
      shutdown_only: read
      at: { page: pwm, address: 0x00 }

  scan:
    doc: The LEDs go dark for a moment, because the results are read in software shutdown.
    source: Section 6.8, 17h to 19h
    errata: The datasheet gives no procedure and no time limit. The duty is that of its example.
    open:
      - &start { modify: { shutdown: { running: true } } }
      - wait: 128us
      - write: { detect_status: {}, detect: { open: true }, detect_duty: { duty: 16 } }
      - poll: { until: { detect_status: { open_done: true } }, within: 50ms }
      - &stop { modify: { shutdown: { running: false } } }
      - wait: 16us
    short:
      - *start
      - wait: 128us
      - write: { detect_status: {}, detect: { short: true }, detect_duty: { duty: 16 } }
      - poll: { until: { detect_status: { short_done: true } }, within: 50ms }
      - *stop
      - wait: 16us

sequences:
  init:
    source: Section 8.8
    steps:
      - wake_up
      - write: { shutdown: { running: false } }
      - stage:
          pull: 0xAA
          pwm_delay: { enabled: true }
          slew_rate: { sources: true, sinks: true }
          current_tune: { step: 0x80 }
          enable: true
      - flush: all
      - write: { shutdown: { running: true } }
      - wait: 128us
  shutdown:
    doc: Switches every output off, and keeps the picture.
    source: Section 3.1.2
    steps:
      - modify: { shutdown: { running: false } }
      - wait: 16us
  sleep:
    doc: Shuts down and sleeps, at about 1.5 uA. Any traffic on a shared bus wakes the chip back into shutdown.
    source: Section 8.8
    steps:
      - wake_up
      - modify: { shutdown: { running: false } }
      - write: { sleep: { sleep: true } }
      - wait: 1ms
  wake:
    doc: Ends sleep and software shutdown.
    source: Section 3.1.4
    steps:
      - wake_up
      - modify: { shutdown: { running: true } }
      - wait: 128us
  check_id:
    doc: Wakes the chip if it sleeps, and fails unless it answers with its ID.
    steps:
      - wake_up
      - expect: { id: 0x8A }
