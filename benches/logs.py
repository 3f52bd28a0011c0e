"""Rows a second and memory of `ctlstar verify` on the logs of plants, as CSV with a time in each row, and as VCD.

CASES lists the plants. Beside each nominal NAME.ctls stands a NAME.py, whose `Plant` and `Reference` are run in closed
loop for one row in each step. Each log must be SATISFIED. A tenth of it shows whether memory grows with the length.
"""

import argparse
import json
import re
import runpy
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random
from types import SimpleNamespace
from typing import Any

from measure import median_of, print_table


def flattened(values: SimpleNamespace) -> Iterator[tuple[str, str]]:
    for name, value in vars(values).items():
        elements = (
            [(f"{name}[{k}]", own) for k, own in enumerate(value)] if isinstance(value, list) else [(name, value)]
        )
        yield from ((column, str(int(own) if isinstance(own, bool) else own)) for column, own in elements)


def closed_loop(file: Path, parameters: dict[str, int], steps: int) -> Iterator[dict[str, str]]:
    declared = re.findall(r"(\w+) = (\d+);", file.read_text().partition("PARAMETERS {")[2].partition("}")[0])
    values = SimpleNamespace(**{name: int(value) for name, value in declared} | parameters)
    model = runpy.run_path(str(file.with_suffix(".py")))
    plant, controller = model["Plant"](values, Random(1)), model["Reference"](values)
    for step in range(steps):
        inputs = plant.sense(step)
        outputs = controller.step(step, inputs)
        yield dict([*flattened(inputs), *flattened(outputs)])
        plant.act(step, outputs)


def write_logs(folder: Path, run: Iterator[dict[str, str]], steps: int) -> int:
    """Writes long.csv, short.csv and long.vcd, with a step every 10 ms. Gives the number of signals."""
    last: dict[str, str] = {}
    with (
        (folder / "long.csv").open("w") as long,
        (folder / "short.csv").open("w") as short,
        (folder / "long.vcd").open("w") as dump,
    ):
        for step, row in enumerate(run):
            text = f"{step / 100},{','.join(row.values())}\n"
            if not last:
                text = f"time,{','.join(row)}\n{text}"
                declarations = "".join(f"$var string 1 s{k} {name} $end\n" for k, name in enumerate(row))
                dump.write(f"$timescale 10 ms $end\n{declarations}$enddefinitions $end\n")
            long.write(text)
            short.write(text if step < steps // 10 else "")
            changes = (f"s{value} s{k}\n" for k, (name, value) in enumerate(row.items()) if last.get(name) != value)
            dump.write(f"#{step}\n{''.join(changes)}")
            last = row
    return len(last)


def measured(cases: Path, case: dict[str, Any], steps: int, runs: int) -> list[str]:
    file = (cases.parent / case["file"]).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        signals = write_logs(folder, closed_loop(file, case["params"], steps), steps)
        (folder / "timed.ctls").write_text(f'INFO {{ TICK: 10ms }} IMPORT "{file}";')
        overrides = [word for name, value in case["params"].items() for word in ("-p", f"{name}={value}")]
        long, short, dump = (
            median_of(runs, "verify", folder / "timed.ctls", folder / log, *overrides).expect(0)
            for log in ("long.csv", "short.csv", "long.vcd")
        )
    rates = [f"{steps / run.seconds / 1e6:.1f} M" for run in (long, dump)]
    return [case["name"], str(signals), *rates, f"{short.megabytes:.0f} MB", f"{long.megabytes:.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--steps", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    cases = [case for case in map(json.loads, options.cases.read_text().splitlines()) if case.get("nominal")]
    header = ["plant", "signals", "CSV rows a second", "VCD steps a second", "memory for a tenth", "memory"]
    print_table(header, (measured(options.cases, case, options.steps, options.runs) for case in cases))


if __name__ == "__main__":
    main()
