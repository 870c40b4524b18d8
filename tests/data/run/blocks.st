PROGRAM Timers
VAR_INPUT x : BOOL; END_VAR
VAR on_delay : TON; off_delay : TOF; pulse : TP; long : TON_LTIME; up : R_TRIG; down : F_TRIG; END_VAR
on_delay(IN := x, PT := T#20ms);
off_delay(IN := x, PT := T#20ms);
pulse(IN := x, PT := T#20ms);
long(IN := x, PT := LTIME#20ms);
up(CLK := x);
down(CLK := x);
END_PROGRAM

PROGRAM Counters
VAR_INPUT x, clear : BOOL; END_VAR
VAR up : CTU; down : CTD_DINT; both : CTUD_UINT; sets : SR; resets : RS; END_VAR
up(CU := x, RESET := clear, PV := 1);
down(CD := x, LOAD := clear, PV := 1);
both(CU := clear, CD := x, PV := 1);
sets(SET1 := x, RESET := clear);
resets(SET := x, RESET1 := clear);
END_PROGRAM

PROGRAM Calendar
VAR_OUTPUT joined : DT; year, month, day, minute, weekday : INT; END_VAR
joined := CONCAT_DATE_TOD(CONCAT_DATE(2024, 2, 29), CONCAT_TOD(16, 33, 12, 500));
SPLIT_DT(IN := joined + T#1d, YEAR => year, MONTH => month, DAY => day, MINUTE => minute);
weekday := DAY_OF_WEEK(D#2010-03-10);
END_PROGRAM

PROGRAM Variants
VAR a : CTUD_LINT; b : CTUD_ULINT; c : CTUD_UDINT; d : TOF_LTIME; e : SEMA; f : RTC; g : LDT; END_VAR
a(CD := TRUE); b(CU := TRUE); c(CD := TRUE); d(IN := TRUE); e(CLAIM := TRUE);
f(IN := TRUE, PDT := DT#2000-01-01-00:00:00);
g := CONCAT_DATE_LTOD(D#1999-12-31, CONCAT_LTOD(1, 2, 3, 4));
END_PROGRAM
