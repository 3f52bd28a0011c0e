"""`check` and `synth --to c` on what `import` makes of each case, at 10 s and 1 GB a run.

CASES has a JSON row for each file, with `file`, and perhaps the other tool's CPU seconds as `peer_check`.
Our times leave out the import. With --engine, each `check` is also compared with that engine alone, where both answer.
"""

import argparse
import json
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

from measure import ctlstar, milliseconds, print_table

LIMITS = ("--timeout", "10", "--memory", "1G")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every nth case")
    parser.add_argument("--engine", help="such as symbolic")
    options = parser.parse_args()
    cases = [json.loads(line) for line in options.cases.read_text().splitlines()][:: options.every]
    decided: list[bool] = []
    built: list[bool] = []
    against_peer: list[tuple[float, float]] = []
    against_engine: list[tuple[float, float]] = []
    against_check: list[float] = []

    def row(source: Path, peer: float | None, file: Path) -> list[object]:
        ctlstar("import", source, "-o", file).expect(0)
        check = ctlstar("check", file, *LIMITS).expect(0, 1, 3)
        decided.append(check.status != 3)
        if peer is not None and peer >= 1:
            against_peer.append((check.seconds / peer, check.cpu_seconds / peer))
        if options.engine and check.status != 3:
            alone = ctlstar("check", file, "--engine", options.engine, *LIMITS).expect(0, 1, 3)
            if alone.status != 3:
                against_engine.append((check.seconds / alone.seconds, check.megabytes / alone.megabytes))
        cells: list[object] = [source.stem, check.stdout.split()[0], milliseconds(check.seconds), peer or "none"]
        if check.status != 0:
            return [*cells, ""]
        synth = ctlstar("synth", file, "--to", "c", *LIMITS).expect(0, 3)
        built.append(synth.status == 0)
        if check.seconds >= 0.1:
            against_check.append(synth.seconds / check.seconds)
        return [*cells, milliseconds(synth.seconds) if synth.status == 0 else "none"]

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "case.ctls")
        rows = (row(options.cases.parent / case["file"], case.get("peer_check"), file) for case in cases)
        print_table(["file", "verdict", "`check`", "peer, in s", "`synth`"], rows)
    print(f"\n{sum(decided)} of {len(decided)} decided; {sum(built)} of {len(built)} realisable ones built")
    if against_peer:
        wall, cpu = map(geometric_mean, zip(*against_peer, strict=True))
        print(f"`check` : peer is {wall:.2f}, and {cpu:.2f} in CPU time, where the peer takes 1 s or more")
    if against_engine:
        time, memory = map(geometric_mean, zip(*against_engine, strict=True))
        print(f"`auto` : `{options.engine}` is {time:.2f} in time, and {memory:.2f} in memory")
    if against_check:
        print(f"`synth` : `check` is {median(against_check):.1f} in the median where `check` takes 0.1 s or more")


if __name__ == "__main__":
    main()
