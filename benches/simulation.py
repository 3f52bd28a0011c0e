"""`test` and `simulate` on the nominal plants that FOLDER/cases.jsonl lists.

Times are those of `--stats`, without the synthesis. The scenario lasts 360,000 steps, an hour at 10 ms, with `hz=100`
where a plant has that parameter. It sets other random inputs every ten seconds, so that timers keep running.
`simulate` takes its default run with each seed, and the slowest counts.
"""

import argparse
import json
import random
import tempfile
from pathlib import Path
from typing import Any

from measure import ctlstar, milliseconds, print_table

STEPS = 360_000
STRETCH = 1_000


def seconds(report: dict[str, Any], name: str) -> float:
    return sum(float(phase["seconds"]) for phase in report["stats"]["phases"] if phase["name"] == name)


def run(command: str, file: Path, parameters: dict[str, int], *options: str) -> dict[str, Any]:
    overrides = [f"-p{name}={value}" for name, value in parameters.items()]
    arguments = [*overrides, *options, "--stats", "--format", "json"]
    report: dict[str, Any] = json.loads(ctlstar(command, file, *arguments, limit=600).expect(0).stdout)
    return report


def hour(file: Path, parameters: dict[str, int], inputs: list[str]) -> float:
    draw = random.Random(0)
    statements = []
    for _ in range(STEPS // STRETCH):
        chosen = draw.sample(inputs, max(1, len(inputs) // 4))
        statements.append(f"set {', '.join(draw.choice(['', '!']) + name for name in chosen)}; for {STRETCH};")
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder) / "hour.ctls"
        scenario.write_text(f"{file.read_text()}\nSCENARIO hour {{ {' '.join(statements)} }}")
        return seconds(run("test", scenario, parameters | ({"hz": 100} if "hz" in parameters else {})), "scenarios")


def row(folder: Path, case: dict[str, Any], seeds: int) -> list[object]:
    file, parameters = folder / case["file"], case["params"]
    reports = [run("simulate", file, parameters, "--seed", str(seed)) for seed in range(seeds)]
    speed = min(report["steps"] / seconds(report, "simulate") for report in reports)
    missed = [line for report in reports for line in report["never"] if "triggered" in line or "goal" in line]
    # A floor follows its motor, and is no Boolean.
    inputs = [port["name"] for port in reports[0]["inputs"] if not port["name"].startswith("floor")]
    cells = [f"{reports[0]['steps']:,}", f"{speed:,.0f}", "; ".join(sorted(set(missed))) or "none"]
    return [case["name"], milliseconds(hour(file, parameters, inputs)), *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    cases = map(json.loads, (arguments.folder / "cases.jsonl").read_text().splitlines())
    rows = (row(arguments.folder, case, arguments.seeds) for case in cases if case.get("nominal"))
    print_table(["plant", "an hour's scenario", "default steps", "steps a second", "never triggered"], rows)


if __name__ == "__main__":
    main()
