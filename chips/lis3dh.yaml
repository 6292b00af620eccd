# yaml-language-server: $schema=schema.json
format: 1
chip: LIS3DH
doc: Three-axis accelerometer with a FIFO, click and motion detection, and three ADC inputs.
source: ST's lis3dh-pid, Zephyr's lis2dh driver, Adafruit's Arduino and CircuitPython libraries, Owen Lyke's driver, and the lis3dh crate 0.5.0
errata:
  - No datasheet was at hand. The reset values are those that Adafruit, Owen Lyke and a public QEMU model of the chip state.
  - INT_COUNTER at 0x0E is left out. Adafruit lists it, but ST's driver does not, and another source calls the address reserved.
  - The FIFO is read one sample at a time, through acceleration.
  - init leaves the chip measuring all axes at 400 Hz, in high resolution, over 2 g and with block update, as Adafruit's libraries and the lis3dh crate do. Unlike them, it leaves the ADC off.
  - Entering high resolution takes 7 samples, which is 17.5 ms at 400 Hz. init does not wait for that, so wait yourself, or discard those samples.
  - The top speed on SPI rests on one driver, avsa242/lis3dh-spin.

buses:
  i2c:
    # By what SA0 is tied to.
    address: { gnd: 0x18, vcc: 0x19 }
    auto_increment: { bit: 7 }
    max_speed: 400kHz
  spi: { mode: 3, read_bit: 7, auto_increment: { bit: 6 }, max_speed: 10MHz }
byte_order: little
addressing: per_byte

field_sets:
  axis:
    value:
      bits: 15:4
      doc: Of these 12 bits, normal mode gives the high 10 and low-power mode the high 8, so one conversion serves all three.
      signed: true
      unit: { name: mg, times: control4.full_scale }
  adc_input:
    value: &adc_value
      bits: 15:6
      doc: It falls as the voltage rises. Low-power mode gives only the high 8 bits.
      errata: The sources disagree on the range of voltages, so it has no unit.
      signed: true

registers:
  adc_status:
    doc: Which ADC inputs have a new sample, and which have lost one.
    alias: STATUS_REG_AUX
    address: 0x07
    access: ro
    volatile: true
    fields:
      overrun: { bits: 7, alias: 321OR, doc: A set of samples was overwritten before it was read. }
      adc3_overrun: { bits: 6, alias: 3OR }
      adc2_overrun: { bits: 5, alias: 2OR }
      adc1_overrun: { bits: 4, alias: 1OR }
      ready: { bits: 3, alias: 321DA, doc: There is a new set of samples. }
      adc3_ready: { bits: 2, alias: 3DA }
      adc2_ready: { bits: 1, alias: 2DA }
      adc1_ready: { bits: 0, alias: 1DA }

  adc:
    doc: The three ADC inputs.
    address: 0x08
    registers:
      adc1: { alias: [OUT_ADC1_L, OUT_ADC1_H], address: 0, width: 16, access: ro, volatile: true, fields: adc_input }
      adc2: { alias: [OUT_ADC2_L, OUT_ADC2_H], address: 2, width: 16, access: ro, volatile: true, fields: adc_input }
      adc3:
        doc: The third input, or the temperature.
        alias: [OUT_ADC3_L, OUT_ADC3_H]
        address: 4
        width: 16
        access: ro
        volatile: true
        fields:
          value: *adc_value
          temperature:
            bits: 15:6
            doc: While the temperature sensor is on, the difference from about 25 °C. It is good for changes, not as a thermometer.
            errata: The lis3dh crate takes each step as half as large. ST's driver is followed here.
            signed: true
            fraction: 2
            overlaps: true
            unit: { name: millicelsius, scale: 1000, offset: 25000 }

  id:
    doc: Identifies the chip.
    alias: WHO_AM_I
    address: 0x0F
    access: ro
    reset: 0x33

  control0:
    doc: The pull-up on SDO/SA0.
    alias: CTRL_REG0
    address: 0x1E
    reset: 0x10
    fields:
      disconnect_pull_up: { bits: 7, alias: SDO_PU_DISC }
      reserved: { bits: 6:0, fixed: 0x10 }

  adc_config:
    doc: The ADC and the temperature sensor. Both need block_update of control4.
    alias: TEMP_CFG_REG
    address: 0x1F
    reset: 0x00
    fields:
      adc: { bits: 7, alias: [ADC_EN, ADC_PD], doc: Switch the ADC on. }
      temperature: { bits: 6, alias: TEMP_EN, doc: Connect the temperature sensor to the third input. }

  control1:
    doc: The data rate, and which axes are measured.
    alias: CTRL_REG1
    address: 0x20
    reset: 0x07
    fields:
      data_rate:
        bits: 7:4
        alias: ODR
        values:
          power_down: 0
          hz1: 1
          hz10: 2
          hz25: 3
          hz50: 4
          hz100: 5
          hz200: 6
          hz400: 7
          low_power_hz1600: { code: 8, doc: Only in low-power mode., errata: ST's driver calls this 1620 Hz. }
          hz1344_or_low_power_hz5376: 9
      low_power: { bits: 3, alias: LPen, doc: Measure with 8 bits. Clear high_resolution of control4 first. }
      z: { bits: 2, alias: Zen }
      y: { bits: 1, alias: Yen }
      x: { bits: 0, alias: Xen }

  control2:
    doc: The high-pass filter.
    alias: CTRL_REG2
    address: 0x21
    reset: 0x00
    fields:
      filter_mode:
        bits: 7:6
        alias: HPM
        errata: The lis3dh crate writes 2 for reset_on_interrupt. ST's driver and Owen Lyke's write 3.
        values:
          reset_on_read: { code: 0, doc: Reading the register reference resets the filter. }
          reference: { code: 1, doc: Filter against the value of the register reference. }
          normal: 2
          reset_on_interrupt: 3
      cutoff:
        bits: 5:4
        alias: HPCF
        doc: It follows the data rate. At 400 Hz the four values give 8, 4, 2 and 1 Hz.
        errata: The lis3dh crate names these in the opposite order. The table of frequencies in ST's driver is followed here.
        values: { highest: 0, high: 1, low: 2, lowest: 3 }
      filter_output: { bits: 3, alias: FDS, doc: Filter the samples and the FIFO. }
      filter_click: { bits: 2, alias: HPCLICK }
      filter_generator2: { bits: 1, alias: [HP_IA2, HPIS2] }
      filter_generator1: { bits: 0, alias: [HP_IA1, HPIS1] }

  control3:
    doc: Which events reach the INT1 pin.
    alias: CTRL_REG3
    address: 0x22
    reset: 0x00
    fields:
      click: { bits: 7, alias: I1_CLICK }
      generator1: { bits: 6, alias: I1_IA1 }
      generator2: { bits: 5, alias: I1_IA2 }
      data_ready: { bits: 4, alias: I1_ZYXDA }
      adc_ready: { bits: 3, alias: I1_321DA }
      fifo_watermark: { bits: 2, alias: I1_WTM }
      fifo_overrun: { bits: 1, alias: I1_OVERRUN }

  control4:
    doc: The range and the format of the samples.
    alias: CTRL_REG4
    address: 0x23
    reset: 0x00
    fields:
      block_update: { bits: 7, alias: BDU, doc: Hold a sample until both of its bytes have been read. }
      big_endian: { bits: 6, alias: BLE, doc: Swap the bytes of each sample. The driver's getters take this as clear. }
      full_scale:
        bits: 5:4
        alias: FS
        doc: The range, to either side of zero.
        values: { g2: 0, g4: 1, g8: 2, g16: 3 }
        unit: { name: mg_per_step, table: [1, 2, 4, 12] }
      high_resolution: { bits: 3, alias: HR, doc: Measure with 12 bits. Clear low_power of control1 first. The change takes 7 samples. }
      self_test: { bits: 2:1, alias: ST, values: { off: 0, positive: 1, negative: 2 } }
      three_wire_spi: { bits: 0, alias: SIM }

  control5:
    doc: The FIFO's switch, and how the interrupt generators behave.
    alias: CTRL_REG5
    address: 0x24
    reset: 0x00
    fields:
      reboot: { bits: 7, alias: BOOT, doc: Reload the chip's memory. See the sequence reboot., self_clearing: true }
      fifo: { bits: 6, alias: FIFO_EN }
      latch_generator1: { bits: 3, alias: LIR_INT1, doc: Hold the interrupt until its source is read. }
      four_directions1: { bits: 2, alias: D4D_INT1, doc: Leave Z out of generator 1's movement and position modes. }
      latch_generator2: { bits: 1, alias: LIR_INT2, doc: Hold the interrupt until its source is read. }
      four_directions2: { bits: 0, alias: D4D_INT2, doc: Leave Z out of generator 2's movement and position modes. }

  control6:
    doc: Which events reach the INT2 pin, and the polarity of both pins.
    alias: CTRL_REG6
    address: 0x25
    reset: 0x00
    fields:
      click: { bits: 7, alias: I2_CLICK }
      generator1: { bits: 6, alias: I2_IA1 }
      generator2: { bits: 5, alias: I2_IA2 }
      boot: { bits: 4, alias: I2_BOOT }
      activity: { bits: 3, alias: I2_ACT }
      polarity: { bits: 1, alias: INT_POLARITY, values: { active_high: 0, active_low: 1 } }

  reference:
    doc: The reference of the high-pass filter. In the mode reset_on_read, a read or a modify of it resets the filter.
    address: 0x26
    reset: 0x00

  status:
    doc: Which axes have a new sample, and which have lost one.
    alias: STATUS_REG
    address: 0x27
    access: ro
    volatile: true
    fields:
      overrun: { bits: 7, alias: ZYXOR, doc: A set of samples was overwritten before it was read. }
      z_overrun: { bits: 6, alias: ZOR }
      y_overrun: { bits: 5, alias: YOR }
      x_overrun: { bits: 4, alias: XOR }
      ready: { bits: 3, alias: ZYXDA, doc: There is a new set of samples. }
      z_ready: { bits: 2, alias: ZDA }
      y_ready: { bits: 1, alias: YDA }
      x_ready: { bits: 0, alias: XDA }

  acceleration:
    doc: One sample of each axis. While the FIFO is on, a read takes the oldest set from it.
    address: 0x28
    registers:
      x: { alias: [OUT_X_L, OUT_X_H], address: 0, width: 16, access: ro, volatile: true, fields: axis }
      y: { alias: [OUT_Y_L, OUT_Y_H], address: 2, width: 16, access: ro, volatile: true, fields: axis }
      z: { alias: [OUT_Z_L, OUT_Z_H], address: 4, width: 16, access: ro, volatile: true, fields: axis }

  fifo_config:
    doc: How the FIFO of 32 sets of samples fills. control5 switches it on.
    alias: FIFO_CTRL_REG
    address: 0x2E
    reset: 0x00
    fields:
      mode:
        bits: 7:6
        alias: FM
        values:
          bypass: 0
          fifo: { code: 1, doc: Stop when full. }
          stream: { code: 2, doc: Drop the oldest set when full. }
          stream_to_fifo: { code: 3, doc: "Stream until the trigger, then stop when full." }
      trigger: { bits: 5, alias: TR, values: { generator1: 0, generator2: 1 } }
      watermark: { bits: 4:0, alias: FTH }

  fifo_status:
    doc: How full the FIFO is.
    alias: FIFO_SRC_REG
    address: 0x2F
    access: ro
    volatile: true
    fields:
      watermark: { bits: 7, alias: WTM, doc: It holds more than the watermark. }
      overrun: { bits: 6, alias: OVRN_FIFO, doc: It is full. }
      empty: { bits: 5 }
      unread: { bits: 4:0, alias: FSS, doc: The number of sets in it. }

  generator:
    doc: The two interrupt generators. Index 0 is generator 1.
    address: 0x30
    count: 2
    stride: 4
    registers:
      generator_config:
        doc: Which events raise a generator's interrupt.
        alias: [INT1_CFG, INT2_CFG]
        address: 0
        reset: 0x00
        fields:
          mode:
            bits: 7:6
            alias: [AOI, 6D]
            values:
              any: { code: 0, doc: One of the chosen events. }
              movement: { code: 1, doc: A turn to one of the chosen directions. }
              all: { code: 2, doc: All of the chosen events. }
              position: { code: 3, doc: Lying in one of the chosen directions. }
          z_high: { bits: 5, alias: ZHIE }
          z_low: { bits: 4, alias: ZLIE }
          y_high: { bits: 3, alias: YHIE }
          y_low: { bits: 2, alias: YLIE }
          x_high: { bits: 1, alias: XHIE }
          x_low: { bits: 0, alias: XLIE }
      generator_source:
        doc: Which events a generator has seen. Reading releases a latched interrupt.
        alias: [INT1_SRC, INT2_SRC]
        address: 1
        access: ro
        reset: 0x00
        clear_on: read
        fields:
          active: { bits: 6, alias: IA }
          z_high: { bits: 5, alias: ZH }
          z_low: { bits: 4, alias: ZL }
          y_high: { bits: 3, alias: YH }
          y_low: { bits: 2, alias: YL }
          x_high: { bits: 1, alias: XH }
          x_low: { bits: 0, alias: XL }
      generator_threshold:
        doc: The acceleration that parts a high event from a low one.
        alias: [INT1_THS, INT2_THS]
        address: 2
        reset: 0x00
        fields:
          threshold: &threshold { bits: 6:0, doc: "In steps of 16, 32, 62 or 186 mg, for a full scale of 2, 4, 8 or 16 g." }
      generator_duration:
        doc: How long an event must last.
        alias: [INT1_DURATION, INT2_DURATION]
        address: 3
        reset: 0x00
        fields:
          time: &samples { bits: 6:0, doc: In samples., unit: { name: us, scale: 1000000, over: data_rate_hz } }

  click_config:
    doc: Which clicks raise the click interrupt.
    alias: CLICK_CFG
    address: 0x38
    reset: 0x00
    fields:
      z_double: { bits: 5, alias: ZD }
      z_single: { bits: 4, alias: ZS }
      y_double: { bits: 3, alias: YD }
      y_single: { bits: 2, alias: YS }
      x_double: { bits: 1, alias: XD }
      x_single: { bits: 0, alias: XS }

  click_source:
    doc: The last click. Reading releases a latched interrupt.
    alias: CLICK_SRC
    address: 0x39
    access: ro
    reset: 0x00
    clear_on: read
    fields:
      active: { bits: 6, alias: IA }
      double: { bits: 5, alias: DCLICK }
      single: { bits: 4, alias: SCLICK }
      negative: { bits: 3, alias: Sign, doc: The click was against the direction of its axis. }
      z: { bits: 2 }
      y: { bits: 1 }
      x: { bits: 0 }

  click_threshold:
    doc: How hard a click must be.
    alias: CLICK_THS
    address: 0x3A
    reset: 0x00
    fields:
      latch: { bits: 7, alias: LIR_Click, doc: Hold the interrupt until click_source is read. }
      threshold: { bits: 6:0, doc: In 128ths of the full scale. }

  click_limit:
    doc: The longest that a click may last.
    alias: TIME_LIMIT
    address: 0x3B
    reset: 0x00
    errata: The lis3dh crate allows 8 bits. ST's driver and Adafruit's have 7.
    fields:
      time: *samples

  click_latency:
    doc: The pause after the first click of a double click.
    alias: TIME_LATENCY
    address: 0x3C
    reset: 0x00
    fields:
      time: { <<: *samples, bits: 7:0 }

  click_window:
    doc: The time after that pause in which the second click must start.
    alias: TIME_WINDOW
    address: 0x3D
    reset: 0x00
    fields:
      time: { <<: *samples, bits: 7:0 }

  activity_threshold:
    doc: Below this acceleration, the chip changes to low-power mode by itself.
    alias: ACT_THS
    address: 0x3E
    reset: 0x00
    fields:
      threshold: *threshold

  activity_duration:
    doc: How long the chip waits before that change.
    alias: ACT_DUR
    address: 0x3F
    reset: 0x00
    fields:
      time:
        bits: 7:0
        doc: In steps of 8 samples, plus one sample.
        errata: The lis3dh crate counts this in single samples. ST's driver is followed here.
        unit: { name: us, scale: 8000000, offset: 1000000, over: data_rate_hz }

sequences:
  init:
    - stage: { control4: { block_update: true, high_resolution: true } }
    - flush: all
    - write: { control1: { data_rate: hz400 } }
  check_id:
    doc: Fails unless the chip gives the ID of a LIS3DH.
    steps:
      - expect: { id: 0x33 }
  power_down:
    doc: Stops measuring. Set a data rate in control1 to start again.
    steps:
      - modify: { control1: { data_rate: power_down } }
  reboot:
    doc: Reloads the chip's memory, and waits for that.
    errata: No source says which registers this changes. Call resync afterwards.
    steps:
      - modify: { control5: { reboot: true } }
      - wait: 5ms
