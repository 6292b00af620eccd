# Turns a simulator's log into a waveform for sigrok's `binary` input: a byte for each sample.
# I2C is SCL on channel 0 and SDA on 1. SPI, in mode 0, is CLK, MOSI, MISO and CS on 0 to 3.

# Bit 6 is always set, because not every awk can print a zero byte.
function sample(bits) { printf "%c%c", 64 + bits, 64 + bits }

function number(hex) {
    return 16 * (index("0123456789ABCDEF", substr(hex, 1, 1)) - 1) + index("0123456789ABCDEF", substr(hex, 2, 1)) - 1
}

function i2c_bit(bit) { sample(2 * bit); sample(2 * bit + 1); sample(2 * bit) }

function i2c_byte(byte, is_nack,    place) {
    for (place = 128; place >= 1; place /= 2) i2c_bit(int(byte / place) % 2)
    i2c_bit(is_nack)
}

function spi_byte(byte, wire,    place, bits) {
    for (place = 128; place >= 1; place /= 2) {
        bits = int(byte / place) % 2 * wire
        sample(bits); sample(bits + 1)
    }
}

{ sub(/ *#.*/, "") }

$1 == "i2c" {
    sample(3)
    for (i = 3; i <= NF; i++) {
        if ($i == "w" || $i == "r") {
            is_read = $i == "r"
            if (i > 3) { sample(2); sample(3) }
            sample(1); sample(0)
            i2c_byte(2 * number($2) + is_read, 0)
        } else {
            i2c_byte(number($i), is_read && i == NF)
        }
    }
    sample(0); sample(1); sample(3)
}

$1 == "spi" {
    sample(8); sample(0)
    for (i = 2; i <= NF; i++) {
        if ($i == "w" || $i == "r") wire = $i == "w" ? 2 : 4
        else spi_byte(number($i), wire)
    }
    sample(0); sample(8)
}
