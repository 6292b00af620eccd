# yaml-language-server: $schema=schema.json
format: 1
chip: IS31FL3731
doc: >-
  Driver for 144 charlieplexed LEDs, with eight frames that it can play by itself. Rows and columns are in the order of the addresses:
  columns 1 to 8 are matrix A, and 9 to 16 are matrix B.
source: >-
  The drivers in QMK and Adafruit's CircuitPython library, flabbergast's LED controller for keyboards,
  oxon/dingg_lib_LED-Matrix_driver_IS31FL3731 and Igotanewmac/arduino-dfrobot-5x5-rgb on GitHub, the is31fl3731 crate 1.0.1, and a published
  register model that cites the datasheet, Rev. G
errata:
  - No datasheet was at hand. The sources say only that the chip powers up in shutdown, with undefined frames. It has no software reset, so init writes every register and all eight frames.
  - Adafruit's library reads frames while the chip runs. Others say that this works only in software shutdown, and are followed here.
  - The register against ghosting, at 0xC2 of the function page, is left out. Only QMK has it.
  - QMK and the is31fl3731 crate wait 10 ms in shutdown. QMK doubts the need and Adafruit's start-up does without, so init does not wait.

buses:
  i2c:
    # By what AD is tied to.
    address: { gnd: 0x74, scl: 0x75, sda: 0x76, vcc: 0x77 }
    auto_increment: true
    max_speed: 400kHz

paging: { select: 0xFD }

power:
  running: { shutdown: { running: true } }

pins:
  shutdown: { alias: SDB, errata: No source gives a time to wait. }

enums:
  fade: { ms26: 0, ms52: 1, ms104: 2, ms208: 3, ms416: 4, ms832: 5, ms1664: 6, ms3328: 7 }

pages:
  frame: { number: 0, count: 8, size: 0xB4 }
  function:
    number: 0x0B
    registers:
      configuration:
        doc: What picks the frame on show.
        address: 0x00
        fields:
          mode:
            bits: 4:3
            values:
              picture: { code: 0, doc: The register picture_display. }
              auto_play: { code: 1, doc: A timer. }
              audio_play: { code: [3, 2], doc: The level of the audio input. }
          start_frame: { bits: 2:0, doc: "The first frame of auto play, from 0." }

      picture_display:
        doc: The frame on show in picture mode. set_brightness draws in frame 0; the planes reach the others.
        address: 0x01
        fields:
          frame: { bits: 2:0, doc: From 0. }

      auto_play:
        doc: What auto play shows.
        alias: Auto Play Control Register 1
        address: 0x02
        fields:
          loops: { bits: 6:4, doc: The number of loops; 0 is endless. }
          frames: { bits: 2:0, doc: The number of frames in a loop; 0 is all eight. }

      auto_play_delay:
        doc: How long auto play shows each frame.
        alias: Auto Play Control Register 2
        address: 0x03
        fields:
          delay:
            bits: 5:0
            doc: In steps of 11 ms; 0 is 64 steps.
            unit: { name: ms, scale: 11, table: { 0: 704 } }

      display_option:
        doc: Blinking, and where the levels come from.
        address: 0x05
        fields:
          shared_levels: { bits: 5, alias: Intensity Control, doc: Every frame takes its PWM levels from frame 0. }
          blink: { bits: 3, doc: Blink the LEDs that are set in the blink plane. }
          blink_period: { bits: 2:0, unit: { name: ms, scale: 270 } }

      audio_sync:
        doc: Lets the audio input modulate the brightness.
        address: 0x06
        fields:
          enabled: { bits: 0 }

      frame_state:
        doc: How far auto play has come.
        address: 0x07
        access: ro
        fields:
          finished: { bits: 4, doc: The last loop has ended. Reading clears it., clear_on: read }
          frame: { bits: 2:0, doc: "The frame on show, from 0.", volatile: true }

      breath_fade:
        doc: How fast a frame fades while breathing is on.
        alias: Breath Control Register 1
        address: 0x08
        fields:
          fade_out: { bits: 6:4, values: fade, unit: &fade { name: ms, table: [26, 52, 104, 208, 416, 832, 1664, 3328] } }
          fade_in: { bits: 2:0, values: fade, unit: *fade }

      breath:
        doc: Fades each frame in and out.
        alias: Breath Control Register 2
        address: 0x09
        fields:
          enabled: { bits: 4 }
          rest:
            bits: 2:0
            alias: Extinguish Time
            doc: The dark time between fading out and fading in.
            errata: Adafruit's library counts this from 26 ms, like the fades. The other sources say 3.5 ms, and are followed here.
            values: { us3500: 0, ms7: 1, ms14: 2, ms28: 3, ms56: 4, ms112: 5, ms224: 6, ms448: 7 }
            unit: { name: us, table: [3500, 7000, 14000, 28000, 56000, 112000, 224000, 448000] }

      shutdown:
        doc: Software shutdown. Registers keep their contents.
        address: 0x0A
        reset: 0x00
        fields:
          running: { bits: 0, doc: Clear for software shutdown. }

      audio_gain:
        doc: The gain of the audio input.
        alias: AGC Control Register
        address: 0x0B
        fields:
          agc_speed: { bits: 4, values: { slow: 0, fast: 1 } }
          agc: { bits: 3, doc: Control the gain automatically. }
          gain: { bits: 2:0, unit: { name: dB, scale: 3 } }

      audio_sampling:
        doc: How often the audio input is sampled.
        alias: Audio ADC Rate Register
        address: 0x0C
        fields:
          period:
            bits: 7:0
            doc: In steps of 46 us; 0 is 256 steps.
            unit: { name: us, scale: 46, table: { 0: 11776 } }

leds:
  rows: 9
  cols: 16
  name: C{row}_{col}
  shown_frame: picture_display.frame
  planes:
    enable:
      doc: Whether the LED is on.
      alias: LED Control Register
      role: enable
      width: 1
      shutdown_only: read
      at: { page: frame, address: 0x00 }
    blink:
      doc: Whether the LED blinks while blinking is on.
      width: 1
      shutdown_only: read
      at: { page: frame, address: 0x12 }
    pwm:
      doc: The duty cycle.
      role: brightness
      shutdown_only: read
      at: { page: frame, address: 0x24 }

sequences:
  init:
    - write: { shutdown: { running: false } }
    - stage:
        configuration: 0x00
        picture_display: 0x00
        auto_play: 0x00
        auto_play_delay: 0x00
        display_option: 0x00
        audio_sync: 0x00
        breath_fade: 0x00
        breath: 0x00
        audio_gain: 0x00
        audio_sampling: 0x00
        enable: true
        blink: false
        pwm: 0
    - flush: all
    - write: { shutdown: { running: true } }
  shutdown:
    doc: Switches every output off, and keeps the frames.
    steps:
      - write: { shutdown: { running: false } }
  wake:
    doc: Ends software shutdown.
    steps:
      - write: { shutdown: { running: true } }
