"""What ten times the file costs, in time and in memory, for files that grow in different ways."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import median_of, print_table


def many_items(n: int) -> str:
    inputs, outputs = ("".join(f"  {prefix}{i};\n" for i in range(n)) for prefix in "rg")
    items = "".join(f"  response{i}: AG (r{i} -> F g{i});\n" for i in range(n))
    return f"INPUTS {{\n{inputs}}}\nOUTPUTS {{\n{outputs}}}\nGUARANTEE {{\n{items}}}\n"


def one_long_line(n: int) -> str:
    formula = " && ".join(f"G (r[{i % 100}] -> X g[{i // 100}])" for i in range(n))
    return f"INPUTS {{ r[100]; }} OUTPUTS {{ g[{(n + 99) // 100}]; }} GUARANTEE {{ {formula}; }}\n"


def many_definitions(n: int) -> str:
    definitions = "".join(f"  rule{i}(a, b) = G (a[{i % 100}] -> X b[{i // 100}]);\n" for i in range(n))
    items = "".join(f"  rule{i}(r, g);\n" for i in range(n))
    signals = f"INPUTS {{ r[100]; }}\nOUTPUTS {{ g[{(n + 99) // 100}]; }}\n"
    return f"DEFINITIONS {{\n{definitions}}}\n{signals}GUARANTEE {{\n{items}}}\n"


SHAPES: list[Callable[[int], str]] = [many_items, one_long_line, many_definitions]
COMMANDS = [["lint"], ["fmt", "--check"], ["translate"], ["stats"]]


def rows(folder: Path, size: int, runs: int) -> Iterator[list[str]]:
    for shape in SHAPES:
        files = [folder / "small.ctls", folder / "large.ctls"]
        for file, n in zip(files, (size, 10 * size), strict=True):
            file.write_text(shape(n))
        for command in COMMANDS:
            small, large = (median_of(runs, *command, file) for file in files)
            name = [shape.__name__.replace("_", " "), f"`{' '.join(command)}`"]
            ratios = [f"{large.seconds / small.seconds:.1f}×", f"{large.megabytes / small.megabytes:.1f}×"]
            yield [*name, *small.expect(0, 1).cells(), *large.expect(0, 1).cells(), *ratios]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=2000, help="properties in the smaller file (2000)")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    header = ["file", "command", f"{options.size:,}", "memory", f"{10 * options.size:,}", "memory", "time", "memory"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(Path(folder), options.size, options.runs))


if __name__ == "__main__":
    main()
