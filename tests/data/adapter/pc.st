(* The PLC's program when the whole adapter runs on the PC. *)
TYPE
    Wires : STRUCT
        A, D : INT;
        B, C, E, F : BOOL;
    END_STRUCT;
END_TYPE

PROGRAM Plant
    VAR
        block : MyFB;
        link : Wires;
        report : INT;
        deaf : BOOL;
    END_VAR
    block(A := link.A, B := link.B AND NOT deaf, C := link.C, report := report,
          D => link.D, E => link.E, F => link.F);
END_PROGRAM
