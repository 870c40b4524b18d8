TYPE Mode : (Off, Auto); END_TYPE

(*@library
FUNCTION Vendor : INT
    VAR_INPUT x : ANY; END_VAR
END_FUNCTION
*)

FUNCTION_BLOCK Valve
    VAR_OUTPUT open : BOOL; END_VAR
    METHOD Force : BOOL
        VAR_INPUT state : BOOL; END_VAR
        Force := open;
        open := state;
    END_METHOD
END_FUNCTION_BLOCK

(* A line of its own:
LISTING
*)
PROGRAM Tank
    VAR
        mode : Mode;
        phase : (Fill, Drain);
        inlet : Valve;
        delay : TON;
        levels : ARRAY[1..3] OF REAL;
        i : INT;
        text : STRING[10];
        was : BOOL;
    END_VAR

    (* "Quotes", a \ and
       two lines. *)
    FOR i := 1 TO 3 DO
        levels[i] := levels[i] * 0.5; // halve
    END_FOR;
    CASE i OF
        1, 16#10..16#1F: phase := Drain;
    ELSE
        mode := Mode#Auto;
    END_CASE;
    delay(IN := %IX0.1, PT := T#1s);
    was := inlet.Force(state := delay.Q);
    %QX0.2 := Vendor(levels[1]) > 0;
    text := CONCAT('it$'s ', text);
END_PROGRAM

PROGRAM Cycle
    VAR go, lamp : BOOL; END_VAR
    INITIAL_STEP Idle: END_STEP
    TRANSITION FROM Idle TO Run := go; END_TRANSITION
    STEP Run: lamp(L, T#2s); END_STEP
    TRANSITION FROM Run TO Idle := NOT go; END_TRANSITION
END_PROGRAM
