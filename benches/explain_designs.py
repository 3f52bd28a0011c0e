"""Time and memory of `ctlstar explain` on real designs, each of which should take 10 s at most.

An argument is a folder of specifications, or a file of the judge's cases.
"""

import argparse
import importlib
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import HERE, median_of, print_table, specifications


def designs(source: Path) -> Iterator[tuple[str, Path]]:
    if source.is_dir():
        yield from ((file.stem, file) for file in specifications(source))
        return
    sys.path.insert(0, str(source.resolve().parent.parent / "oracle"))
    values = importlib.import_module("values")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "design.ctls"
        for case in map(json.loads, source.read_text().splitlines()):
            file.write_text(values.text(case))
            yield case["name"], file


def row(name: str, file: Path, runs: int) -> list[object]:
    run = median_of(runs, "explain", file, "--format", "json", "--timeout", "60").expect(0, 1, 3)
    report = json.loads(run.stdout)
    found = [f"{key} {len(report[key])}" for key in ("core", "ways_out", "witnesses", "warnings") if report.get(key)]
    found += ["a run"] if report.get("play") else []
    found += ["not minimal"] if report.get("minimal") is False else []
    return [name, report["verdict"], ", ".join(found), "yes" if report["complete"] else "no", *run.cells()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", type=Path, default=[HERE.parent / "examples"])
    parser.add_argument("--only", default="", help="a part of the names to run")
    parser.add_argument("--runs", type=int, default=1)
    arguments = parser.parse_args()
    chosen = ((name, file) for source in arguments.sources for name, file in designs(source) if arguments.only in name)
    rows = (row(name, file, arguments.runs) for name, file in chosen)
    print_table(["design", "verdict", "found", "complete", "time", "memory"], rows)


if __name__ == "__main__":
    main()
