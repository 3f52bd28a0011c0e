"""Time and memory until input that is far too large is refused, or, where it is within the limits, handled."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ctlstar, print_table


def guarantee(formula: str, before: str = "", inputs: str = "r") -> str:
    return f"{before}\nINPUTS {{ {inputs}; }}\nOUTPUTS {{ g; }}\nGUARANTEE {{ {formula}; }}\n"


DOUBLING = "DEFINITIONS { d0 = g; " + "".join(f"d{i + 1} = d{i} U X d{i}; " for i in range(60)) + "}"
FILES = {
    "100,000 nested brackets": guarantee("(" * 100_000 + "g" + ")" * 100_000),
    "a chain of 100,000 `&&`": guarantee(" && ".join(["g"] * 100_001)),
    "a definition that doubles 60 times": guarantee("d60", DOUBLING),
    "60 nested `<->`": guarantee("(F r <-> X " * 60 + "g" + ")" * 60),
    "`X[1000000000] g`": guarantee("X[1000000000] g"),
    "`r[1000000000]`": guarantee("g", inputs="r[1000000000]"),
}


def rows(file: Path) -> Iterator[list[object]]:
    def row(name: str, command: str, *flags: str) -> list[object]:
        run = ctlstar(command, file, *flags, limit=10)
        return [name, f"`{command}`", run.status, *run.cells()]

    for name, text in FILES.items():
        file.write_text(text)
        yield from (row(name, command) for command in ("lint", "translate", "stats", "check"))
    file.write_text(guarantee("AG EF g"))
    yield from (row("`--k 1000000000`", command, "--k", "1000000000") for command in ("translate", "stats"))


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_table(["input", "command", "exit status", "time", "memory"], rows(Path(folder, "large.ctls")))


if __name__ == "__main__":
    main()
