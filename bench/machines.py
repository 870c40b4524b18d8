"""Charts for the state-machine benchmarks. Save one as .st and run `plcc --to kiss2` on it."""

import random
import sys
from collections.abc import Iterator


def parallel_chart(branches: int, steps: int, seed: int = 1) -> Iterator[str]:
    """Yields a chart that forks into `branches` sequences of `steps` steps, and joins them again.

    Every transition has an input of its own and every step of a branch an output, so there are
    branches * (steps - 1) + 2 inputs and steps ** branches + 1 states, none of which can be merged.
    The seed picks the order of the declarations and which conditions are negated.
    """
    draw = random.Random(seed)
    inputs = [f"go{b}_{s}" for b in range(branches) for s in range(steps - 1)]
    outputs = [f"out{b}_{s}" for b in range(branches) for s in range(steps)]
    draw.shuffle(inputs)
    draw.shuffle(outputs)
    yield "PROGRAM Parallel\n"
    yield f"VAR_INPUT {', '.join(['start', 'finish', *inputs])} : BOOL; END_VAR\n"
    yield f"VAR_OUTPUT {', '.join(outputs)} : BOOL; END_VAR\n"
    yield "INITIAL_STEP Idle: END_STEP\n"
    firsts = ", ".join(f"B{b}_0" for b in range(branches))
    yield f"TRANSITION FROM Idle TO ({firsts}) := start; END_TRANSITION\n"
    for b in range(branches):
        for s in range(steps):
            yield f"STEP B{b}_{s}: out{b}_{s}(N); END_STEP\n"
            if s + 1 < steps:
                condition = f"{draw.choice(['', 'NOT '])}go{b}_{s}"
                yield f"TRANSITION FROM B{b}_{s} TO B{b}_{s + 1} := {condition}; END_TRANSITION\n"
    lasts = ", ".join(f"B{b}_{steps - 1}" for b in range(branches))
    yield f"TRANSITION FROM ({lasts}) TO Idle := finish; END_TRANSITION\n"
    yield "END_PROGRAM\n"


if __name__ == "__main__":
    sys.stdout.writelines(parallel_chart(*map(int, sys.argv[1:])))
