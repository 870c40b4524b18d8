// Modbus TCP for the PC half of an adapter, through libmodbus.
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier): POSIX asks for this name
#endif

#include "plcc_modbus.h"

#include <stddef.h>
#include <time.h>

bool plcc_modbus_open(PlccModbus *link, const char *host, const char *port, int unit) {
    *link = (PlccModbus){.context = modbus_new_tcp_pi(host, port)};
    return link->context && modbus_set_slave(link->context, unit) == 0;
}

void plcc_modbus_close(PlccModbus *link) {
    modbus_close(link->context);
    modbus_free(link->context);
    *link = (PlccModbus){0};
}

// After any failure the connection is made anew, so that a late response cannot be taken for the
// answer to the next request.
static bool transfer(PlccModbus *link, int first, int count, uint16_t *into, const uint16_t *from) {
    link->is_connected = link->is_connected || modbus_connect(link->context) == 0;
    for (int done = 0, part = 0; link->is_connected && done < count; done += part) {
        int address = link->base + first + done;
        part =
            count - done < MODBUS_MAX_WRITE_REGISTERS ? count - done : MODBUS_MAX_WRITE_REGISTERS;
        link->is_connected =
            part == (into ? modbus_read_registers(link->context, address, part, into + done)
                          : modbus_write_registers(link->context, address, part, from + done));
    }
    if (!link->is_connected)
        modbus_close(link->context);
    return link->is_connected;
}

bool plcc_modbus_read(void *link, uint16_t first, uint16_t count, uint16_t *words) {
    return transfer(link, first, count, words, NULL);
}

bool plcc_modbus_write(void *link, uint16_t first, uint16_t count, const uint16_t *words) {
    return transfer(link, first, count, NULL, words);
}

uint32_t plcc_modbus_milliseconds(void *link) {
    struct timespec now;
    (void)link;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)now.tv_sec * 1000U + (uint32_t)(now.tv_nsec / 1000000);
}
