# yaml-language-server: $schema=schema.json
#
# Replace the examples below with the tables of your datasheet. Then:
#   regloom check FILE                finds the mistakes
#   regloom doc FILE --html           renders a reference to compare with the datasheet
#   regloom generate FILE --out DIR   makes the driver crate
format: 1
chip: Starter
doc: What the chip is, in one line.
source: The datasheet's title and revision

buses:
  i2c:
    address: 0x48           # 7 bits; or one for each strap: { gnd: 0x48, vcc: 0x49 }
    auto_increment: true    # one transfer can run on to the next addresses
  # spi: { mode: 0, read_bit: 7 }
byte_order: big             # for registers that are wider than 8 bits

# Numbers can stay as the datasheet prints them: 30, 0x1E, 1Eh, 0b0001_1110 or 0001 1110b.
registers:
  control:
    doc: Operating mode.
    source: Table 1         # where the datasheet says so; `errata` says where it is wrong
    address: 0x00
    access: rw              # rw (the default), ro or wo
    reset: 0x00             # leave it out if the datasheet gives none
    fields:                 # bits in no field are reserved, and keep their reset value
      rate:
        bits: 2:1
        doc: How often the chip measures.
        values: { slow: 0, medium: 1, fast: 2 }
      running: { bits: 0, alias: EN, doc: Clear for shutdown. }

  result:
    doc: The latest measurement.
    address: 0x01
    access: ro
    width: 16
    fields:
      level: { bits: 15:4, signed: true, unit: { name: uV, scale: 62.5 } }

  limit:
    doc: Four thresholds. Without `fields`, a register is one number.
    address: 0x04
    count: 4
    reset: 0xFF

# The driver's `init` writes the reset values, and runs these steps.
sequences:
  init:
    - write: { control: { rate: medium, running: true } }
    - wait: 1ms
