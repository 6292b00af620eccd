# yaml-language-server: $schema=schema.json
format: 1
chip: SN3218
doc: 18-channel LED driver with 8-bit PWM on each channel.
source: SI-EN SN3218 datasheet
errata:
  - The datasheet gives the address as 1010 1000, which includes the read/write bit. The 7-bit address is 0x54.
  - An external resistor alone sets the current, at 76.05 V over its resistance. The datasheet recommends at least 3.3 kOhm, which gives 23 mA.

buses:
  i2c: { address: 0x54, auto_increment: true, max_speed: 400kHz }
readable: false

power:
  running: { shutdown: { running: true } }

pins:
  shutdown: { alias: SDB, source: Hardware Shutdown, errata: The datasheet gives no time to wait. }

registers:
  shutdown:
    doc: Software shutdown. Registers keep their contents.
    source: Table 2
    address: 0x00
    reset: 0x00
    errata: The text on 16h could be read as covering this register. It acts at once.
    fields:
      running: { bits: 0, alias: SSD, doc: Clear for software shutdown. }

  update:
    doc: Makes the levels and enable bits written so far take effect. Every flush that needs it writes it.
    source: Table 1
    address: 0x16
    commits: [pwm, enable]

  reset:
    doc: Any write returns every register to its reset value.
    source: Table 1
    address: 0x17
    resets_chip: write

leds:
  rows: 1
  cols: 18
  name: OUT{col}
  planes:
    pwm:
      doc: The duty cycle, in 256ths. The conversions give the mean current.
      source: Table 3, and Formulas 1 and 2
      unit: { name: uA, scale: 76050000/256, over: r_ext_ohms }
      role: brightness
      reset: 0
      at: { address: 0x01 }
    enable:
      doc: Whether the channel is on.
      source: Tables 4 to 6
      alias: LED Control Register
      role: enable
      width: 1
      reset: 0
      at: { address: 0x13, per_byte: 6 }

sequences:
  init:
    - write: { reset: {} }
    - stage: { enable: true }
    - flush: all
    - write: { shutdown: { running: true } }
  shutdown:
    doc: Switches every output off, and keeps the picture.
    steps:
      - modify: { shutdown: { running: false } }
  wake:
    doc: Ends software shutdown.
    steps:
      - modify: { shutdown: { running: true } }
  reset:
    doc: Returns every register to its reset value, which leaves the chip in shutdown.
    steps:
      - write: { reset: {} }
