(* The function block that adapter.fba talks to. It reads values in pairs, and offers a report when
   it is asked to. A value from the adapter goes first: the report is withdrawn and offered again. *)
FUNCTION_BLOCK MyFB
    VAR_INPUT
        A : INT;
        B : BOOL;
        C : BOOL;
        report : INT; (* a new value other than 0 is offered once *)
    END_VAR
    VAR_OUTPUT
        D : INT;
        E : BOOL;
        F : BOOL;
        first : INT;
        second : INT;
        values_read : INT;
    END_VAR
    VAR
        reported : INT;
    END_VAR

    IF B AND NOT F THEN
        IF values_read MOD 2 = 0 THEN
            first := A;
        ELSE
            second := A;
        END_IF;
        values_read := values_read + 1;
    END_IF;
    F := B;

    IF E AND C THEN
        reported := D;
    END_IF;
    E := report <> 0 AND report <> reported AND NOT B AND NOT C AND values_read MOD 2 = 0;
    D := report;
END_FUNCTION_BLOCK
