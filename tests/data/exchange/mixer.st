TYPE Recipe : STRUCT
    label : STRING[8] := 'a<b&c';
    doses : ARRAY[1..2, 0..1] OF INT := [1, 2(5), 7];
END_STRUCT;
END_TYPE
TYPE Per_cent : INT := 50; END_TYPE

(* Keeps </comment> & ]]> as text *)
FUNCTION_BLOCK Doser
VAR_INPUT amount : INT; END_VAR
VAR_OUTPUT total : INT; END_VAR
VAR_TEMP extra : INT := 3; END_VAR
IF amount > 4 THEN
    extra := 0;
END_IF;
total := total + amount + extra;
END_FUNCTION_BLOCK

PROGRAM Mixer
VAR_INPUT row : INT; END_VAR
VAR_OUTPUT dosed : INT; letters : INT; END_VAR
VAR
    recipe : Recipe;
    speed : Per_cent;
    doser : Doser;
    i : INT;
END_VAR
FOR i := 0 TO 1 DO
    IF i = row THEN
        CONTINUE;
    END_IF;
    doser(amount := recipe.doses[1, i]);
END_FOR;
dosed := doser.total + speed;
letters := LEN(recipe.label);
END_PROGRAM
