"""Runs `ctlstar` as a whole process, measures it, and prints tables."""

import os
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Measurement:
    status: int
    stdout: str
    stderr: str
    seconds: float
    # The peak resident memory of the process or its solver, whichever is larger. The system starts the count at
    # that of this script, so nothing reads below some 15 MB.
    megabytes: float
    cpu_seconds: float

    def expect(self, *statuses: int) -> "Measurement":
        if self.status not in statuses:
            raise SystemExit(f"unexpected exit status {self.status}: {self.stdout[:200]}{self.stderr[:2000]}")
        return self

    def cells(self) -> list[str]:
        return [milliseconds(self.seconds), f"{self.megabytes:.0f} MB"]


def ctlstar(*arguments: str | Path, limit: float = 120, binary: str | None = None) -> Measurement:
    """One run, which is killed after `limit` seconds."""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        started = time.perf_counter()
        command = [binary or os.environ["CTLSTAR"], *map(str, arguments)]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)
        killer = threading.Timer(limit, process.kill)
        killer.start()
        _, wait_status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(wait_status)
        killer.cancel()
        stdout.seek(0)
        stderr.seek(0)
        out, err = (stream.read().decode(errors="replace") for stream in (stdout, stderr))
        return Measurement(
            process.returncode, out, err, seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime
        )


def median_of(runs: int, *arguments: str | Path) -> Measurement:
    """The median time and the largest memory of several runs."""
    samples = [ctlstar(*arguments) for _ in range(runs)]
    return replace(
        samples[0],
        seconds=statistics.median(sample.seconds for sample in samples),
        megabytes=max(sample.megabytes for sample in samples),
    )


def specifications(folder: Path) -> list[Path]:
    files = sorted(path for path in folder.rglob("*") if path.suffix.lower() in (".ctls", ".tlsf"))
    if not files:
        raise SystemExit(f"no .ctls or .tlsf file below {folder}")
    return files


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, each row as soon as it is measured."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
