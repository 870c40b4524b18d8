(* The PLC's program when the adapter's function block runs there. *)
PROGRAM Plant
    VAR
        block : MyFB;
        link : MyFBA;
        report : INT;
        deaf : BOOL;
    END_VAR
    block(A := link.A, B := link.B AND NOT deaf, C := link.C, report := report);
    link(D := block.D, E := block.E, F := block.F);
END_PROGRAM
