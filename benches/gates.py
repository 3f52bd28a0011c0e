"""Gates before and after our optimiser, and after ABC has had its turn at the result, for each file below a folder.

ABC runs `scorr`, `dc2` and a script of resubstitution, rewriting and refactoring. What it takes off is our gap.
"""

import argparse
import json
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measure import ctlstar, milliseconds, print_table, specifications

SCRIPT = (
    "scorr; dc2; dc2; balance; resub -K 8; rewrite; resub -K 8 -N 2; refactor; resub -K 10; rewrite -z;"
    "resub -K 12 -N 2; refactor -z; rewrite -z; scorr; dc2"
)


def binary_aiger(text: str) -> bytes:
    """ABC reads only the binary form. Our files are numbered as that needs."""
    header, *lines = text.splitlines()
    _, inputs, latches, outputs, gates = map(int, header.split()[1:])
    roots = [line.split()[-1] for line in lines[inputs : inputs + latches + outputs]]
    data = bytearray("\n".join([header.replace("aag", "aig"), *roots, ""]).encode())
    for line in lines[inputs + latches + outputs :][:gates]:
        gate, larger, smaller = sorted(map(int, line.split()), reverse=True)
        for delta in (gate - larger, larger - smaller):
            while delta >= 128:
                data.append(delta & 127 | 128)
                delta >>= 7
            data.append(delta)
    return bytes(data)


def gates_after_abc(abc: str, circuit: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "circuit.aig").write_bytes(binary_aiger(circuit))
        command = [abc, "-c", f"read circuit.aig; {SCRIPT}; print_stats"]
        printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True, timeout=600).stdout
    return int(re.findall(r"and = *(\d+)", printed)[-1])


def optimiser_phases(within: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for phase in within["phases"]:
        yield from [phase] if phase["name"] == "optimise" else optimiser_phases(phase)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--effort", default="0", help="as for `synth`")
    arguments = parser.parse_args()
    abc = shutil.which("yosys-abc") or shutil.which("berkeley-abc")
    if abc is None:
        raise SystemExit("neither yosys-abc nor berkeley-abc is installed")
    rows = []
    for file in specifications(arguments.folder):
        flags = ["--to", "aiger", "--format", "json", "--stats", "--timeout", "60", "--effort", arguments.effort]
        report = json.loads(ctlstar("synth", file, *flags).expect(0, 1, 3).stdout)
        if report.get("gates"):
            phases = list(optimiser_phases(report["stats"]))
            before = max((phase["sizes"]["gates_before"] for phase in phases), default=report["gates"])
            time = milliseconds(sum(phase["seconds"] for phase in phases))
            rows.append([file.name, before, report["gates"], time, gates_after_abc(abc, report["machine"])])
    print_table(["file", "gates at first", "optimised", "time", "after ABC"], rows)


if __name__ == "__main__":
    main()
