"""`check` and `synth --to aiger` on each file below a folder, with both preferences, at 10 s and 1 GB a run.

The last line compares `quiet` with `small` on the files for which both gave a circuit. It counts a circuit without
gates as one gate.
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from measure import ctlstar, milliseconds, print_table, specifications

LIMITS = ("--timeout", "10", "--memory", "1G", "--format", "json")


@dataclass(frozen=True)
class Synthesis:
    seconds: float
    gates: int | None

    @staticmethod
    def of(file: Path, prefer: str) -> "Synthesis":
        run = ctlstar("synth", file, "--to", "aiger", "--prefer", prefer, *LIMITS).expect(0, 1, 3)
        return Synthesis(run.seconds, json.loads(run.stdout).get("gates"))

    def cells(self) -> list[object]:
        return [milliseconds(self.seconds), "none" if self.gates is None else self.gates]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    times: list[float] = []
    sizes: list[float] = []

    def row(file: Path) -> list[object]:
        check = ctlstar("check", file, *LIMITS).expect(0, 1, 3)
        quiet, small = Synthesis.of(file, "quiet"), Synthesis.of(file, "small")
        if quiet.gates is not None and small.gates is not None:
            times.append(quiet.seconds / small.seconds)
            sizes.append(max(quiet.gates, 1) / max(small.gates, 1))
        verdict = json.loads(check.stdout)["verdict"]
        return [file.stem, verdict, milliseconds(check.seconds), *quiet.cells(), *small.cells()]

    files = specifications(parser.parse_args().folder)
    print_table(["file", "verdict", "`check`", "quiet", "gates", "small", "gates"], map(row, files))
    if times:
        print(f"\nquiet : small is {geometric_mean(times):.2f} in time and {geometric_mean(sizes):.2f} in gates")


if __name__ == "__main__":
    main()
