# yaml-language-server: $schema=schema.json
format: 1
chip: IS31FL3733
doc: 12 x 16 LED matrix driver with auto-breath. An address is named for what ADDR2 is tied to, then ADDR1.
source: >-
  The drivers in QMK and Zephyr, kkostyan/is31fl3733 on GitHub, the is31fl3733 crate 0.5.0, and the text of the datasheet of the
  later IS31FL3733B, Rev. E
errata:
  - The datasheet of the IS31FL3733 itself was not at hand. Reset values are those of the IS31FL3733B, and table numbers are from its datasheet.
  - QMK waits 10 ms after shutdown ends. No other source does, so the driver does not.

buses:
  i2c:
    address:
      gnd_gnd: 0x50
      gnd_scl: 0x51
      gnd_sda: 0x52
      gnd_vcc: 0x53
      scl_gnd: 0x54
      scl_scl: 0x55
      scl_sda: 0x56
      scl_vcc: 0x57
      sda_gnd: 0x58
      sda_scl: 0x59
      sda_sda: 0x5A
      sda_vcc: 0x5B
      vcc_gnd: 0x5C
      vcc_scl: 0x5D
      vcc_sda: 0x5E
      vcc_vcc: 0x5F
    auto_increment: true
    max_speed: 1MHz
byte_order: big
addressing: per_byte

paging:
  select: 0xFD
  unlock: { address: 0xFE, value: 0xC5 }

power:
  running: { configuration: { running: true } }

pins:
  shutdown: { alias: SDB, errata: No source gives a time to wait. }

enums:
  ramp: { ms210: 0, ms420: 1, ms840: 2, ms1680: 3, ms3360: 4, ms6720: 5, ms13440: 6, ms26880: 7 }
  resistor: { none: 0, ohm500: 1, ohm1000: 2, ohm2000: 3, ohm4000: 4, ohm8000: 5, ohm16000: 6, ohm32000: 7 }

registers:
  write_lock:
    doc: Whether the next page select is allowed. The driver sends the key by itself.
    alias: CRWL
    source: Table 3
    address: 0xFE
    access: ro
    reset: 0x00
    fields:
      state: { bits: 7:0, values: { locked: 0x00, unlocked: 0xC5 } }

  interrupt_mask:
    doc: Which events pull INTB low.
    source: Table 4
    address: 0xF0
    access: wo
    reset: 0x00
    fields:
      auto_clear: { bits: 3, alias: IAC, doc: Release INTB and clear the status after 8 ms. }
      breath: { bits: 2, alias: IAB, doc: A breath profile has finished its loops. }
      short: { bits: 1, alias: IS, doc: An LED is shorted. }
      open: { bits: 0, alias: IO, doc: An LED is open. }

  interrupt_status:
    doc: Which events have happened. Reading clears them and releases INTB.
    source: Table 5
    address: 0xF1
    access: ro
    reset: 0x00
    clear_on: read
    fields:
      breath3: { bits: 4, alias: ABM3, doc: Profile 3 has finished. }
      breath2: { bits: 3, alias: ABM2, doc: Profile 2 has finished. }
      breath1: { bits: 2, alias: ABM1, doc: Profile 1 has finished. }
      short: { bits: 1, alias: SB, doc: An LED is shorted. }
      open: { bits: 0, alias: OB, doc: An LED is open. }

pages:
  control: { number: 0, size: 0x48, alias: PG0, source: Table 2 }
  pwm: { number: 1, size: 0xC0, alias: PG1, source: Table 2 }
  breath: { number: 2, size: 0xC0, alias: PG2, source: Table 2 }
  function:
    number: 3
    size: 0x12
    alias: PG3
    source: Table 12
    registers:
      configuration:
        doc: Operating mode.
        source: Table 13
        address: 0x00
        access: wo
        reset: 0x00
        fields:
          sync:
            bits: 7:6
            doc: The use of the SYNC pin.
            errata: The is31fl3733 crate has constants that put this field one bit lower. Every other source has it here.
            values: { high_z: [0, 3], leader: 1, follower: 2 }
          pwm_frequency:
            bits: 5:3
            alias: PFS
            doc: Only the IS31FL3733B has this field. Leave it at 8400 Hz on the IS31FL3733.
            values: { hz8400: 0, hz4200: 1, hz26700: 2, hz2100: 3, hz1050: 4 }
            unit: { name: Hz, table: [8400, 4200, 26700, 2100, 1050] }
          detect:
            bits: 2
            alias: OSD
            doc: Going from clear to set runs one open and short detection.
            effect: [detect_open, detect_short]
          breath: { bits: 1, alias: B_EN, doc: Run the breath profiles. }
          running: { bits: 0, alias: SSD, doc: Clear for software shutdown. }

      global_current:
        doc: The current of every column.
        source: Table 14
        address: 0x01
        access: wo
        reset: 0x00
        errata: The current depends on the resistor on ISET, so init only sets half of the range.
        fields:
          step:
            bits: 7:0
            alias: GCC
            doc: The peak current of a column, in 256ths of 840 V over the resistor on ISET.
            unit: { name: uA, scale: 3281250, over: r_iset_ohms }

      breath_profile:
        doc: The three breath profiles. Stage them, then run the sequence start_breath.
        address: 0x02
        count: 3
        stride: 4
        errata: The times are those at a PWM frequency of 8400 Hz. They grow with the PWM period.
        registers:
          breath_rise:
            doc: How a profile fades in, and how long it then stays on.
            source: Table 15
            address: 0
            access: wo
            reset: 0x00
            fields:
              rise:
                bits: 7:5
                alias: T1
                values: ramp
                unit: &ramp { name: ms, table: [210, 420, 840, 1680, 3360, 6720, 13440, 26880] }
              hold:
                bits: 4:1
                alias: T2
                values: &pause { ms0: 0, ms210: 1, ms420: 2, ms840: 3, ms1680: 4, ms3360: 5, ms6720: 6, ms13440: 7, ms26880: 8 }
                unit: { name: ms, table: [0, 210, 420, 840, 1680, 3360, 6720, 13440, 26880] }
          breath_fall:
            doc: How a profile fades out, and how long it then stays off.
            source: Table 16
            address: 1
            access: wo
            reset: 0x00
            fields:
              fall: { bits: 7:5, alias: T3, values: ramp, unit: *ramp }
              rest:
                bits: 4:1
                alias: T4
                doc: It must not be 0 ms at a PWM frequency of 26700 Hz.
                values: { <<: *pause, ms53760: 9, ms107520: 10 }
                unit: { name: ms, table: [0, 210, 420, 840, 1680, 3360, 6720, 13440, 26880, 53760, 107520] }
          breath_loop:
            doc: Where a profile starts and ends, and how often it runs.
            source: Tables 17 and 18
            address: 2
            width: 16
            access: wo
            reset: 0x0000
            fields:
              end: { bits: 15:14, alias: LE, values: { off: 0, on: 1 } }
              begin: { bits: 13:12, alias: LB, values: { rise: 0, hold: 1, fall: 2, rest: 3 } }
              count: { bits: 11:0, alias: [LTA, LTB], doc: The number of loops; 0 is endless. }

      time_update:
        doc: Makes the breath profiles written so far take effect.
        source: Table 12
        address: 0x0E
        access: wo
        reset: 0x00
        commits: breath_profile

      pull_up:
        doc: The resistor that pulls each row up, against ghosting.
        source: QMK and kkostyan/is31fl3733
        address: 0x0F
        access: wo
        reset: 0x00
        errata: The IS31FL3733B has other resistors for two codes. It gives 500 Ohm for ohm1000, and 3 kOhm for ohm2000.
        fields:
          resistor: { bits: 2:0, alias: PUR, values: resistor }

      pull_down:
        doc: The resistor that pulls each column down, against ghosting.
        source: QMK and kkostyan/is31fl3733
        address: 0x10
        access: wo
        reset: 0x00
        errata: The IS31FL3733B has other resistors for three codes. It gives 500 Ohm for ohm1000, 3 kOhm for ohm2000, and 68 kOhm for ohm4000.
        fields:
          resistor: { bits: 2:0, alias: PDR, values: resistor }

      reset:
        doc: Reading returns every register to its reset value.
        source: Table 12
        address: 0x11
        access: ro
        reset: 0x00
        resets_chip: read
        errata: The is31fl3733 crate goes on as if this page stayed selected. No source states that, so the driver selects it again.

leds:
  rows: 12
  cols: 16
  name: SW{row}_CS{col}
  planes:
    enable:
      doc: Whether the LED is on.
      source: Tables 6 and 7
      role: enable
      width: 1
      access: wo
      reset: 0
      at: { page: control, address: 0x00 }
    open:
      doc: The last detection found the LED open.
      source: Tables 6 and 8
      role: open
      width: 1
      access: ro
      reset: 0
      at: { page: control, address: 0x18 }
    short:
      doc: The last detection found the LED shorted.
      source: Tables 6 and 9
      role: short
      width: 1
      access: ro
      reset: 0
      at: { page: control, address: 0x30 }
    pwm:
      doc: The duty cycle, in 256ths.
      source: Table 10
      role: brightness
      access: wo
      reset: 0
      at: { page: pwm, address: 0x00 }
    breath:
      doc: What drives the LED while the profiles run.
      source: Table 11
      alias: ABMS
      width: 2
      access: wo
      reset: 0
      values: { pwm: 0, profile1: 1, profile2: 2, profile3: 3 }
      at: { page: breath, address: 0x00, per_byte: 1 }

  scan:
    source: Open/Short Detect Function. The datasheet of the IS32FL3740, which has the same function registers, gives the same steps.
    open:
      - write: { global_current: { step: 1 } }
      # The wait is two scans of the matrix at this frequency.
      - modify: { configuration: { detect: false, pwm_frequency: hz8400, running: true } }
      - modify: { configuration: { detect: true } }
      - wait: 3.264ms
    short: []

sequences:
  init:
    - read: reset
    - stage: { enable: true, global_current: { step: 0x80 } }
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
    doc: Returns every register to its reset value, which leaves the chip in shutdown.
    steps:
      - read: reset
  start_breath:
    doc: Sends the staged profiles and each LED's choice of them, and starts them from their beginning.
    source: kkostyan/is31fl3733
    steps:
      - flush: [breath, breath_profile]
      - modify: { configuration: { breath: false } }
      - modify: { configuration: { breath: true } }
      - write: { time_update: {} }
  deghost:
    doc: Connects the resistors of 32 kOhm against ghosting, which init leaves off. Run it after init.
    source: kiibohd/controller. QMK's boards also use 16 kOhm and 500 Ohm.
    steps:
      - stage: { pull_up: { resistor: ohm32000 }, pull_down: { resistor: ohm32000 } }
