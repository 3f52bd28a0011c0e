"""Time and memory of `ctlstar lint` on each specification below a folder, one process a file."""

import argparse
import statistics
from pathlib import Path

from measure import ctlstar, milliseconds, print_table, specifications


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--top", type=int, default=5, help="how many of the slowest files to list (5)")
    options = parser.parse_args()
    runs = {file: ctlstar("lint", file).expect(0, 1) for file in specifications(options.folder)}
    slowest = sorted(runs, key=lambda file: -runs[file].seconds)[: options.top]
    print_table(
        ["slowest files", "size", "time", "memory"],
        ([file.name, f"{file.stat().st_size / 1000:,.0f} kB", *runs[file].cells()] for file in slowest),
    )
    median = milliseconds(statistics.median(run.seconds for run in runs.values()))
    print(f"\n{len(runs)} files; median {median}; at most {max(run.megabytes for run in runs.values()):.0f} MB")


if __name__ == "__main__":
    main()
