TYPE Point : STRUCT x : INT; y : INT; END_STRUCT; 
 Gains : ARRAY[1..2] OF REAL := [0.5, (* P *)
   0.1]; (* I *)
END_TYPE
FUNCTION_BLOCK F
VAR_INPUT n : INT; END_VAR
VAR i, k : INT;
 limits : ARRAY[1..3] OF INT := [1, (* low *)
   2, (* middle *)
   3]; (* high *)
 days : ARRAY[1..2, 1..3] OF INT := [
   // winter
   [31, 28, 31],
   // summer
   [30, 31, 
    31]];
 home : Point := (x := 4 (* mm *), y := 5 (* cm *));
 path : ARRAY[1..4] OF Point := [ // the way
   (x := 1, y := 2), // first
   2((x := 3, y := 4)), // twice
   (x := 5, y := 6) // last
 ];
 z : ARRAY[1..5] OF INT := [3(0), (* zeros *) 
   INT#2, -1 (* negative *)];
 s : INT (* type *) := (* five *) 5;
 m, o : ARRAY[1..2] OF INT := [1, (* one *)
   2];
END_VAR
CASE n OF (* by mode *)
 (* idle *)
 1, (* cold *)
 2: (* warm *)
   k := 1;
 3 (* a *), 4..6 (* b *), 7: k := 2;
 8, 9,
 // 10,
 11, (* eleven *)
 12 (* twelve *): k := 3;
 13 (* alone *): k := 4;
END_CASE;
CASE n (* x *) + k OF (* first *) 1: k := 0; END_CASE;
FOR i := 1 (* first *)
  TO 3 (* last *) DO
  k := k + limits[i];
END_FOR;
FOR i := 9 (* top *) TO 1 (* bottom *) BY -2 (* odd *) DO (* down *)
  k := k + 1;
END_FOR;
FOR i := 1 TO 3 DO (* plain *)
  k := k + 1;
END_FOR;
END_FUNCTION_BLOCK
