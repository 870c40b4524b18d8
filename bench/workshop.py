"""Makes the benchmark's inputs, and times commands on them."""

import subprocess
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

SOURCES = Path(__file__).resolve().parent
Command = list[str | Path]
Generator = Callable[[int, Random], Iterable[str]]


class Failure(Exception):
    """A command failed or gave a wrong result, so its time would mean nothing."""


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float  # seconds, user and system
    peak: int  # bytes


def execute(command: Command) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Failure(f"{' '.join(map(str, command))}\n{done.stderr[:2000]}")
    return done.stdout


@dataclass
class Workshop:
    build: Path
    matiec: Path | None
    scale: float
    seed: int
    patience: float  # seconds to spend on repeating a comparison
    generated: set[Path] = field(default_factory=set)

    @property
    def plcc(self) -> Path:
        return self.build / "plcc"

    @property
    def folder(self) -> Path:
        return self.build / "bench"

    def scaled(self, size: int) -> int:
        return max(round(size * self.scale), 10)

    def generate(self, name: str, generator: Generator, size: int) -> Path:
        """Writes an input, once in a run. It depends only on the seed and the size."""
        path = self.folder / f"{size}-{name}"
        if path not in self.generated:
            with path.open("w", encoding="utf-8") as file:
                file.writelines(generator(size, Random(self.seed)))
            self.generated.add(path)
        return path

    def output(self, index: int) -> Path:
        """What the command with this index in the last comparison printed."""
        return self.folder / f"output-{index}"

    def measure(self, command: Command, output: Path) -> Cost:
        wall, cpu, peak = execute([self.folder / "measure", output, *command]).split()
        return Cost(float(wall), float(cpu), int(peak))

    def compare(self, *commands: Command, prepare: Callable[[], None] = lambda: None) -> list[Cost]:
        """The fastest run of each command. They take turns, so that all meet the same noise."""
        runs: list[list[Cost]] = [[] for _ in commands]
        spent = 0.0
        while not runs[0] or (spent < self.patience and len(runs[0]) < 50):
            for index, command in enumerate(commands):
                prepare()
                runs[index].append(self.measure(command, self.output(index)))
                spent += runs[index][-1].wall
        return [min(costs, key=lambda cost: cost.wall) for costs in runs]
