"""Runs `ctlstar check` and Spot in turn on each TLSF file below a folder, and draws the cactus plot.

Spot does not read TLSF, so it gets the formula from `ctlstar translate`. Our time is that of the whole process;
Spot's is that of solving alone. Standard output is a log from which `benches/run cactus` can draw the plot again.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import cactus
from measure import HERE, ctlstar, specifications

PYTHON_START_UP_SECONDS = 2


def ask_spot(file: Path, limit: float) -> tuple[str, float] | None:
    """The verdict and the seconds that it took, if Spot has one in time."""
    problem = ctlstar("translate", file, "--to", "json").expect(0).stdout
    command = [sys.executable, str(HERE / "spot_solver.py")]
    try:
        run = subprocess.run(
            command, input=problem, capture_output=True, text=True, timeout=limit + PYTHON_START_UP_SECONDS
        )
    except subprocess.TimeoutExpired:
        return None
    if run.returncode != 0:
        print(f"{file}: Spot failed: {run.stderr.strip()[-200:]}", file=sys.stderr)
        return None
    verdict, seconds = run.stdout.split()
    return (verdict, float(seconds)) if float(seconds) <= limit else None


def compare(file: Path, limit: float) -> str:
    """One line of the log, without the name."""
    ours = ctlstar("check", file, "--timeout", str(limit), limit=limit + 5)
    spots = ask_spot(file, limit)
    if ours.status not in (0, 1):
        outcome = "unanswered"
    elif spots is None:
        outcome = "unjudged"
    else:
        outcome = "right" if ours.stdout.split()[0] == spots[0] else "wrong"
    return f"{outcome} {ours.seconds:.3f} s" + (f" Spot {spots[1]:.3f} s" if spots else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    cactus.add_options(parser)
    options = parser.parse_args()
    log = []
    for file in specifications(options.folder):
        if file.suffix.lower() == ".tlsf":
            log.append(f"{file.relative_to(options.folder)}: {compare(file, options.limit)}")
            print(log[-1], flush=True)
    cactus.report(log, options.limit, options.output)


if __name__ == "__main__":
    main()
