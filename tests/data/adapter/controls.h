// The registers through which the test's client steers the simulated plant and looks into it.
#ifndef CONTROLS_H
#define CONTROLS_H

enum {
    CONTROL_REPORT = 100, // the value that MyFB is to offer
    CONTROL_DEAF,         // MyFB does not see B
    CONTROL_HOLD,         // the PLC does not scan
    CONTROL_FLAKY,        // the server drops the connection at random
    CONTROL_RESTART,      // the PLC starts afresh
    CONTROL_IDLE,         // so many scans pass
    CONTROL_FIRST,        // MyFB's outputs
    CONTROL_SECOND,
    CONTROL_VALUES_READ,
    CONTROL_END
};

#endif
