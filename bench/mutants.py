#!/usr/bin/env python3
"""Measures how many faults the tests of `plcc --to tour` catch.

    bench/mutants.py FILE[:POU]... [--most N] [--seed N] [--judge PLCC] [--survivors] [-- OPTION...]

Each POU is translated to ST, and each mutant is that text with one word changed. A mutant counts if
the test fails on it, or else if `plcc equiv` refutes it. --judge names another plcc for that, such
as a release. OPTIONs go to --to tour.
"""
import argparse
import collections
import pathlib
import random
import re
import subprocess
import sys
import tempfile

SWAPS = {
    "AND": ["OR"], "OR": ["AND", "XOR"], "XOR": ["OR"], "NOT": [""], "TRUE": ["FALSE"],
    "FALSE": ["TRUE"], "+": ["-"], "-": ["+"], "*": ["+"], "/": ["*"], "=": ["<>"], "<>": ["="],
}
LIMITS = {"<": ["<=", ">"], "<=": ["<", ">="], ">": [">=", "<"], ">=": [">", "<="]}
UNITS = {"d": 86400000, "h": 3600000, "m": 60000, "s": 1000, "ms": 1}
WORD = re.compile(r"\(\*.*?\*\)|//[^\n]*|\{.*?\}|'[^']*'|\"[^\"]*\"|(?:T|TIME)#[\w.]+|\w+#[\w.:#-]+"
                  r"|%[\w.]+|\d+\.\d+(?:E[-+]?\d+)?|[A-Za-z_][\w.]*|\d+|:=|=>|<>|<=|>=|\.\.|\S",
                  re.S | re.I)
KINDS = ("time", "limit", "other")
Mutant = collections.namedtuple("Mutant", "kind start end text")


def milliseconds(literal):
    parts = re.findall(r"([\d.]+)(ms|d|h|m|s)", literal.lower().split("#")[1].replace("_", ""))
    return sum(float(number) * UNITS[unit] for number, unit in parts)


def changes_of(words, at, flags):
    """Yields the kind and the new text of each change to word number `at` of a body."""
    word, before, after = words[at], words[at - 1], words[at + 1]
    if re.match(r"(T|TIME)#", word, re.I):
        time = milliseconds(word)
        for other in (time // 2, time * 2, time * 11 // 10) if time else (100,):
            yield "time", f"T#{int(other)}ms"
    elif re.fullmatch(r"\d+(\.\d+)?", word):
        kind = "limit" if {before, after} & {*LIMITS, "=", "<>"} else "other"
        yield from ((kind, str((float if "." in word else int)(word) + step)) for step in (1, -1))
    elif word in LIMITS:
        yield from (("limit", other) for other in LIMITS[word])
    elif word in SWAPS:
        yield from (("other", other) for other in SWAPS[word])
    elif word in flags and after not in (":=", "=>") and before != "=>":
        yield from (("other", other) for other in ("TRUE", "FALSE", f"NOT {word}",
                                                   flags[at % len(flags)]) if other != word)


def mutants_of(text):
    """All mutants of the statements, and of the times in declarations."""
    flags = re.findall(r"^\s*(\w+)(?: AT \S+)?\s*: BOOL\b", text, re.M)
    matches = [match for match in WORD.finditer(text) if not re.match(r"\(\*|//|\{", match[0])]
    words = [match[0] for match in matches] + [""]
    in_declarations = False
    for at, match in enumerate(matches):
        if match[0] == "CONFIGURATION":
            break
        if re.fullmatch(r"VAR(_\w+)?|TYPE|END_VAR|END_TYPE", match[0]):
            in_declarations = not match[0].startswith("END")
        for kind, other in changes_of(words, at, flags):
            if kind == "time" or not in_declarations:
                yield Mutant(kind, match.start(), match.end(), other)


def measure(options, source, pou, folder):
    """Counts the mutants by their outcome and their kind."""
    def plcc(*arguments, program=options.plcc):
        return subprocess.run([program, *arguments, *(["--pou", pou] if pou else [])],
                              capture_output=True, text=True, errors="replace")

    def outcome_of(mutant):
        pathlib.Path(changed).write_text(text[:mutant.start] + mutant.text + text[mutant.end:])
        run = plcc("run", changed, "--inputs", test)
        if run.returncode:
            fails = re.search(r"\[(mismatch|run-fault|watchdog)\]", run.stderr)
            return "caught" if fails else "invalid"
        proof = plcc("equiv", original, changed, program=options.judge or options.plcc)
        return "missed" if "[refuted]" in proof.stderr else "not refuted"

    original, changed, test = (str(folder / name) for name in ("a.st", "b.st", "test.csv"))
    counts = collections.Counter()
    if (plcc("--to", "st", source, "-o", original).returncode
            or plcc("--to", "tour", source, "-o", test, *options.tour).returncode
            or plcc("run", original, "--inputs", test).returncode):
        print(f"{source}:{pou}: no test that the program itself passes")
        return counts
    text = pathlib.Path(original).read_text()
    mutants = list(mutants_of(text))
    random.Random(options.seed).shuffle(mutants)
    for kind in KINDS:
        for mutant in [mutant for mutant in mutants if mutant.kind == kind][:options.most]:
            outcome = outcome_of(mutant)
            counts[outcome, kind] += 1
            if options.survivors and outcome == "missed":
                line = text.count("\n", 0, mutant.start)
                print(f"  {text[mutant.start:mutant.end]} -> {mutant.text} in line {line + 1}:",
                      text.splitlines()[line].strip())
    return counts


def share(counts, kinds):
    caught = sum(counts["caught", kind] for kind in kinds)
    total = caught + sum(counts["missed", kind] for kind in kinds)
    return f"{caught} of {total}" + (f" ({100 * caught / total:.1f}%)" if total else "")


def summary(counts):
    return f"{share(counts, KINDS)}; times and limits {share(counts, ('time', 'limit'))}"


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pous", nargs="+", metavar="FILE[:POU]")
    parser.add_argument("--plcc", default="build/plcc")
    parser.add_argument("--judge", help="the plcc whose equiv says which mutants count")
    parser.add_argument("--most", type=int, default=30, help="mutants of each kind for one POU")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--survivors", action="store_true", help="show those that are not caught")
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    options = parser.parse_args(sys.argv[1:split])
    options.tour = sys.argv[split + 1:]
    total = collections.Counter()
    for name in options.pous:
        source, _, pou = name.partition(":")
        with tempfile.TemporaryDirectory() as folder:
            counts = measure(options, source, pou, pathlib.Path(folder))
        print(f"{pathlib.Path(name).name}: {summary(counts)}", flush=True)
        total += counts
    print(f"of all that equiv refutes: {summary(total)}")


if __name__ == "__main__":
    main()
