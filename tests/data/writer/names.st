TYPE Zustand : (Leer, Gefüllt); END_TYPE
PROGRAM Names
VAR CONSTANT Größe : INT := 3; END_VAR
VAR
    dt : BOOL;
    débit, debit : ARRAY[1..Größe] OF INT;
    tank : Zustand := Gefüllt;
END_VAR
dt := débit[1] > debit[Größe];
END_PROGRAM
