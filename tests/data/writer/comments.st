// Counts parts.
FUNCTION_BLOCK Counter // since 1998
VAR_INPUT
    // above
    part : BOOL; /* beside */
END_VAR
VAR {attribute 'hide'} count : INT; END_VAR
// this *) must not end it, nor (* this start one
IF part THEN // a part came
    count := count + 1;

    (* Two lines,
         the second indented *)
    CASE count OF
    // the first
    1: count := 2;
    ELSE // nothing to do
    END_CASE;
END_IF;
(* outer (* inner *) outer *)
END_FUNCTION_BLOCK
