"""Inputs in which one thing is very large, where work could grow faster than the input."""

from collections.abc import Iterator
from random import Random


def enumeration(count: int, random: Random) -> Iterator[str]:
    """Each value is assigned once."""
    names = [f"Mode_{number}" for number in range(count)]
    yield "TYPE Mode : (\n" + ",\n".join(names) + ") DINT; END_TYPE\n"
    yield "PROGRAM Plant\nVAR\n    Now : Mode;\nEND_VAR\n"
    for name in names:
        yield f"IF Now = {name} THEN Now := Mode#{random.choice(names)}; END_IF;\n"
    yield "END_PROGRAM\n"


def aliases(depth: int, _random: Random) -> Iterator[str]:
    """Each type names the one before. The last is used a hundred times for each link."""
    yield "TYPE\n    Level_0 : INT := 1;\n"
    yield from (f"    Level_{number} : Level_{number - 1};\n" for number in range(1, depth))
    yield f"END_TYPE\nPROGRAM Plant\nVAR\n    Value : Level_{depth - 1};\nEND_VAR\n"
    yield from (f"Value := Value + {number % 99};\n" for number in range(depth * 100))
    yield "END_PROGRAM\n"


def instances(depth: int, random: Random) -> Iterator[str]:
    """Each block holds and calls the one before."""
    for number in range(depth):
        inner = f"    Inner : Level_{number - 1};\n" if number else ""
        call = "Inner(Raw := Count);\nResult := Inner.Result;\n" if number else "Result := Count;\n"
        yield f"""FUNCTION_BLOCK Level_{number}
VAR_INPUT\n    Raw : INT;\nEND_VAR
VAR_OUTPUT\n    Result : INT;\nEND_VAR
VAR\n    Count : INT;\n{inner}END_VAR
Count := Count + Raw + {random.randrange(1, 9)};
{call}END_FUNCTION_BLOCK
"""


def long_string(length: int, _random: Random) -> Iterator[str]:
    """Each scan builds a string of this length, a piece at a time, and searches it."""
    yield f"""PROGRAM Plant
VAR_OUTPUT\n    Place : DINT;\nEND_VAR
VAR\n    Half, Whole : STRING[{length}];\n    Index : DINT;\nEND_VAR
Half := '{"x" * (length // 2)}';
FOR Index := 1 TO 3 DO
    Whole := CONCAT(Half, 'y', RIGHT(Half, {length // 4}));
    Place := FIND(Whole, 'y');
END_FOR;
END_PROGRAM
"""


def repeated_values(count: int, _random: Random) -> Iterator[str]:
    yield f"""PROGRAM Plant
VAR\n    Table : ARRAY [1..{count}] OF INT := [{count // 2}(7), {count // 2}(9)];\nEND_VAR
Table[1] := Table[2];
END_PROGRAM
"""


def ring_in_dot(states: int, _random: Random) -> Iterator[str]:
    """A Mealy machine that goes round while its input is on."""
    yield 'digraph {\n    inputs = "go"; outputs = "odd";\n'
    for state in range(states):
        following = (state + 1) % states
        yield f'    s{state} -> s{following} [label="1/{following % 2}"];\n'
        yield f'    s{state} -> s{state} [label="0/{state % 2}"];\n'
    yield "}\n"


def idle_recording(vectors: int, _random: Random) -> Iterator[str]:
    yield "go,odd\n" + "0,0\n" * vectors


def idle_scans(count: int, _random: Random) -> Iterator[str]:
    yield "time_ms\n" + "".join(f"{number * 10}\n" for number in range(count))
