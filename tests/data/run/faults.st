PROGRAM Faults
VAR_INPUT Choice, N : INT; END_VAR
VAR_OUTPUT Result : INT; END_VAR
VAR Table : ARRAY[1..3] OF INT := [7, 8, 9]; Nowhere : POINTER TO INT; Missing : Vendor; END_VAR
CASE Choice OF
1: Result := 10 / N;
2: Result := Table[N];
3: Result := MUX(N, 4, 5);
4: Result := Nowhere^;
5: WHILE N > 0 DO Result := Result + 1; END_WHILE;
6: Missing();
END_CASE;
END_PROGRAM
