"""Whole projects of many POUs."""

import re
from collections.abc import Iterator
from pathlib import Path
from random import Random
from xml.sax.saxutils import escape

import control_expert
import diagrams
import texts

# What one turbine has, after the export of a real one.
BLOCK_TYPES, TEXT_SECTIONS, DRAWN_SECTIONS, BLOCKS_PER_SECTION = 80, 70, 32, 21
STATEMENTS_PER_BLOCK, STATEMENTS_PER_SECTION = 30, 60

LOCALS = {
    **dict.fromkeys(texts.FLAGS, "BOOL"),
    **dict.fromkeys([*texts.COUNTS, "Index"], "INT"),
    **dict.fromkeys(texts.LEVELS, "REAL"),
    "Table": "ARRAY[0..9] OF INT",
    "Delay": "TON",
}
A_LOCAL = re.compile(rf"\b({'|'.join(LOCALS)})\b")


def statements(count: int, random: Random) -> str:
    return "".join(texts.statement(random) for _ in range(count))


def variables(kinds: dict[str, str]) -> str:
    return "".join(
        f'<variables name="{name}" typeName="{kind}"><comment>See the list of signals</comment>'
        "</variables>\n"
        for name, kind in kinds.items()
    )


def block_type(name: str, random: Random) -> str:
    return f"""<FBSource nameOfFBType="{name}" version="1.0">
<inputParameters>{variables({"Start": "BOOL", "Stop": "BOOL"})}</inputParameters>
<outputParameters>{variables({"Ready": "BOOL"})}</outputParameters>
<privateLocalVariables>{variables(LOCALS)}</privateLocalVariables>
<FBProgram name="Main"><STSource>{escape(statements(STATEMENTS_PER_BLOCK, random))}</STSource>
</FBProgram></FBSource>
"""


def section(name: str, source: str) -> str:
    return f'<program><identProgram name="{name}" type="section" task="MAST"></identProgram>\n' \
           f"{source}</program>\n"


def text_section(name: str, block: str, declared: dict[str, str], random: Random) -> str:
    """It has globals of its own, and calls one of the project's blocks."""
    declared |= {f"{name}_{local}": kind for local, kind in LOCALS.items()}
    declared[f"{name}_Drive"] = block
    code = A_LOCAL.sub(rf"{name}_\1", statements(STATEMENTS_PER_SECTION, random))
    code += f"{name}_Drive(Start := {name}_Flag_0, Stop := Stop);\n"
    return section(name, f"<STSource>{escape(code)}</STSource>")


def drawn_section(name: str, declared: dict[str, str], random: Random) -> str:
    sheet = diagrams.Diagram(random, variables=declared)
    diagrams.add_networks(sheet, BLOCKS_PER_SECTION)
    drawing = "".join(control_expert.write_sheet(sheet))
    return section(name, f"<FBDSource><networkFBD>\n{drawing}</networkFBD></FBDSource>")


def turbines(count: int, random: Random) -> Iterator[str]:
    """A Control Expert project with the POUs of so many turbines."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<FEFExchangeFile>\n'
    declared = diagrams.INPUTS | diagrams.OUTPUTS
    for turbine in range(count):
        blocks = [f"Drive_{turbine}_{number}" for number in range(BLOCK_TYPES)]
        yield from (block_type(name, random) for name in blocks)
        for number in range(TEXT_SECTIONS):
            yield text_section(f"Text_{turbine}_{number}", blocks[number], declared, random)
        for number in range(DRAWN_SECTIONS):
            yield drawn_section(f"Sheet_{turbine}_{number}", declared, random)
    yield f"<dataBlock>\n{variables(declared)}</dataBlock>\n</FEFExchangeFile>\n"


def twincat(folder: Path, objects: int, random: Random) -> Path:
    """Writes a project with a file for each block, and returns its .plcproj."""
    folder.mkdir(exist_ok=True)
    names = [f"Unit_{number}" for number in range(objects)]
    for name in names:
        (folder / f"{name}.TcPOU").write_text(f"""<?xml version="1.0" encoding="utf-8"?>
<TcPlcObject Version="1.1.0.1"><POU Name="{name}">
<Declaration><![CDATA[FUNCTION_BLOCK {name}
{texts.DECLARATIONS}]]></Declaration>
<Implementation><ST><![CDATA[{statements(STATEMENTS_PER_SECTION, random)}]]></ST></Implementation>
</POU></TcPlcObject>
""", "utf-8")
    items = "".join(f'<Compile Include="{name}.TcPOU" />\n' for name in names)
    project = folder / "Plant.plcproj"
    project.write_text(f"""<?xml version="1.0" encoding="utf-8"?>
<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
<ItemGroup>\n{items}</ItemGroup></Project>
""", "utf-8")
    return project


def test_suites(tests: int, random: Random) -> Iterator[str]:
    """TcUnit suites of ten tests each."""
    suites = range(max(tests // 10, 1))
    for suite in suites:
        yield f"FUNCTION_BLOCK Suite_{suite} EXTENDS TcUnit.FB_TestSuite\n"
        for test in range(10):
            a, b = random.randrange(100), random.randrange(100)
            yield f"""TEST('Adds_{test}');
AssertEquals_INT(Expected := {a + b}, Actual := {a} + {b}, Message := 'the sum');
TEST_FINISHED();
"""
        yield "END_FUNCTION_BLOCK\n"
    instances = "".join(f"    Run_{suite} : Suite_{suite};\n" for suite in suites)
    yield f"PROGRAM Main\nVAR\n{instances}END_VAR\nTcUnit.RUN();\nEND_PROGRAM\n"


def interlocks(count: int, random: Random) -> Iterator[str]:
    """Drives whose two directions lock each other out, after a delay."""
    yield "PROGRAM Plant\nVAR_INPUT\n    Left, Right, Stop : BOOL;\nEND_VAR\nVAR\n"
    for n in range(count):
        yield f"    Forward_{n}, Back_{n} : BOOL;\n    Pause_{n} : TOF;\n"
    yield "END_VAR\n"
    for n in range(count):
        yield f"""Pause_{n}(IN := Forward_{n} OR Back_{n}, PT := T#{random.randrange(1, 9)}s);
Forward_{n} := (Forward_{n} OR Left AND NOT Pause_{n}.Q) AND NOT Back_{n} AND NOT Stop;
Back_{n} := (Back_{n} OR Right AND NOT Pause_{n}.Q) AND NOT Forward_{n} AND NOT Stop;
"""
    yield "END_PROGRAM\n"
