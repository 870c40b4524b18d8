// A PC program that takes the adapter through its cases and prints what it sees. Its clock is
// simulated, like the PLC's, so that no result depends on the speed of the machine.
#include "adapter.h"
#include "controls.h"
#include "plcc_modbus.h"

#include <stdio.h>
#include <stdlib.h>

static PlccModbus modbus;
static MyFBA_Adapter adapter;
static uint32_t now = UINT32_MAX - 500;
static bool is_quiet, answers = true;
static int seen[MyFBA_MISSED_SIGNAL + 1], reports, reports_out_of_order;

static uint32_t milliseconds(void *context) {
    return context ? now : 0;
}

static uint16_t peek(uint16_t address) {
    uint16_t value = 0;
    if (!plcc_modbus_read(&modbus, address, 1, &value))
        exit(EXIT_FAILURE);
    return value;
}

static void control(uint16_t address, uint16_t value) {
    if (!plcc_modbus_write(&modbus, address, 1, &value))
        exit(EXIT_FAILURE);
}

static void on_event(void *context, MyFBA_Event event) {
    static const char *const kinds[] = {
        "connected", "connection lost", "PLC restarted", "delivered",        "failed",
        "uncertain", "expired",         "deadline",      "unexpected event", "missed signal"};
    static const char *const signals[] = {"", " sig1", " sig2", " sig3"};
    (void)context;
    seen[event.kind]++;
    if (!is_quiet)
        printf("  %s%s\n", kinds[event.kind], signals[event.signal]);
}

static void on_sig2(void *context, int16_t data) {
    (void)context;
    if (is_quiet)
        reports_out_of_order += data != 100 + reports++;
    else
        printf("  sig2 brings %d\n", data);
    if (answers && MyFBA_send_port1_sig3(&adapter) != MyFBA_ACCEPTED)
        puts("  sig3 was refused");
}

static void start(void) {
    MyFBA_Io io = {&modbus, plcc_modbus_read, plcc_modbus_write, milliseconds};
    MyFBA_Handlers handlers = {NULL, on_event, on_sig2};
    MyFBA_init(&adapter, io, handlers);
}

static void poll_times(int count) {
    for (; count--; now += 10)
        MyFBA_poll(&adapter);
}

static void send_pair(int first, int second) {
    MyFBA_MyData data = {(int16_t)first, (int16_t)second};
    if (MyFBA_send_port1_sig1(&adapter, &data) != MyFBA_ACCEPTED)
        puts("  sig1 was refused");
}

static void show_block(void) {
    int first = (int16_t)peek(CONTROL_FIRST);
    int second = (int16_t)peek(CONTROL_SECOND);
    printf("  the block has read %d values, last %d and %d\n", peek(CONTROL_VALUES_READ), first,
           second);
}

static void exchange_signals(void) {
    puts("sig1");
    send_pair(4711, 4712);
    poll_times(40);
    show_block();
    puts("sig2 and sig3");
    control(CONTROL_REPORT, 7);
    poll_times(40);
    printf("  another sig3 is %s\n",
           MyFBA_send_port1_sig3(&adapter) == MyFBA_NOT_AWAITED ? "refused" : "taken");
}

// Both signals are there before the adapter's next step.
static void collide(bool is_split) {
    puts("collision");
    control(CONTROL_HOLD, is_split);
    control(CONTROL_REPORT, 8);
    control(CONTROL_IDLE, 2);
    send_pair(-1, 2);
    poll_times(1);
    control(CONTROL_HOLD, 0);
    poll_times(60);
    show_block();
}

static void miss_deadlines(void) {
    puts("the block does not acknowledge");
    control(CONTROL_DEAF, 1);
    send_pair(3, 4);
    poll_times(200);
    control(CONTROL_DEAF, 0); // it would now read a value if B were still set
    poll_times(10);
    show_block();
    puts("the PC does not answer");
    answers = false;
    control(CONTROL_REPORT, 9);
    poll_times(200);
    printf("  a late sig3 is %s\n",
           MyFBA_send_port1_sig3(&adapter) == MyFBA_NOT_AWAITED ? "refused" : "taken");
    control(CONTROL_REPORT, 0);
    poll_times(10);
    answers = true;
}

static void lose_connections(void) {
    puts("the connection drops again and again");
    is_quiet = true;
    seen[MyFBA_DELIVERED] = seen[MyFBA_FAILED] = 0;
    control(CONTROL_FLAKY, 1);
    for (int round = 0; round < 10; round++) {
        control(CONTROL_REPORT, (uint16_t)(100 + round));
        send_pair(round, 0);
        send_pair(round, 1);
        poll_times(120);
    }
    control(CONTROL_FLAKY, 0);
    poll_times(10);
    is_quiet = false;
    printf("  reported: %s; delivered %d, failed %d; sig2 came %d times, %d out of order\n",
           seen[MyFBA_CONNECTION_LOST] ? "yes" : "no", seen[MyFBA_DELIVERED], seen[MyFBA_FAILED],
           reports, reports_out_of_order);
    show_block();
}

static void restart_pc(void) {
    puts("the PC restarts while sig2 waits");
    control(CONTROL_REPORT, 11);
    control(CONTROL_IDLE, 5);
    is_quiet = true;
    reports = -89;
    reports_out_of_order = 0;
    start();
    poll_times(40);
    is_quiet = false;
    printf("  sig2 came %d time, %d wrong\n", reports + 89, reports_out_of_order);
}

static void interrupt_plc(void) {
    puts("the PC is away for longer than SendSync waits");
    control(CONTROL_REPORT, 12);
    control(CONTROL_IDLE, 400);
    poll_times(10);
    control(CONTROL_REPORT, 0);
    puts("the PLC stops, and restarts");
    control(CONTROL_HOLD, 1);
    send_pair(5, 6);
    send_pair(7, 8);
    poll_times(250);
    control(CONTROL_RESTART, 1);
    control(CONTROL_HOLD, 0);
    control(CONTROL_IDLE, 1);
    poll_times(60);
    show_block();
}

int main(int count, char **arguments) {
    if (count != 3 || !plcc_modbus_open(&modbus, "127.0.0.1", arguments[1], 1))
        return EXIT_FAILURE;
    modbus_set_response_timeout(modbus.context, 60, 0);
    bool is_split = *arguments[2] == 's';
    start();
    poll_times(20);
    exchange_signals();
    collide(is_split);
    miss_deadlines();
    lose_connections();
    restart_pc();
    if (is_split)
        interrupt_plc();
    plcc_modbus_close(&modbus);
    return EXIT_SUCCESS;
}
