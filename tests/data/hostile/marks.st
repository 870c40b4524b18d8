// *) q := TRUE; (* */ " ' </text><script>x</script> ]]> --> & {x} \
PROGRAM Marks
VAR_INPUT
    s : STRING; // *) q := TRUE; (* */ " ' </text><script>x</script> ]]> --> & {x} \
END_VAR
VAR_OUTPUT
    q : BOOL;
    t : STRING := '=1+1 *) "<script>]]>,';
END_VAR
    q := s = '"*)<script>, \'; // *) q := TRUE; (* */ " ' </text><script>x</script> ]]> --> & {x} \
END_PROGRAM
