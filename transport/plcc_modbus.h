// Modbus TCP for the PC half of an adapter, through libmodbus. Compile plcc_modbus.c with your
// program, and put these functions into the adapter's Io:
//
//     PlccModbus link;
//     plcc_modbus_open(&link, "192.168.0.10", "502", 1);
//     MyFBA_Io io = {&link, plcc_modbus_read, plcc_modbus_write, plcc_modbus_milliseconds};
#ifndef PLCC_MODBUS_H
#define PLCC_MODBUS_H

#include <modbus.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct PlccModbus {
    modbus_t *context; // for libmodbus's own settings, such as its timeouts
    uint16_t base;     // the holding register at which the adapter's map starts; 0 after opening
    bool is_connected;
} PlccModbus;

// Only prepares: each transfer connects if it has to. False if an argument is not valid.
bool plcc_modbus_open(PlccModbus *link, const char *host, const char *port, int unit);
void plcc_modbus_close(PlccModbus *link);

bool plcc_modbus_read(void *link, uint16_t first, uint16_t count, uint16_t *words);
bool plcc_modbus_write(void *link, uint16_t first, uint16_t count, const uint16_t *words);
uint32_t plcc_modbus_milliseconds(void *link);

#ifdef __cplusplus
}
#endif

#endif
