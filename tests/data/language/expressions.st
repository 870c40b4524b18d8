PROGRAM Expressions
VAR
    a : BOOL := TRUE;
    b : BOOL := TRUE;
    c : BOOL;
    i : INT := 7;
    w : WORD := 16#0F0F;
    and_over_xor, xor_over_or, not_over_equal, chained : BOOL;
    arithmetic, wrapped, signed_bits, selected : INT;
    widened : DINT;
    halves, power : REAL;
    masked, shifted : WORD;
    span : TIME;
    text : STRING;
END_VAR
    and_over_xor := a XOR b AND c;
    xor_over_or := a OR b XOR a;
    not_over_equal := NOT c = a;
    chained := GT(9, i, 3) & NOT GT(9, i, 8);
    arithmetic := 2 + i * 3 MOD 4 - -1;
    wrapped := i + 32767;
    widened := i + 100000;
    halves := 1 / 2 + i / 2;
    power := -2.0 ** 2;
    masked := AND(w, 2#1111_0011) OR 8#1000;
    shifted := SHL(IN := 1, N := i);
    signed_bits := -1 AND i XOR 1;
    selected := SEL(G := c, IN1 := 1, IN0 := MUX(1, 5, 6, 7)) + LIMIT(0, i, 5);
    span := (t#1m30S + TIME#0.5s) * 2 + (TOD#10:00:01 - TOD#10:00:00);
    text := CONCAT('it$'s', ' ', INT_TO_STRING(i));
END_PROGRAM
