"""What a certificate costs, on each case that `check` finds unrealisable.

A case is a specification below a folder, or a row of a .jsonl file with `file` and perhaps `params` and `verdict`.
`check` runs first, and then `check --certify` under the same limit; each is timed once, as a whole process. Rows
that are labelled REALIZABLE are left out unless --all is given, which certifies the realisable verdicts too.
A certificate that the model checker rejects, or a verdict that changes or contradicts its label, is a failure.
"""

import argparse
import json
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import Measurement, ctlstar, milliseconds, print_table, specifications

VERDICTS = {0: "REALIZABLE", 1: "UNREALIZABLE"}
UNKNOWN = 3


@dataclass(frozen=True)
class Case:
    name: str
    arguments: list[str]
    label: str | None


def cases(source: Path) -> list[Case]:
    if source.is_dir():
        return [Case(str(file.relative_to(source)), [str(file)], None) for file in specifications(source)]
    found = []
    for row in map(json.loads, source.read_text().splitlines()):
        overrides = [f"--parameter={name}={value}" for name, value in row.get("params", {}).items()]
        found.append(Case(row["name"], [str(source.parent / row["file"]), *overrides], row.get("verdict")))
    return found


def failure(case: Case, bare: Measurement, certified: Measurement) -> str | None:
    if certified.status not in (bare.status, UNKNOWN):
        return f"{VERDICTS[bare.status]}, but --certify exits with {certified.status}: {certified.stderr.strip()}"
    return None if case.label in (None, VERDICTS[bare.status]) else f"{VERDICTS[bare.status]}, labelled {case.label}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a folder, or a .jsonl file")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th case")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run (10)")
    parser.add_argument("--all", action="store_true", help="certify REALIZABLE too")
    parser.add_argument("--synth", action="store_true", help="time `synth --counter-strategy --to aiger` in its place")
    parser.add_argument("--verbose", action="store_true", help="print every case")
    options = parser.parse_args()
    command = ["synth", "--counter-strategy", "--to", "aiger"] if options.synth else ["check", "--certify"]
    # For each verdict, the cost of each certificate over that of `check`, or None if there is none.
    ratios: dict[int, list[float | None]] = {1: [], 0: []} if options.all else {1: []}
    failures = 0
    chosen = [case for case in cases(options.source) if options.all or case.label != "REALIZABLE"]
    for case in chosen[:: options.every]:
        arguments = [*case.arguments, "--timeout", str(options.limit)]
        bare = ctlstar("check", *arguments, limit=options.limit + 60)
        if bare.status not in (*VERDICTS, UNKNOWN):
            failures += 1
            print(f"FAILED {case.name}: `check` exits with {bare.status}: {bare.stderr.strip()}", flush=True)
        if bare.status not in ratios:
            continue
        certified = ctlstar(*command, *arguments, limit=options.limit + 60)
        is_certified = certified.status == bare.status
        ratios[bare.status].append(certified.seconds / bare.seconds if is_certified else None)
        if cause := failure(case, bare, certified):
            failures += 1
            print(f"FAILED {case.name}: {cause}", flush=True)
        elif options.verbose or not is_certified:
            cost = milliseconds(certified.seconds) if is_certified else "no certificate"
            print(f"{case.name}: {VERDICTS[bare.status]} in {milliseconds(bare.seconds)}; {cost}", flush=True)
    rows = []
    for status, found in ratios.items():
        known = [ratio for ratio in found if ratio is not None]
        share = f"{len(known)} ({100 * len(known) / len(found):.1f}%)" if found else "0"
        mean = f"{statistics.geometric_mean(known):.2f}" if known else "none"
        rows.append([VERDICTS[status], len(found), share, mean])
    print_table(["verdict", "from `check`", "certified", "times the cost of `check` (geometric mean)"], rows)
    print(f"\nfailures: {failures}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
