# yaml-language-server: $schema=schema.json
format: 1
chip: SLED1735
doc: LED matrix drivers for up to 256 LEDs in four matrix types, with blink, breath and audio sync.
source: SONiX SLED1735 Series user's manual, version 1.6
errata:
  - The chip has no software reset, so init writes every register.
  - Above 150 °C the chip switches off, and below 110 °C it starts again with its reset values. Call resync then.
  - 02h, 03h and 0Ch of the function page are listed with no description of their bits, and are left out.
  - The pages are 00h, 01h, 0Bh, 0Ch and 0Dh, whatever names such as "Page Nine" suggest.
  - Where RGB LEDs go is not transcribed. State your board's wiring as a layout.

buses:
  i2c:
    address: { gnd: 0x74, scl: 0x75, sda: 0x76, vdd: 0x77 }
    auto_increment: true
    max_speed: 400kHz
  spi:
    mode: 0
    header: { pattern: 0x20, page: 3:0 }
    read_bit: 7
    auto_increment: true
    max_speed: 2.4MHz

paging: { select: 0xFD }

power:
  running: { shutdown: { running: true } }
  start_time: 150us

pins:
  shutdown: { alias: SDB, source: Section 4.1.3, doc: The chip does not answer while it is low., assert_time: 50us, release_time: 180us }

parts:
  SLED1735: {}
  SLED1734: { buses: i2c, modes: &18_pins { type1: 9x16, type2: 12x12, type3: 16x16, type4: 6x12 } }
  SLED17341: { buses: spi, modes: *18_pins }
  SLED1733: { buses: i2c, modes: &14_pins { type1: [9x8, 5x12], type2: 12x12, type3: 13x13, type4: 2x12 } }
  SLED17331: { buses: spi, modes: *14_pins }
  SLED1732: { buses: i2c, modes: &10_pins { type1: 9x8, type2: 9x9, type3: 9x9 } }
  SLED17321: { buses: spi, modes: *10_pins }

enums:
  vaf: { vaf2: 0, vaf1: 1, vaf3: 2, floating: 3 }
  stagger: { zero: 0, less: 1, medium: 2, maximum: 3 }

pages:
  frame1: { number: 0x00, size: 0xB4, source: Section 5.2 }
  frame2: { number: 0x01, size: 0xA0, source: Section 5.2, doc: Only in matrix type 3. }
  function:
    number: 0x0B
    source: Section 5.2
    registers:
      configuration:
        doc: Operating mode.
        source: Section 5.5, 00h
        address: 0x00
        reset: 0x00
        fields:
          sync: { bits: 7:6, doc: The use of the SYNC pin., values: { high_z: [0, 3], leader: 1, follower: 2 } }
          adc: { bits: 4, alias: ADCEN, doc: Convert the audio input for adc_output. }
          blank: { bits: 3, alias: MODE, doc: Switch the PWM outputs off. }

      picture_display:
        doc: The matrix type, which the driver's type fixes.
        source: Section 5.5, 01h
        address: 0x01
        reset: 0x00
        errata: One note puts the matrix type in the configuration register. It is here.
        fields:
          matrix_type: { bits: 4:3, alias: MTYPE, values: { type1: 0, type2: 1, type3: 2, type4: 3 } }

      display_option:
        doc: Blinking, for the LEDs whose blink bit is set. They are on for half of each period.
        source: Section 5.5, 05h
        address: 0x05
        reset: 0x00
        fields:
          blink_frames:
            bits: 7:6
            alias: BF
            doc: Frames in each step of the period.
            values: { frames300: 0, frames600: 1, frames75: 2, frames150: 3 }
            unit: { name: frames, table: [300, 600, 75, 150] }
          blink: { bits: 3, alias: BE }
          blink_period:
            bits: 2:0
            alias: BPT
            errata: The conversions use the frame times of the note and its worked example. Its list of step times is up to 0.4% longer.
            unit:
              name: us
              times: display_option.blink_frames
              per_mode: { type1: 1090, type2: 1450, type3: 1940, type4: 1450 }

      audio_sync:
        doc: Lets the audio input modulate the brightness.
        source: Section 5.5, 06h
        address: 0x06
        reset: 0x00
        fields:
          enabled: { bits: 0, alias: AE }

      breath_fade:
        doc: How fast a breath fades in and out.
        alias: Breath Control Register 1
        source: Section 5.5, 08h
        address: 0x08
        reset: 0x00
        fields:
          fade_out:
            bits: 6:4
            alias: FOT
            unit: &fade
              name: ms
              table: [1, 2, 4, 8, 16, 32, 64, 128]
              per_mode: { type1: 33, type2: 44, type3: 58, type4: 44 }
          fade_in: { bits: 2:0, alias: FIT, unit: *fade }

      breath:
        doc: Breathing of the whole matrix.
        alias: Breath Control Register 2
        source: Section 5.5, 09h
        address: 0x09
        reset: 0x00
        fields:
          continuous: { bits: 5, alias: CB_EN, doc: Breathe again and again. }
          enabled: { bits: 4, alias: B_EN }
          extinguish:
            bits: 2:0
            alias: ET
            doc: The dark time between breaths.
            unit:
              name: us
              table: [1, 2, 4, 8, 16, 32, 64, 128]
              per_mode: { type1: 4300, type2: 5800, type3: 7700, type4: 5800 }

      shutdown:
        doc: Software shutdown. Registers keep their contents.
        source: Section 5.5, 0Ah
        address: 0x0A
        reset: 0x00
        fields:
          running: { bits: 0, alias: SSD, doc: Clear for software shutdown. }

      audio_gain:
        doc: The gain of the audio input.
        alias: AGC Control
        source: Section 5.5, 0Bh
        address: 0x0B
        reset: 0x00
        fields:
          speed: { bits: 4, alias: AGCM, doc: How fast the automatic gain follows., values: { slow: 0, fast: 1 } }
          automatic: { bits: 3, alias: AGC }
          gain:
            bits: 2:0
            alias: AGS
            values: { db0: 0, db3: 1, db6: 2, db9: 3, db12: 4, db15: 5, db18: 6, db21: 7 }
            unit: { name: dB, scale: 3 }

      staggered_delay:
        doc: Delays the pulses of four groups of current sources.
        source: Section 5.5, 0Dh
        address: 0x0D
        reset: 0x00
        fields:
          group4: { bits: 7:6, alias: STD4, values: stagger, doc: "CA4, CA8, CB3 and CB7." }
          group3: { bits: 5:4, alias: STD3, values: stagger, doc: "CA3, CA7, CB2 and CB6." }
          group2: { bits: 3:2, alias: STD2, values: stagger, doc: "CA2, CA6, CB1, CB5 and CB9." }
          group1: { bits: 1:0, alias: STD1, values: stagger, doc: "CA1, CA5, CA9, CB4 and CB8." }

      slew_rate:
        doc: Softens the rising edges of the current sources.
        source: Section 5.5, 0Eh
        address: 0x0E
        reset: 0x00
        fields:
          enabled: { bits: 0, alias: SL }

      current_control:
        doc: The current of every LED.
        source: Section 5.5, 0Fh
        address: 0x0F
        reset: 0x31
        fields:
          enabled: { bits: 7, alias: CCSEN }
          step:
            bits: 5:0
            alias: CCS
            errata:
              - A header in the vendor's style, and the electrical table, put most steps 0.5 mA lower. This is the register's own formula.
              - The formula ends at 39.5 mA. The list of features and that header give the top step as 40 mA, and so do the conversions.
            unit: { name: uA, scale: 500, offset: 8000, table: { 63: 40000 } }

      detect:
        doc: Starts a detection on the LEDs that are enabled.
        alias: Open Short Test Register 1
        source: Section 5.5, 10h
        address: 0x10
        reset: 0x00
        fields:
          open: { bits: 7, alias: ODS, self_clearing: true, effect: detect_open, sets: { detect_status: { open_done: true } } }
          short: { bits: 6, alias: SDS, self_clearing: true, effect: detect_short, sets: { detect_status: { short_done: true } } }
          duty: { bits: 5:0, alias: OSDD, range: 1..63, doc: The PWM duty at which a detection samples. }

      detect_status:
        doc: Which detections have finished. Write a flag as false to clear it.
        alias: Open Short Test Register 2
        source: Section 5.5, 11h
        address: 0x11
        reset: 0x00
        volatile: true
        shadow: true
        errata: One keyboard's firmware finds that the chip stops answering unless this is cleared after a detection.
        fields:
          open_done: { bits: 7, alias: ODINT }
          short_done: { bits: 6, alias: SDINT }

      adc_output:
        doc: The level of the audio input.
        source: Section 5.5, 13h
        address: 0x13
        access: ro
        reset: 0x00
        fields:
          level: { bits: 6:0, alias: ADCO, errata: It is drawn with seven bits and called 6-bit. All seven are given. }

      vaf_tune:
        doc: Tunes the anti-forward voltages Vaf1 and Vaf2. 4 is the default; less is lower.
        alias: VAF Register 1
        source: Section 5.5, 14h
        address: 0x14
        reset: 0x44
        fields:
          vaf2: { bits: 6:4 }
          vaf1: { bits: 2:0 }

      vaf_force:
        doc: Forces the anti-forward voltages, and tunes Vaf3.
        alias: VAF Register 2
        source: Section 5.5, 15h
        address: 0x15
        reset: 0x04
        fields:
          force: { bits: 7:6, alias: FVAF, values: { enabled: 0, timed: 1, disabled: 2 } }
          time: { bits: 5:3, alias: FVAFT, doc: How long a timed force lasts; more is longer. }
          vaf3: { bits: 2:0, doc: "4 is the default, less is lower, and 0 is VDD." }

      thermal:
        doc: The temperature flag.
        source: Section 5.5, 17h
        address: 0x17
        access: ro
        reset: 0x20
        fields:
          hot: { bits: 3, alias: TDF, doc: The chip is at 70 °C or more. }

      sink_vaf1:
        doc: The anti-forward voltage of sinks CB4 to CB7, in matrix type 4.
        alias: TP4Vaf Register 1
        source: Section 5.5, 18h
        address: 0x18
        reset: 0x00
        fields:
          cb7: { bits: 7:6, values: vaf }
          cb6: { bits: 5:4, values: vaf }
          cb5: { bits: 3:2, values: vaf }
          cb4: { bits: 1:0, values: vaf }

      sink_vaf2:
        doc: The anti-forward voltage of sinks CB8 to CC2, in matrix type 4.
        alias: TP4Vaf Register 2
        source: Section 5.5, 19h
        address: 0x19
        reset: 0x00
        fields:
          cc2: { bits: 7:6, values: vaf }
          cc1: { bits: 5:4, values: vaf }
          cb9: { bits: 3:2, values: vaf }
          cb8: { bits: 1:0, values: vaf, errata: The table labels these bits CB4. }

      sink_vaf3:
        doc: The anti-forward voltage of sinks CC3 to CC6, in matrix type 4.
        alias: TP4Vaf Register 3
        source: Section 5.5, 1Ah
        address: 0x1A
        reset: 0x00
        fields:
          cc6: { bits: 7:6, values: vaf }
          cc5: { bits: 5:4, values: vaf }
          cc4: { bits: 3:2, values: vaf }
          cc3: { bits: 1:0, values: vaf }

      id:
        doc: Identifies the chip.
        source: Section 5.5, 1Bh
        address: 0x1B
        access: ro
        reset: 0x73
        errata: Chips answer 72h or 73h, so only the family is checked.
        fields:
          family: { bits: 7:4 }
          revision: { bits: 3:0 }

  detection: { number: 0x0C, size: 0xC0, source: Section 5.2 }
  vaf: { number: 0x0D, size: 0x40, source: Section 5.2 }

leds:
  name: C{row}_{COL}
  planes:
    enable: { doc: Whether the LED is on., source: Section 5.4, role: enable, width: 1, reset: 0, shutdown_only: read }
    blink: { doc: Whether the LED blinks., source: Section 5.4, width: 1, reset: 0, shutdown_only: read }
    pwm: { doc: "The duty cycle, in 255ths.", source: Section 5.4, role: brightness, reset: 0, shutdown_only: read }
    open: &result
      doc: The last detection found the LED open.
      source: Section 5.6
      errata: Section 5.6 calls these registers writable. Section 5.3 has them read-only, and is followed here.
      role: open
      width: 1
      access: ro
      reset: 0
    short: { <<: *result, doc: The last detection found the LED shorted., role: short }
    trim:
      doc: A correction to the LED's current.
      alias: Current Fine Tune
      source: Section 5.6
      width: 4
      reset: 0
      values:
        { none: 0, plus125: 1, plus250: 2, plus375: 3, plus500: 4, plus625: 5, plus750: 6, plus875: 7,
          minus125: 8, minus250: 9, minus375: 10, minus500: 11, minus625: 12, minus750: 13, minus875: 14, minus1000: 15 }
      unit: { name: uA, table: [0, 125, 250, 375, 500, 625, 750, 875, -125, -250, -375, -500, -625, -750, -875, -1000] }
    vaf:
      doc: The LED's anti-forward voltage, against ghosting.
      source: Section 5.7
      errata:
        - The third LED of each byte is printed as bits 3:0. It is bits 5:4.
        - The manual does not say whether this page can be read while the chip runs, so the driver does not.
      width: 2
      reset: 0
      values: vaf
      shutdown_only: read

  scan:
    source: Section 5.5, 10h and 11h
    errata: The manual gives no procedure and no time limit. The order and the duty are those of a keyboard's firmware.
    open:
      - modify: { shutdown: { running: true } }
      - wait: 150us
      - write: { detect_status: {}, detect: { open: true, duty: 1 } }
      - poll: { until: { detect_status: { open_done: true } }, within: 100ms }
    short:
      - write: { detect_status: {}, detect: { short: true, duty: 1 } }
      - poll: { until: { detect_status: { short_done: true } }, within: 100ms }

modes:
  type1:
    doc: Two charlieplexed matrices of 9 x 8. Matrix B is C1_9 to C1_16, and the same columns of the other rows.
    source: Section 2.3
    errata: The PWM registers of CB6 are printed as 7Ch to 84h. They end at 83h.
    select: { picture_display: { matrix_type: type1 } }
    rows: 9
    cols: 16
    name: C{row}_{col}
    planes: &144_leds
      enable: { page: frame1, address: 0x00 }
      blink: { page: frame1, address: 0x12 }
      pwm: { page: frame1, address: 0x24 }
      open: { page: detection, address: 0x00 }
      short: { page: detection, address: 0x12 }
      trim: { page: detection, address: 0x24 }
      vaf: { page: vaf, address: 0x00 }
  type2:
    doc: One charlieplexed matrix of 12 x 12.
    source: Section 2.4
    select: { picture_display: { matrix_type: type2 } }
    rows: 12
    cols: 12
    planes: *144_leds
  type3:
    doc: One charlieplexed matrix of 16 x 16, on two frame pages.
    source: Section 2.5
    errata: Section 2.2 is garbled, and 5.6 ends the open registers at 0Fh. Sections 2.5 and 5.3 agree, and are followed here.
    select: { picture_display: { matrix_type: type3 } }
    rows: 16
    cols: 16
    planes:
      enable: [{ rows: 1..8, page: frame1, address: 0x00 }, { rows: 9..16, page: frame2, address: 0x00 }]
      blink: [{ rows: 1..8, page: frame1, address: 0x10 }, { rows: 9..16, page: frame2, address: 0x10 }]
      pwm: [{ rows: 1..8, page: frame1, address: 0x20 }, { rows: 9..16, page: frame2, address: 0x20 }]
      open: { page: detection, address: 0x00 }
      short: { page: detection, address: 0x20 }
      trim: { page: detection, address: 0x40 }
      vaf: { page: vaf, address: 0x00 }
  type4:
    doc: A conventional matrix of 12 sinks and 12 sources.
    source: Section 2.6
    select: { picture_display: { matrix_type: type4 } }
    rows: 12
    cols: 12
    planes: *144_leds

sequences:
  init:
    - write: { shutdown: { running: false } }
    - wait: 50us
    - stage: { current_control: { enabled: true, step: 24 }, enable: true }
    - flush: all
    - write: { shutdown: { running: true } }
    - wait: 150us
  shutdown:
    doc: Switches every output off, and keeps the picture.
    source: Section 4.1.2
    steps:
      - modify: { shutdown: { running: false } }
      - wait: 50us
  wake:
    doc: Ends software shutdown.
    source: Section 4.1.2
    steps:
      - modify: { shutdown: { running: true } }
      - wait: 150us
  check_id:
    doc: Fails unless the chip answers with the ID of its family.
    steps:
      - expect: { id: { family: 7 } }
  soften_edges:
    doc: Switches the slew rate control on, as every public start-up routine does. Run it after init.
    source: The firmware of Dygma's keyboards, and SonixQMK's driver
    steps:
      - write: { slew_rate: { enabled: true } }
  deghost:
    doc: >-
      Sets the anti-forward voltages with which one keyboard cures red LEDs that glow while off. Run it after init. If ghosts remain,
      tune vaf_tune and vaf_force, and choose each LED's voltage in the plane vaf.
    source: The firmware of Dygma's keyboards, which have common-anode LEDs in matrix type 3
    steps:
      - write: { vaf_tune: { vaf2: 0, vaf1: 7 }, vaf_force: { force: timed, time: 0, vaf3: 0 } }
