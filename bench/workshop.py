"""Makes the benchmark's inputs, and times commands on them."""

import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from statistics import fmean

SOURCES = Path(__file__).resolve().parent
LEAST_TURNS, MOST_TURNS = 3, 200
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
    released: Path | None  # plcc as it was last released
    turbine: Path | None  # the export of a real one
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

    def mean(self, command: Command, output: Path, count: int) -> Cost:
        costs = [self.measure(command, output) for _ in range(count)]
        return Cost(fmean(cost.wall for cost in costs), fmean(cost.cpu for cost in costs),
                    max(cost.peak for cost in costs))

    def compare(self, *commands: Command, prepare: Callable[[], None] = lambda: None,
                repeats: Sequence[int] = ()) -> list[Cost]:
        """The fastest turn of each command. They alternate, so that all meet the same noise.

        A turn is one run, or the mean of as many as `repeats` gives for that command. That is for
        a short one beside a long one: a single run could fall into a quiet moment that is too short
        for the other.
        """
        turns: list[list[Cost]] = [[] for _ in commands]
        start = time.monotonic()
        while len(turns[0]) < LEAST_TURNS or (
            time.monotonic() - start < self.patience and len(turns[0]) < MOST_TURNS
        ):
            for index, command in enumerate(commands):
                prepare()
                count = repeats[index] if repeats else 1
                turns[index].append(self.mean(command, self.output(index), count))
        return [min(costs, key=lambda cost: cost.wall) for costs in turns]
