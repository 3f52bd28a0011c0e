"""`check` on the labelled coalitions and `sat` on the labelled formulas, at 10 s a run.

FOLDER holds cases/coalitions.jsonl and satisfiability/cases.jsonl. On a formula that is one `E` over LTL, Spot
translates it and looks for an accepted word. Both tools are timed as whole processes: for Spot that is
`ltlfilt --imply=false`. A run that gives no answer counts as 10 s in the geometric mean.
"""

import argparse
import json
import re
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from measure import ctlstar, milliseconds, print_table

LIMIT = 10
Row = dict[str, Any]


def rows(path: Path) -> list[Row]:
    return [json.loads(line) for line in path.read_text().splitlines()]


def timed(expected: int, *arguments: str | Path) -> float | None:
    """The seconds until the right answer, if one comes."""
    run = ctlstar(*arguments, "--timeout", str(LIMIT)).expect(expected, 3)
    return run.seconds if run.status == expected else None


def spot_seconds(programs: Path, ltl: str, is_satisfiable: bool) -> float | None:
    command = [str(programs / "ltlfilt"), "--quiet", "--imply=false", "-f", ltl]
    started = time.perf_counter()
    try:
        run = subprocess.run(command, capture_output=True, text=True, timeout=LIMIT, check=False)
    except subprocess.TimeoutExpired:
        return None
    seconds = time.perf_counter() - started
    if run.returncode == int(not is_satisfiable):
        raise SystemExit(f"Spot contradicts the label of {ltl[:200]}")
    return seconds if run.returncode == int(is_satisfiable) else None


def summary(name: str, times: list[float | None]) -> list[object]:
    answered = [seconds for seconds in times if seconds is not None]
    mean = geometric_mean(seconds or LIMIT for seconds in times)
    return [name, f"{len(answered)} of {len(times)}", milliseconds(mean), milliseconds(max(answered, default=0))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--spot", type=Path, required=True, help="the folder with Spot's programs")
    options = parser.parse_args()

    cases = options.folder / "cases"
    coalitions = [
        timed(int(row["verdict"] != "REALIZABLE"), "check", cases / row["file"])
        for row in rows(cases / "coalitions.jsonl")
    ]
    branching: list[float | None] = []
    linear: list[float | None] = []
    spots: list[float | None] = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "case.ctls")
        for row in rows(options.folder / "satisfiability" / "cases.jsonl"):
            [formula] = row["properties"]
            file.write_text(f"OUTPUTS {{ {'; '.join(row['outputs'])} }} GUARANTEE {{ {formula} }}")
            seconds = timed(int(not row["satisfiable"]), "sat", file)
            if formula.startswith("E (") and not re.search("[AE]", formula[1:]):
                linear.append(seconds)
                spots.append(spot_seconds(options.spot, formula[1:], row["satisfiable"]))
            else:
                branching.append(seconds)
    sets = {"coalitions": coalitions, "`sat`, CTL*": branching, "`sat`, LTL": linear, "Spot, LTL": spots}
    print_table(["cases", "answered", "geometric mean", "slowest answer"], (summary(*each) for each in sets.items()))


if __name__ == "__main__":
    main()
