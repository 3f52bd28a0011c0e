"""Our decision diagrams beside CUDD and OxiDD, on the operations of real solves.

It builds a binary that records what `check --engine symbolic` does, and replays the longest trace of each file.
Our time includes collecting and sifting. CUDD starts from the same order, and sifts as it sees fit. OxiDD cannot
reorder by itself, so it gets the order that we ended with. A replay pays about a microsecond of Python per operation.
"""

import argparse
import multiprocessing
import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import HERE, milliseconds, print_table

Operations = dict[str, Callable[..., Any]]


def cudd(order: list[int]) -> Operations:
    from dd import cudd as library

    manager = library.BDD()
    manager.declare(*map(str, order))
    return {
        "constant": lambda value: manager.true if value else manager.false,
        "variable": lambda signal: manager.var(str(signal)),
        "ite": manager.ite,
        "iff": lambda f, g: f.equiv(g),
        "exists": lambda f, signals: manager.exist(signals.support, f),
        "and_exists": lambda f, g, signals: library.and_exists(f, g, signals.support),
        "substitution": lambda pairs: {str(signal): function for signal, function in pairs},
        "substitute": lambda f, functions: manager.let(functions, f) if functions else f,
    }


def oxidd(order: list[int]) -> Operations:
    from oxidd.bcdd import BCDDFunction, BCDDManager
    from oxidd.util import BooleanOperator

    manager = BCDDManager(1 << 25, 1 << 21, 1)
    number = dict(zip(order, manager.add_vars(len(order)), strict=True))
    return {
        "constant": lambda value: manager.true() if value else manager.false(),
        "variable": lambda signal: manager.var(number[signal]),
        "ite": lambda f, g, h: f.ite(g, h),
        "iff": lambda f, g: f.equiv(g),
        "exists": lambda f, signals: f.exists(signals),
        "and_exists": lambda f, g, signals: f.apply_exists(BooleanOperator.AND, g, signals),
        "substitution": lambda pairs: BCDDFunction.make_substitution((number[own], f) for own, f in pairs),
        "substitute": lambda f, functions: f.substitute(functions),
    }


def replay(package: Callable[[list[int]], Operations], order: list[int], lines: list[str]) -> float:
    """The seconds in operations that our own time counts too."""
    do = package(order) | {"and": lambda f, g: f & g, "or": lambda f, g: f | g, "and_not": lambda f, g: f & ~g}
    do |= {"not": lambda f: ~f, "forall": lambda f, signals: ~do["exists"](~f, signals)}
    sets: dict[int, Any] = {}
    substitutions: dict[tuple[int, ...], Any] = {}
    spent = 0.0
    for line in lines:
        name, *words = line.split()
        result, *numbers = map(int, words)
        if name == "free":
            del sets[result]
        elif name == "load":
            nodes = [do["constant"](False), do["constant"](True)]
            for signal, low, high in zip(numbers[1::3], numbers[2::3], numbers[3::3], strict=True):
                nodes.append(do["ite"](do["variable"](signal), nodes[high], nodes[low]))
            sets[result] = nodes[numbers[0]]
        else:
            if name == "substitute":
                key, count = tuple(numbers[1:]), len(numbers) // 2
                if key not in substitutions:
                    substitutions[key] = do["substitution"](zip(key[count:], map(sets.get, key[:count]), strict=True))
                operands = [sets[numbers[0]], substitutions[key]]
            else:
                operands = [sets[number] for number in numbers]
            started = time.perf_counter()
            sets[result] = do[name](*operands)
            spent += time.perf_counter() - started
    return spent


def row(binary: Path, case: str, limit: float) -> list[object]:
    file, *parameters = case.split(",")
    with tempfile.TemporaryDirectory() as folder:
        command = [str(binary), "check", file, "--engine", "symbolic", "--timeout", str(limit)]
        command += [f"-p{parameter}" for parameter in parameters]
        subprocess.run(command, env=os.environ | {"CTLSTAR_TRACE": folder}, capture_output=True, check=False)
        traces = [trace.read_text().splitlines() for trace in Path(folder).iterdir()]
    if not traces:
        raise SystemExit(f"{case} was not solved by a symbolic game within {limit} s")
    seconds, first, last, *lines = max(traces, key=lambda trace: float(trace[0]))
    cells: list[object] = [Path(case).name, len(lines), milliseconds(float(seconds))]
    for package, order in ((cudd, first), (oxidd, last)):
        with multiprocessing.Pool(1) as pool:
            job = pool.apply_async(replay, (package, list(map(int, order.split())), lines))
            try:
                cells.append(f"{job.get(limit) / float(seconds):.1f}")
            except multiprocessing.TimeoutError:
                cells.append(f"over {limit:.0f} s")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="FILE[,NAME=VALUE…]")
    parser.add_argument("--limit", type=float, default=30)
    arguments = parser.parse_args()
    root = HERE.parent / "target" / "traced"
    build = ["cargo", "build", "--locked", "--release", "--features", "ctlstar-bdd/trace", "--target-dir", str(root)]
    subprocess.run([*build, "-p", "ctlstar", "-p", "ctlstar-bdd"], cwd=HERE.parent, check=True)
    rows = (row(root / "release" / "ctlstar", case, arguments.limit) for case in arguments.cases)
    print_table(["file", "operations", "ours", "CUDD : ours", "OxiDD : ours"], rows)


if __name__ == "__main__":
    main()
