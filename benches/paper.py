"""Sizes, time and memory on the nine rows of the table in "CTL* Synthesis via LTL Synthesis" (SYNT 2017).

Times are medians over whole processes. `synth --minimal` runs once, and `synth` has `--prefer small`.
"""

import argparse
import json
from pathlib import Path

from measure import HERE, Measurement, ctlstar, median_of, print_table, specifications


def sizes(file: Path, runs: int) -> list[object]:
    run = median_of(runs, "stats", file, "--format", "json").expect(0)
    complete = json.loads(run.stdout)
    first = json.loads(ctlstar("stats", file, "--k", "1", "--format", "json").expect(0).stdout)
    ltl, ucw = (f"{first[key]} : {complete[key]}" for key in ("ltl_size", "ucw_states"))
    return [file.stem, complete["ctlstar_size"], ltl, complete["aht_states"], ucw, complete["complete_k"], *run.cells()]


def machine_cells(run: Measurement) -> list[object]:
    return [json.loads(run.stdout)["states"] if run.expect(0, 3).status == 0 else "unknown", *run.cells()]


def solving(file: Path, runs: int) -> list[object]:
    synth = ("synth", file, "--format", "json", "--timeout", "60", "--prefer", "small")
    return [file.stem, *machine_cells(median_of(runs, *synth)), *machine_cells(ctlstar(*synth, "--minimal"))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    runs = parser.parse_args().runs
    files = specifications(HERE / "paper")
    print_table(
        ["specification", "CTL* size", "LTL size, k = 1 : complete", "AHT", "UCW, k = 1 : complete", "complete k"]
        + ["`stats`", "memory"],
        (sizes(file, runs) for file in files),
    )
    print()
    print_table(
        ["specification", "states", "`synth`", "memory", "fewest states", "`synth --minimal`", "memory"],
        (solving(file, runs) for file in files),
    )


if __name__ == "__main__":
    main()
