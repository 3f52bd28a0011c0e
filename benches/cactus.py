"""Draws the cactus plot of ctlstar against Spot from a log, and prints a summary.

The log has a line for each case: `NAME: OUTCOME 0.012 s`, followed by `Spot 0.034 s` if Spot answered in time.
OUTCOME is `right`, `unjudged` (answered, with nothing to compare with), `unanswered` or `wrong`.
Other lines are ignored.
"""

import argparse
import re
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

LINE = re.compile(r".*?: (right|unjudged|unanswered|wrong) ([\d.]+) s.*?(?: Spot ([\d.]+) s)?")
# Shorter times count as this in the ratio, since only ours include starting a process.
FLOOR_SECONDS = 0.02
SHORTEST_DRAWN_SECONDS = 0.001


@dataclass(frozen=True)
class Case:
    """Each solver's time, if it answered."""

    ours: float | None
    spots: float | None
    wrong: bool


def parse(log: Iterable[str]) -> list[Case]:
    matches = filter(None, (LINE.fullmatch(line.rstrip()) for line in log))
    return [
        Case(
            float(ours) if outcome in ("right", "unjudged") else None,
            float(spots) if spots else None,
            outcome == "wrong",
        )
        for outcome, ours, spots in (match.groups() for match in matches)
    ]


def draw(times: dict[str, list[float]], total: int, limit: float, output: Path) -> None:
    # Imported late, so that its memory does not count towards the processes that are measured.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for (name, seconds), colour, dashes in zip(times.items(), ("#0b6bcb", "#d9730d"), ("-", "--"), strict=True):
        heights = sorted(max(time, SHORTEST_DRAWN_SECONDS) for time in seconds)
        axes.plot(range(1, len(heights) + 1), heights, dashes, color=colour, label=f"{name}: {len(heights)} solved")
    axes.axhline(limit, color="grey", linewidth=0.8, linestyle=":")
    axes.set(yscale="log", xlim=(0, total), ylim=(SHORTEST_DRAWN_SECONDS * 0.8, limit * 1.5))
    axes.set(xlabel=f"specifications solved, of {total}", ylabel="seconds allowed for each")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(0.02, 0.92), frameon=False)
    with rc_context({"svg.hashsalt": "cactus"}):
        figure.savefig(output, dpi=150, metadata={"Date": None} if output.suffix == ".svg" else None)


def report(log: Iterable[str], limit: float, output: Path) -> None:
    cases = parse(log)
    if not cases:
        raise SystemExit("there is no case to draw")
    ours = [case.ours for case in cases if case.ours is not None]
    spots = [case.spots for case in cases if case.spots is not None]
    draw({"ctlstar": ours, "Spot": spots}, len(cases), limit, output)
    print(f"Of {len(cases)}, ctlstar answers {len(ours)} and Spot {len(spots)}. The plot is in {output}.")
    ratios = [
        max(case.spots, FLOOR_SECONDS) / max(case.ours, FLOOR_SECONDS)
        for case in cases
        if case.ours is not None and case.spots is not None
    ]
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"On the {len(ratios)} that both answer, Spot takes {mean:.2f} times as long (geometric mean).")
    if wrong := sum(case.wrong for case in cases):
        raise SystemExit(f"{wrong} verdicts are in dispute")


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solver on each file (10)")
    parser.add_argument("-o", "--output", type=Path, default=Path("cactus.svg"), help="an .svg or .png (cactus.svg)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("log", type=Path)
    add_options(parser)
    options = parser.parse_args()
    report(options.log.read_text().splitlines(), options.limit, options.output)


if __name__ == "__main__":
    main()
