// Runs scale.fba with --deploy pc against registers that are a plain array.
#include "scale.h"

#include <stdio.h>
#include <string.h>

static uint16_t registers[3];
static uint32_t now;

static bool write_words(void *context, uint16_t first, uint16_t count, const uint16_t *words) {
    memcpy((uint16_t *)context + first, words, count * sizeof *words);
    return true;
}

static uint32_t milliseconds(void *context) {
    return context ? now : 0;
}

static void on_weighed(void *context, double data) {
    (void)context;
    printf("%.2f %s the pause\n", data, now >= 300 ? "after" : "within");
}

int main(void) {
    static Scale_Adapter adapter;
    Scale_init(&adapter, (Scale_Io){registers, NULL, write_words, milliseconds},
               (Scale_Handlers){NULL, NULL, on_weighed});
    Scale_send_desk_weigh(&adapter, &(Scale_Order){70.5F, Scale_Unit_Kilogram, 300000000, {-7, 2}});
    for (; now < 1000; now += 10)
        Scale_poll(&adapter);
    printf("%u %u %u\n", registers[0], registers[1], registers[2]);
    return 0;
}
