// A preloaded library that makes the file $FAKE_DEVICE answer as a Linux I2C or SPI device.
//
// Behind it is paged memory with auto-increment: at I2C address 0x74, with the page selector at 0xFD;
// on SPI, with the page and the read bit in a header. The file holds the memory, so that it lasts from
// one command to the next. Each transfer is appended to $FAKE_LOG. With $FAKE_ERRNO set, transfers
// fail with it, and with $FAKE_DENY set the file cannot be opened. $FAKE_LIMIT is the longest I2C
// message that it takes, and $FAKE_MODE the SPI mode flags that it starts with.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHIP = 0x74, SELECTOR = 0xFD, PAGE_AT = 256 * 256 };

static int setting(const char *name) { return getenv(name) ? atoi(getenv(name)) : 0; }

static uint8_t load(int fd, off_t at) {
    uint8_t byte = 0;
    return pread(fd, &byte, 1, at) == 1 ? byte : 0;
}

static void store(int fd, off_t at, uint8_t byte) {
    if (pwrite(fd, &byte, 1, at) != 1) abort();
}

static void print(FILE *log, int is_read, const uint8_t *bytes, size_t count) {
    fputs(is_read ? " r" : " w", log);
    for (size_t i = 0; i < count; i++) fprintf(log, " %02X", bytes[i]);
}

static int i2c(int fd, const struct i2c_rdwr_ioctl_data *data, FILE *log) {
    uint8_t address = 0;
    fprintf(log, "i2c %02X", data->msgs[0].addr);
    if (data->msgs[0].addr != CHIP) {
        fputs(" nack", log);
        return -ENXIO;
    }
    for (const struct i2c_msg *message = data->msgs; message < data->msgs + data->nmsgs; message++) {
        int is_read = message->flags & I2C_M_RD;
        if (setting("FAKE_LIMIT") && message->len > setting("FAKE_LIMIT")) return -EINVAL;
        for (size_t i = 0; i < message->len; i++) {
            off_t at = address == SELECTOR ? PAGE_AT : load(fd, PAGE_AT) * 256 + address;
            if (is_read) message->buf[i] = load(fd, at);
            else if (i > 0) store(fd, at, message->buf[i]);
            address = is_read || i > 0 ? address + 1 : message->buf[0];
        }
        print(log, is_read, message->buf, message->len);
    }
    return data->nmsgs;
}

static int spi(int fd, const struct spi_ioc_transfer *parts, size_t count, FILE *log) {
    uint8_t header = 0, address = 0;
    int total = 0;
    fputs("spi", log);
    for (const struct spi_ioc_transfer *part = parts; part < parts + count; part++) {
        uint8_t *out = (uint8_t *)(uintptr_t)part->tx_buf, *in = (uint8_t *)(uintptr_t)part->rx_buf;
        for (size_t i = 0; i < part->len; i++, total++) {
            if (total == 0 && out) header = out[i];
            else if (total == 1 && out) address = out[i];
            else if (header & 0x80 && in) in[i] = load(fd, (header & 0x0F) * 256 + address++);
            else if (out) store(fd, (header & 0x0F) * 256 + address++, out[i]);
        }
        print(log, !out, out ? out : in, part->len);
    }
    return total;
}

static int is_fake(int fd) {
    struct stat opened, fake;
    return fstat(fd, &opened) == 0 && stat(getenv("FAKE_DEVICE"), &fake) == 0 && opened.st_dev == fake.st_dev &&
           opened.st_ino == fake.st_ino;
}

int ioctl(int fd, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void *argument = va_arg(rest, void *);
    va_end(rest);
    if (!is_fake(fd)) return ((int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl"))(fd, request, argument);

    int is_spi = _IOC_TYPE(request) == SPI_IOC_MAGIC && _IOC_NR(request) == 0, result = 0;
    FILE *log = fopen(getenv("FAKE_LOG"), "a");
    if (!log) abort();
    if (request == SPI_IOC_RD_MODE32) {
        *(uint32_t *)argument = setting("FAKE_MODE");
    } else if (request == SPI_IOC_WR_MODE || request == SPI_IOC_WR_MODE32) {
        fprintf(log, "# mode %u\n", request == SPI_IOC_WR_MODE ? *(uint8_t *)argument : *(uint32_t *)argument);
    } else if (request == SPI_IOC_WR_MAX_SPEED_HZ) {
        fprintf(log, "# %u Hz\n", *(uint32_t *)argument);
    } else if ((is_spi || request == I2C_RDWR) && getenv("FAKE_ERRNO")) {
        result = -atoi(getenv("FAKE_ERRNO"));
    } else if (is_spi || request == I2C_RDWR) {
        size_t parts = _IOC_SIZE(request) / sizeof(struct spi_ioc_transfer);
        result = is_spi ? spi(fd, argument, parts, log) : i2c(fd, argument, log);
        fputc('\n', log);
    }
    fclose(log);
    if (result >= 0) return result;
    errno = -result;
    return -1;
}

// File permissions would not stop root, which is who CI often runs as.
int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
    va_end(rest);
    if (getenv("FAKE_DENY") && strcmp(path, getenv("FAKE_DEVICE")) == 0) {
        errno = EACCES;
        return -1;
    }
    return ((int (*)(const char *, int, ...))dlsym(RTLD_NEXT, "open64"))(path, flags, mode);
}
