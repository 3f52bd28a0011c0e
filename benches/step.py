"""The time of one step of the generated C, for each realisable specification below a folder.

The controller is compiled on its own with `cc -O2`, so the compiler cannot see its inputs. Those are seeded and
random: in each of 4,096 steps, which repeat, each Boolean or integer changes with a chance of one in eight. An enum
stays at its first value. The last column compares it with a controller without signals.
"""

import argparse
import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ctlstar, print_table, specifications

DRIVER = """
#define CONTROLLER_DECLARATIONS_ONLY
#include "controller.c"
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(void)
{
    enum { STEPS = 1000000, ROWS = 4096 };
    static controller_inputs rows[ROWS], in;
    controller_outputs out;
    controller_state state;
    for (int row = 0; row < ROWS; row++) {
        CHANGES
        rows[row] = in;
    }
    controller_reset(&state);
    clock_t started = clock();
    for (int step = 0; step < STEPS; step++)
        if (!controller_step(&state, &rows[step % ROWS], &out)) return 1;
    printf("%f", (double)(clock() - started) / CLOCKS_PER_SEC / STEPS * 1e9);
}
"""


def changes(code: str) -> Iterator[str]:
    """Statements that now and then give an input another value of its type."""
    inputs = code[code.index("typedef struct {") : code.index("} controller_inputs;")]
    for kind, name, length, low, high in re.findall(r"(\w+) (\w+)(?:\[(\d+)\])?;(?: // (-?\d+)\.\.(-?\d+))?", inputs):
        count = 2 if kind == "bool" else int(high or 0) - int(low or 0) + 1
        for index in [f"[{index}]" for index in range(int(length))] if length else [""]:
            yield f"if (row == 0 || rand() % 8 == 0) in.{name}{index} = {low or 0} + rand() % {count};"


def nanoseconds(code: str, runs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "controller.c").write_text(code)
        Path(folder, "main.c").write_text(DRIVER.replace("CHANGES", " ".join(changes(code))))
        subprocess.run(["cc", "-O2", "-o", "main", "main.c", "controller.c"], cwd=folder, check=True)
        return min(float(subprocess.check_output([Path(folder, "main")])) for _ in range(runs))


def rows(folder: Path, runs: int) -> Iterator[list[object]]:
    with tempfile.NamedTemporaryFile("w", suffix=".ctls") as empty:
        print("INPUTS { } OUTPUTS { }", file=empty, flush=True)
        idle = nanoseconds(ctlstar("synth", empty.name, "--to", "c").expect(0).stdout.partition("\n")[2], runs)
    for file in specifications(folder):
        report = json.loads(ctlstar("synth", file, "--to", "c", "--format", "json", "--timeout", "60").stdout)
        if report["verdict"] != "REALIZABLE" or not report.get("machine") or "latches" not in report:
            yield [file.stem, f"{report['verdict']}, without code", "", "", ""]
            continue
        step = nanoseconds(report["machine"], runs)
        yield [file.stem, report["latches"], report["gates"], f"{step:,.0f} ns", f"{step / idle:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print_table(["design", "latches", "gates", "one step", "empty steps"], rows(arguments.folder, arguments.runs))


if __name__ == "__main__":
    main()
