PROGRAM Long
VAR
    first_guard_is_closed, second_guard_is_closed, emergency_stop_is_pressed : BOOL;
    maintenance_key_is_turned, operator_holds_the_button, may_run : BOOL;
    run_on_timer : TOF; run_on_time : TIME;
END_VAR
may_run := first_guard_is_closed AND second_guard_is_closed AND NOT emergency_stop_is_pressed OR maintenance_key_is_turned AND operator_holds_the_button;
run_on_timer(IN := first_guard_is_closed AND second_guard_is_closed AND may_run, PT := run_on_time + T#2s);
IF first_guard_is_closed AND second_guard_is_closed AND maintenance_key_is_turned AND operator_holds_the_button THEN may_run := TRUE; END_IF;
END_PROGRAM
