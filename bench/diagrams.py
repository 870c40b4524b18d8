"""Seeded function block diagrams, apart from any file format."""

from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

# The input pins and the output pins of each type of block.
PINS: dict[str, tuple[list[str], list[str]]] = {
    **{kind: (["IN1", "IN2", "IN3"], ["OUT"]) for kind in "AND OR XOR ADD MUL GT GE".split()},
    "INT_TO_REAL": (["IN"], ["OUT"]),
    "MOVE": (["IN"], ["OUT"]),
    "SEL": (["G", "IN0", "IN1"], ["OUT"]),
    "LIMIT": (["MN", "IN", "MX"], ["OUT"]),
    "TON": (["IN", "PT"], ["Q", "ET"]),
    "SR": (["S1", "R"], ["Q1"]),
    "R_TRIG": (["CLK"], ["Q"]),
}
# What a trace writes, and what it watches.
INPUTS = {"Start": "BOOL", "Stop": "BOOL", "Manual": "BOOL", "Reset": "BOOL", "Raw": "INT"}
OUTPUTS = {"Ready": "BOOL", "Total": "INT"}


@dataclass(slots=True)
class Pin:
    name: str
    source: "Block | str"  # a wire from a block's first output, or a variable or literal
    is_negated: bool = False


@dataclass(slots=True)
class Block:
    number: int
    kind: str
    inputs: list[Pin]
    x: int
    y: int
    instance: str | None
    target: str | None = None  # the variable on its first output
    enable: "Block | str | None" = None

    @property
    def outputs(self) -> list[str]:
        return PINS[self.kind][1]


@dataclass
class Diagram:
    """Blocks in networks, from top to bottom, and the variables that they use."""

    random: Random
    blocks: list[Block] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    jumps: list[tuple[int, str, Block]] = field(default_factory=list)
    labels: list[tuple[int, str]] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=lambda: INPUTS | OUTPUTS)
    readable: dict[str, list[str]] = field(
        default_factory=lambda: {"BOOL": list(INPUTS)[:4], "INT": ["Raw"], "REAL": ["50.0"]}
    )
    picked: list[str] = field(default_factory=list)  # in this network
    x: int = 0
    y: int = 0

    def start_network(self) -> None:
        self.x = 0
        self.y += 10
        self.picked = []

    def declare(self, stem: str, kind: str) -> str:
        name = f"{stem}_{len(self.variables)}"
        self.variables[name] = kind
        if kind in self.readable:
            self.readable[kind].append(name)
        return name

    def pick(self, kind: str) -> str:
        """A variable that a nearby network wrote, or now and then an input."""
        names = self.readable[kind]
        nearby = names[:4] if self.random.random() < 0.3 else names[-20:]
        unused = [name for name in nearby if name not in self.picked]
        self.picked.append(self.random.choice(unused or nearby))
        return self.picked[-1]

    def add(self, kind: str, *sources: Block | str, instance: str | None = None) -> Block:
        self.x += 16
        pins = [Pin(name, source) for name, source in zip(PINS[kind][0], sources)]
        name = instance and self.declare(instance, kind)
        self.blocks.append(Block(len(self.blocks) + 1, kind, pins, self.x, self.y, name))
        return self.blocks[-1]


def interlock(sheet: Diagram) -> None:
    allowed = sheet.add("AND", sheet.pick("BOOL"), sheet.pick("BOOL"), sheet.pick("BOOL"))
    allowed.inputs[2].is_negated = True
    sheet.add("OR", allowed, sheet.pick("BOOL")).target = sheet.declare("Valve", "BOOL")


def scaling(sheet: Diagram) -> None:
    gain, offset = (f"{sheet.random.uniform(0.1, 9):.2f}" for _ in range(2))
    scaled = sheet.add("MUL", sheet.add("INT_TO_REAL", sheet.pick("INT")), gain)
    sheet.add("ADD", scaled, offset).target = sheet.declare("Level", "REAL")


def alarm(sheet: Diagram) -> None:
    high = sheet.add("GT", sheet.pick("REAL"), f"{sheet.random.randrange(10, 900)}.0")
    armed = sheet.add("AND", high, sheet.pick("BOOL"))
    late = sheet.add("TON", armed, f"T#{sheet.random.randrange(1, 9)}0ms", instance="Delay")
    sheet.add("SR", late, "Reset", instance="Latch").target = sheet.declare("Alarm", "BOOL")


def counter(sheet: Diagram) -> None:
    edge = sheet.add("R_TRIG", sheet.pick("BOOL"), instance="Edge")
    count = sheet.declare("Count", "INT")
    increment = sheet.add("ADD", count, "1")
    increment.enable, increment.target = edge, count


def setpoint(sheet: Diagram) -> None:
    above = sheet.add("GE", sheet.pick("INT"), str(sheet.random.randrange(1, 100)))
    chosen = sheet.add("SEL", above, sheet.pick("REAL"), sheet.pick("REAL"))
    sheet.add("LIMIT", "0.0", chosen, "500.0").target = sheet.declare("Setpoint", "REAL")


def preset(sheet: Diagram) -> None:
    wanted = sheet.add("XOR", sheet.pick("BOOL"), sheet.pick("BOOL"))
    move = sheet.add("MOVE", sheet.pick("INT"))
    move.enable, move.target = wanted, sheet.declare("Preset", "INT")


NETWORKS: list[Callable[[Diagram], None]] = [
    *[interlock] * 3, scaling, alarm, counter, setpoint, preset
]


def add_networks(sheet: Diagram, blocks: int) -> None:
    """Small networks of logic, arithmetic, comparisons, timers and blocks with EN."""
    while len(sheet.blocks) < blocks:
        sheet.start_network()
        if sheet.random.random() < 0.1:
            sheet.comments.append((sheet.y - 2, f"Unit {sheet.y // 10}: see the wiring plan"))
        sheet.random.choice(NETWORKS)(sheet)


def plant(blocks: int, random: Random) -> Diagram:
    """Such networks, and two more for the outputs."""
    sheet = Diagram(random)
    add_networks(sheet, blocks - 2)
    sheet.start_network()
    sheet.add("XOR", *sheet.readable["BOOL"][-3:]).target = "Ready"
    sheet.start_network()
    sheet.add("ADD", *(["Raw", "1"] + sheet.readable["INT"])[-3:]).target = "Total"
    return sheet


def dense(blocks: int, random: Random) -> Diagram:
    """Networks of 20 gates, in which five of six pins are wired to other gates."""
    sheet = Diagram(random)
    while len(sheet.blocks) < blocks:
        sheet.start_network()
        gates = [sheet.add("AND", sheet.pick("BOOL"), sheet.pick("BOOL"), sheet.pick("BOOL"))]
        for _ in range(19):
            third = random.choice(gates) if random.random() < 0.6 else sheet.pick("BOOL")
            kind = random.choice(["AND", "OR", "XOR"])
            gates.append(sheet.add(kind, gates[-1], random.choice(gates), third))
            gates[-1].inputs[1].is_negated = random.random() < 0.3
        gates[-1].target = sheet.declare("Valve", "BOOL")
    return sheet


def chain(blocks: int, random: Random) -> Diagram:
    """Each block feeds the next."""
    sheet = Diagram(random)
    last = sheet.add("AND", "Start", "Stop")
    for _ in range(blocks - 1):
        last = sheet.add(random.choice(["AND", "OR", "XOR"]), last, sheet.declare("Flag", "BOOL"))
    last.target = "Ready"
    return sheet


def fan(readers: int, random: Random) -> Diagram:
    """One wire feeds every other block."""
    sheet = Diagram(random)
    shared = sheet.add("AND", "Start", "Stop")
    for _ in range(readers):
        sheet.start_network()
        sheet.x = shared.x
        reader = sheet.add(random.choice(["AND", "OR", "XOR"]), shared, sheet.pick("BOOL"))
        reader.target = sheet.declare("Valve", "BOOL")
    return sheet


def labels(count: int, random: Random) -> Diagram:
    """Each network can be skipped by a jump."""
    sheet = Diagram(random)
    for number in range(count):
        sheet.start_network()
        condition = sheet.add("AND", sheet.pick("BOOL"), "Manual")
        sheet.jumps.append((sheet.y, f"Skip_{number}", condition))
        sheet.start_network()
        sheet.add("ADD", "Total", str(random.randrange(1, 9))).target = "Total"
        sheet.labels.append((sheet.y + 8, f"Skip_{number}"))
    return sheet
