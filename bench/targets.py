"""The jobs that have a target, each beside its baseline."""

import filecmp
import math
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

import diagrams
import texts
from inputs import DENSE_PLCOPEN, DENSE_XBD, PLCOPEN, ST, STEP5, STEP7, TURBINES, XBD, Shape
from machines import parallel_chart
from workshop import SOURCES, Command, Cost, Failure, Workshop, execute

MEGABYTE = 1_000_000
NO_MATIEC = "matiec: not run, MATIEC_DIR names no built copy"
NO_RELEASE = "the release: not run, RELEASED names no program"


@dataclass(frozen=True)
class Result:
    work: str
    cost: Cost
    target: str = ""
    is_met: bool | None = None
    baseline: str = ""
    baseline_cost: Cost | None = None


def against(work: str, cost: Cost, most: float, baseline: str, baseline_cost: Cost) -> Result:
    """The work may take `most` times as long as the baseline."""
    target = f"{most:g} times" if most > 1 else f"1/{1 / most:.3g}"
    target = "no slower" if most == 1 else target
    return Result(work, cost, target, cost.wall <= most * baseline_cost.wall, baseline,
                  baseline_cost)


def beside_release(shop: Workshop, work: str, command: Command, most: float = 0) -> Iterator[Result]:
    """The same command line under both programs. With `most` 0 it has no target."""
    if not shop.released:
        if most:
            yield Result(work, shop.compare(command)[0], baseline=NO_RELEASE)
        return
    cost, old = shop.compare(command, [shop.released, *command[1:]])
    yield (against(work, cost, most, "the release", old) if most
           else Result(work, cost, baseline="the release", baseline_cost=old))


def diagram(shop: Workshop, shape: Shape, most: float) -> Iterator[Result]:
    size = shop.scaled(shape.size)
    command, file = shape.command(shop, size), shape.input(shop, size)
    cost, stream, sax = shop.compare(
        command, ["xmllint", "--stream", "--noout", file], [shop.folder / "sax", file]
    )
    work = f"{shape.title.format(size)} ({file.stat().st_size / MEGABYTE:.0f} MB)"
    yield against(work, cost, most, "bare SAX", sax)
    if shape in (XBD, PLCOPEN):
        is_met = cost.wall <= 2 * stream.wall and cost.peak < 200 * MEGABYTE
        yield Result("The same", cost, "2 times, 200 MB", is_met, "`xmllint --stream`", stream)
    yield from beside_release(shop, "The same", command)


def thousand_blocks(shop: Workshop) -> Iterator[Result]:
    for shape in XBD, PLCOPEN:
        [cost] = shop.compare(shape.command(shop, 1000))
        yield Result(shape.title.format(1000), cost, "25 ms", cost.wall < 0.025)


def start_up(shop: Workshop) -> Iterator[Result]:
    for name in "pump.xbd", "mixer.awl":
        command: Command = [shop.plcc, "--to", "st", SOURCES.parent / "examples" / name]
        cost, empty = shop.compare(command, ["true"])
        yield Result(f"`examples/{name}`", cost, "5 ms", cost.wall < 0.005, "`true`", empty)
        yield from beside_release(shop, "The same", command, 1)


def structured_text(shop: Workshop) -> Iterator[Result]:
    size = shop.scaled(ST.size)
    command, work, target = ST.command(shop, size), ST.title.format(size), "1/30, 100 MB"
    if not shop.matiec:
        yield Result(work, shop.compare(command)[0], target, None, NO_MATIEC)
        return
    cost, peer = shop.compare(
        command, [shop.matiec / "iec2iec", "-I", shop.matiec / "lib", command[-1]],
        repeats=(10, 1),
    )
    is_met = cost.wall * 30 <= peer.wall and cost.peak < 100 * MEGABYTE
    yield Result(work, cost, target, is_met, "matiec's `iec2iec`", peer)
    yield from beside_release(shop, "The same", command)


def statement_list(shop: Workshop, shape: Shape) -> Iterator[Result]:
    size = shop.scaled(shape.size)
    [cost] = shop.compare(shape.command(shop, size))
    yield Result(shape.title.format(size), cost, "1 s", cost.wall < 1)


def verify(shop: Workshop) -> Iterator[Result]:
    size = shop.scaled(XBD.size)
    command = XBD.command(shop, size)
    cost, plain = shop.compare([*command, "--verify"], command)
    yield against(f"`--verify`, {size:,} blocks", cost, 2, "without it", plain)


def turbine(shop: Workshop) -> Iterator[Result]:
    """The real export, if it is at hand."""
    source, name = shop.turbine, "the turbine"
    if not source:
        source, name = TURBINES.input(shop, 1), "a made-up turbine"
    command: Command = [shop.plcc, "--to", "st", source]
    result = shop.folder / "turbine.st"
    execute([*command, "-o", result])
    proof, plain, equiv = shop.compare([*command, "--verify"], command,
                                       [shop.plcc, "equiv", source, result])
    yield against(f"`--verify`, {name}", proof, 3, "without it", plain)
    yield against(f"`equiv`, {name} and its ST", equiv, 5, "`--verify`", proof)


def many_turbines(shop: Workshop) -> Iterator[Result]:
    size = shop.scaled(TURBINES.size)
    command = TURBINES.command(shop, size)
    for work, options in (TURBINES.title.format(size), []), ("The same with `--verify`", ["--verify"]):
        two, one = shop.compare([*command, *options, "-j2"], [*command, *options, "-j1"])
        if not filecmp.cmp(shop.output(0), shop.output(1), shallow=False):
            raise Failure(f"-j changes the result: see {shop.output(0)} and {shop.output(1)}")
        yield Result(f"{work}, `-j2`", two, baseline="`-j1`", baseline_cost=one)


def compile_with_matiec(shop: Workshop, matiec: Path, program: Path) -> Path:
    folder = shop.folder / "matiec"
    folder.mkdir(exist_ok=True)
    execute([matiec / "iec2c", "-I", matiec / "lib", "-T", folder, program])
    data = "PLANT_data__" if "PLANT_data__" in (folder / "POUS.c").read_text() else "PLANT"
    execute(["gcc", "-O2", "-w", f"-DPLANT_DATA={data}",
             "-I", matiec / "lib" / "C", "-I", folder, "-x", "c",
             SOURCES / "scans.c.in", "-o", folder / "plant", "-lm"])
    return folder / "plant"


def run(shop: Workshop) -> Iterator[Result]:
    scans = shop.scaled(100_000)
    program, trace = shop.folder / "plant.st", shop.generate("scans.csv", texts.scans, scans)
    execute([*PLCOPEN.command(shop, 1000), "-o", program])
    watched = ",".join(diagrams.OUTPUTS)
    command: Command = [shop.plcc, "run", program, "--inputs", trace, "--watch", watched]
    work = f"`run`, 1,000 blocks, {scans:,} scans"
    if not shop.matiec:
        yield Result(work, shop.compare(command)[0], "5 times", None, NO_MATIEC)
        return
    cost, peer = shop.compare(command, [compile_with_matiec(shop, shop.matiec, program), trace])
    if not filecmp.cmp(shop.output(0), shop.output(1), shallow=False):
        raise Failure(f"plcc and matiec disagree: see {shop.output(0)} and {shop.output(1)}")
    yield against(work, cost, 5, "matiec, `gcc -O2`", peer)


def migrate(shop: Workshop) -> Iterator[Result]:
    count = shop.scaled(1000)
    plants, out = shop.folder / "plants", shop.folder / "migrated"
    shutil.rmtree(plants, ignore_errors=True)
    for number in range(count):
        shape = [XBD, XBD, PLCOPEN, ST, STEP5][number % 5]
        path = plants / f"plant-{number}" / shape.file
        path.parent.mkdir(parents=True)
        size = 40 if shape in (XBD, PLCOPEN) else 200
        path.write_text("".join(shape.generator(size, Random(shop.seed + number))), "utf-8")
    command: Command = [shop.plcc, "migrate", plants, "-o", out]
    two, one = shop.compare([*command, "-j2"], [*command, "-j1"],
                            prepare=lambda: shutil.rmtree(out, ignore_errors=True))
    yield Result(f"`migrate -j2`, {count:,} files", two, "1/1.7 (0.59)",
                 two.wall * 1.7 <= one.wall, "`-j1`", one)


def state_machine(shop: Workshop, branches: int, seconds: int = 0) -> Iterator[Result]:
    """Without `seconds`, the target is a quarter of the release's time."""
    branches = max(branches + round(math.log(shop.scale, 4)), 2)
    chart = shop.generate(
        "parallel.st", lambda size, _: parallel_chart(size, 4, shop.seed), branches
    )
    command: Command = [shop.plcc, "--to", "kiss2", chart, "-o", "/dev/null"]
    work = f"`--to kiss2`, {branches} parallel branches, {4**branches + 1:,} states"
    if seconds:
        [cost] = shop.compare(command)
        yield Result(work, cost, f"{seconds} s", cost.wall < seconds)
    else:
        yield from beside_release(shop, work, command, 1 / 4)


def enforce(shop: Workshop) -> Iterator[Result]:
    vectors = shop.scaled(2_000_000)
    machine = shop.generate("counter.kiss2", texts.counter_machine, texts.STATES)
    recording = shop.generate("recording.csv", texts.recording, vectors)
    [cost] = shop.compare([shop.plcc, "enforce", machine, recording])
    yield Result(f"`enforce`, {vectors:,} vectors", cost, "2 million a second",
                 vectors / cost.wall >= 2e6)


TARGETS: dict[str, Callable[[Workshop], Iterator[Result]]] = {
    "xbd": lambda shop: diagram(shop, XBD, 2.2),
    "plcopen": lambda shop: diagram(shop, PLCOPEN, 2.2),
    "dense-xbd": lambda shop: diagram(shop, DENSE_XBD, 3),
    "dense-plcopen": lambda shop: diagram(shop, DENSE_PLCOPEN, 3),
    "thousand": thousand_blocks,
    "start": start_up,
    "st": structured_text,
    "step5": lambda shop: statement_list(shop, STEP5),
    "step7": lambda shop: statement_list(shop, STEP7),
    "verify": verify,
    "turbine": turbine,
    "turbines": many_turbines,
    "run": run,
    "migrate": migrate,
    "six-branches": lambda shop: state_machine(shop, 6, seconds=2),
    "eight-branches": lambda shop: state_machine(shop, 8),
    "enforce": enforce,
}
