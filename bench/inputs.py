"""The shapes of input whose work must take linear time and memory."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random

import control_expert
import diagrams
import extremes
import plcopen
import projects
import texts
from workshop import Command, Generator, Workshop

Arguments = Callable[[Workshop, Path], Command]


def words(text: str) -> Arguments:
    """These arguments, and then the input."""
    return lambda _shop, file: [*text.split(), file]


@dataclass(frozen=True)
class Shape:
    file: str  # its stem names the row
    title: str  # with room for the size
    generator: Generator
    size: int = 100_000
    arguments: Arguments = words("--to st")

    def input(self, shop: Workshop, size: int) -> Path:
        return shop.generate(self.file, self.generator, size)

    def command(self, shop: Workshop, size: int) -> Command:
        return [shop.plcc, *self.arguments(shop, self.input(shop, size))]


class TwincatShape(Shape):
    """Its input is a folder, so it has no use for a generator."""

    def input(self, shop: Workshop, size: int) -> Path:
        return projects.twincat(shop.folder / f"{size}-twincat", size, Random(shop.seed))


def run_idle(shop: Workshop, program: Path) -> Command:
    return ["run", program, "--inputs", shop.generate("idle.csv", extremes.idle_scans, 100)]


def enforce_idle(shop: Workshop, machine: Path) -> Command:
    return ["enforce", machine, shop.generate("still.csv", extremes.idle_recording, 100)]


XBD = Shape("xbd.xbd", "FBD, Control Expert, {:,} blocks",
            lambda size, random: control_expert.fbd(diagrams.plant(size, random)))
PLCOPEN = Shape("plcopen.xml", "FBD, PLCopen XML, {:,} blocks",
                lambda size, random: plcopen.fbd(diagrams.plant(size, random)))
DENSE_XBD = Shape("dense-xbd.xbd", "Dense FBD, Control Expert, {:,} blocks",
                  lambda size, random: control_expert.fbd(diagrams.dense(size, random)))
DENSE_PLCOPEN = Shape("dense-plcopen.xml", "Dense FBD, PLCopen XML, {:,} blocks",
                      lambda size, random: plcopen.fbd(diagrams.dense(size, random)))
ST = Shape("st.st", "ST, {:,} lines", texts.structured_text)
STEP5 = Shape("step5.awl", "STEP 5, {:,} instructions", texts.step5)
STEP7 = Shape("step7.awl", "STEP 7, {:,} statements", texts.step7)
TURBINES = Shape("turbines.xef", "A project of {:,} turbines", projects.turbines, 40)

SHAPES = [
    XBD,
    PLCOPEN,
    Shape("ladder.xld", "LD, {:,} contacts and coils", control_expert.ladder),
    ST,
    Shape("body.st", "ST, {:,} lines in one body", texts.one_body),
    STEP5,
    STEP7,
    TURBINES,
    TwincatShape("twincat", "TwinCAT, {:,} objects of 110 lines", lambda _size, _random: [], 1000),
    *(
        Shape(f"{dialect}.st", f"`--dialect {dialect}`, {{:,}} lines", texts.structured_text,
              arguments=words(f"--to st --dialect {dialect}"))
        for dialect in ["openplc", "codesys", "control-expert", "scl"]
    ),
    Shape("same.xbd", "`--to same`, {:,} blocks", XBD.generator, arguments=words("--to same")),
    Shape("prove.st", "`prove`, an interlock among {:,} drives", projects.interlocks, 10_000,
          lambda _shop, file: ["prove", file, "--never", "Forward_0 AND Back_0"]),
    Shape("test.st", "`test`, {:,} tests", projects.test_suites, 10_000, words("test")),
    Shape("chain.xbd", "One chain of {:,} blocks",
          lambda size, random: control_expert.fbd(diagrams.chain(size, random))),
    Shape("fan.xbd", "One wire with {:,} readers",
          lambda size, random: control_expert.fbd(diagrams.fan(size, random))),
    Shape("pous.st", "{:,} POUs", texts.many_pous, 10_000),
    Shape("labels.xbd", "FBD with {:,} labels",
          lambda size, random: control_expert.fbd(diagrams.labels(size, random)), 10_000),
    Shape("il.il", "IL with {:,} labels", texts.instruction_list, 10_000),
    Shape("table.il", "IL with a jump table of {:,} labels", texts.jump_table, 10_000),
    Shape("chart.st", "A chart of {:,} steps", texts.chart, 10_000),
    Shape("enumeration.st", "An enumeration of {:,} values", extremes.enumeration, 30_000),
    Shape("aliases.st", "A chain of {:,} type aliases", extremes.aliases, 900),
    Shape("instances.st", "`--verify`, instances nested {:,} deep", extremes.instances, 400,
          words("--to st --verify")),
    Shape("strings.st", "`run`, strings of {:,} characters", extremes.long_string, 30_000, run_idle),
    Shape("repeats.st", "`--to xst`, {:,} repeated initial values", extremes.repeated_values,
          arguments=words("--to xst")),
    Shape("drawing.st", "`--to ir-dot`, {:,} lines", texts.one_body, arguments=words("--to ir-dot")),
    Shape("machine.dot", "`enforce`, a DOT machine of {:,} states", extremes.ring_in_dot, 50_000,
          enforce_idle),
]
