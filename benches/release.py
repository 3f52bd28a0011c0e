"""This build beside an earlier release: the time of `check` and `synth`, and the gates of `synth --to aiger`.

Both binaries get each file in turn, several times, with 10 s a run. Times are medians. Gates are the fewest of those
runs, since they depend on which engine wins. This build gets `--prefer small`, which the first release always did.
The table lists the files on which this build is slower or its circuit larger; the last lines sum up all files.
"""

import argparse
import os
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, median

from measure import Measurement, ctlstar, milliseconds, print_table, specifications

COMMANDS = {"check": ["check"], "hoa": ["synth"], "aiger": ["synth", "--to", "aiger"]}
SLOWER = 1.1
# Starting two processes varies by this much.
NOISE_SECONDS = 0.01


@dataclass(frozen=True)
class Result:
    seconds: float
    gates: int | None

    @staticmethod
    def of(runs: list[Measurement]) -> "Result | None":
        if any(run.status not in (0, 1) for run in runs):
            return None
        headers = [line.split() for run in runs for line in run.stdout.splitlines() if line.startswith("aag ")]
        return Result(median(run.seconds for run in runs), min((int(header[5]) for header in headers), default=None))


def paired(release: str, file: Path, command: list[str], runs: int) -> tuple[Result | None, Result | None]:
    own = ["--prefer", "small"] if command[0] == "synth" else []
    old: list[Measurement] = []
    new: list[Measurement] = []
    while len(old) < runs and all(run.status in (0, 1) for run in old):
        old.append(ctlstar(*command, file, "--timeout", "10", binary=release))
        new.append(ctlstar(*command, file, "--timeout", "10", *own))
    return Result.of(old), Result.of(new)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=os.path.abspath, help="the earlier binary")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--every", type=int, default=1, help="only every n-th file")
    parser.add_argument("--commands", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    arguments = parser.parse_args()
    files = [file for folder in arguments.folders for file in specifications(folder)][:: arguments.every]
    times: dict[str, list[float]] = {name: [] for name in arguments.commands}
    sizes: list[float] = []

    def row(file: Path, name: str) -> list[object] | None:
        old, new = paired(arguments.release, file, COMMANDS[name], arguments.runs)
        if old is None:
            return None
        if new is None:
            return [file.stem, name, milliseconds(old.seconds), "no answer", old.gates or "", ""]
        times[name].append(new.seconds / old.seconds)
        is_worse = new.seconds > SLOWER * old.seconds + NOISE_SECONDS
        if old.gates is not None and new.gates is not None:
            sizes.append(max(new.gates, 1) / max(old.gates, 1))
            is_worse |= new.gates > old.gates
        cells = [milliseconds(old.seconds), milliseconds(new.seconds), old.gates or "", new.gates or ""]
        return [file.stem, name, *cells] if is_worse else None

    rows = (row(file, name) for file in files for name in arguments.commands)
    print_table(["file", "command", "release", "this build", "its gates", "ours"], filter(None, rows))
    print()
    for name, ratios in times.items():
        if ratios:
            print(f"{name}: {geometric_mean(ratios):.2f} times the release's time on {len(ratios)} files")
    if sizes:
        larger = sum(ratio > 1 for ratio in sizes)
        print(f"gates: {geometric_mean(sizes):.2f} times the release's on {len(sizes)} circuits; {larger} are larger")


if __name__ == "__main__":
    main()
