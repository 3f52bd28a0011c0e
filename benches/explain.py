"""Time and memory of `ctlstar explain` on the unrealisable specifications in benches/conflicts."""

import argparse
import json
from pathlib import Path

from measure import HERE, median_of, print_table, specifications


def row(file: Path, runs: int) -> list[object]:
    run = median_of(runs, "explain", file, "--format", "json", "--timeout", "60").expect(1)
    return [file.stem, len(json.loads(run.stdout)["core"]), *run.cells()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    files = specifications(HERE / "conflicts")
    print_table(["specification", "properties in the conflict", "time", "memory"], (row(file, runs) for file in files))


if __name__ == "__main__":
    main()
