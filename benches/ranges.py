"""What the width of a range costs: `lint` and `check` on `s == a + b`, each beside the same over 0..3."""

import argparse
import tempfile
from pathlib import Path

from measure import median_of, milliseconds, print_table

ADDER = """
PARAMETERS { top = 3; }
INFO { SEMANTICS: Mealy }
INPUTS { a: 0..top; b: 0..top; }
OUTPUTS { s: 0..2 * top; }
ASSERT { s == a + b; }
"""
TOPS = (3, 1_000, 1_000_000, 1_000_000_000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=15, help="how many runs each median is of (15)")
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "adder.ctls"
        file.write_text(ADDER)

        def seconds(top: int, *command: str) -> float:
            return median_of(runs, *command, file, "-p", f"top={top}").expect(0).seconds

        times = {top: (seconds(top, "lint"), seconds(top, "check", "--timeout", "10")) for top in TOPS}
    narrow = times[TOPS[0]][0]
    print_table(
        ["range", "lint", "beside 0..3", "check"],
        (
            [f"0..{top:,}", milliseconds(lint), f"{lint / narrow:.2f}", milliseconds(check)]
            for top, (lint, check) in times.items()
        ),
    )


if __name__ == "__main__":
    main()
