"""Runs plcc beside its baselines, and prints the tables of docs/performance.md."""

import argparse
import os
import sys
from pathlib import Path

from inputs import SHAPES, Shape
from targets import MEGABYTE, TARGETS, Result
from workshop import Cost, Failure, Workshop

MOST_GROWTH = 12  # for ten times the input
GROWTH = {f"growth-{Path(shape.file).stem}": shape for shape in SHAPES}


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.2f} s"
    return f"{seconds * 1000:.{1 if seconds < 0.1 else 0}f} ms"


def cost_cells(cost: Cost) -> list[str]:
    return [duration(cost.wall), duration(cost.cpu), f"{cost.peak / MEGABYTE:.0f} MB"]


def verdict(shop: Workshop, is_met: bool | None) -> str:
    """Targets hold for the full size only."""
    return "" if is_met is None or shop.scale != 1 else "yes" if is_met else "**no**"


def print_result(shop: Workshop, result: Result) -> None:
    baseline, ratio = result.baseline, ""
    if result.baseline_cost:
        baseline += f": {duration(result.baseline_cost.wall)}"
        quotient = result.cost.wall / result.baseline_cost.wall
        ratio = f"{quotient:.2f}" if quotient > 0.2 else f"1/{1 / quotient:.1f}"
    print_row(result.work, *cost_cells(result.cost), baseline, ratio, result.target,
              verdict(shop, result.is_met))


def print_growth(shop: Workshop, shape: Shape) -> None:
    size = shop.scaled(shape.size)
    small, large = shop.compare(shape.command(shop, size // 10), shape.command(shop, size),
                                repeats=(10, 1))
    growths = [large.wall / small.wall, large.cpu / small.cpu, large.peak / small.peak]
    print_row(shape.title.format(size), *cost_cells(large), *(f"{each:.1f}" for each in growths),
              verdict(shop, max(growths) <= MOST_GROWTH))


def print_tables(shop: Workshop, rows: list[str]) -> None:
    targets = [measure for name, measure in TARGETS.items() if name in rows]
    shapes = [shape for name, shape in GROWTH.items() if name in rows or "growth" in rows]
    if targets:
        print_heading("Work", "Wall", "CPU", "Peak", "Baseline", "Ratio", "Target", "Met")
    for measure in targets:
        for result in measure(shop):
            print_result(shop, result)
    if shapes:
        print_heading("Input", "Wall", "CPU", "Peak", "Wall growth", "CPU growth", "Peak growth",
                      f"At most {MOST_GROWTH}")
    for shape in shapes:
        print_growth(shop, shape)


def find_matiec() -> Path | None:
    folder = os.environ.get("MATIEC_DIR")
    is_built = folder and all(Path(folder, name).is_file() for name in ["iec2c", "iec2iec"])
    return Path(folder).resolve() if folder and is_built else None


def find_file(variable: str) -> Path | None:
    name = os.environ.get(variable)
    if name and not Path(name).is_file():
        sys.exit(f"bench: {variable} names no file: {name}")
    return Path(name).resolve() if name else None


def main() -> int:
    names = [*TARGETS, "growth", *GROWTH]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds plcc")
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(names)}; by default all")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the sizes")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--patience", type=float, default=4, help="seconds of repeats for a row")
    options = parser.parse_intermixed_args()
    for row in options.rows:
        if row not in names:
            parser.error(f"unknown row '{row}'; choose from {', '.join(names)}")
    shop = Workshop(options.build, find_matiec(), find_file("RELEASED"), find_file("TURBINE"),
                    options.scale, options.seed, options.patience)
    try:
        print_tables(shop, options.rows or names)
    except Failure as failure:
        print(f"bench: {failure}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
