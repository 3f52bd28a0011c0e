"""The time from a keystroke in a property to its diagnostics, on 10,000 lines with an import and registers.

It types ` || X g7` and the like, a character at a time. Each binary gets the same keystrokes. The last row is
the same plant with a module for what each client has, which only binaries that know modules get.
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from measure import milliseconds, print_table

CLIENTS = 1_000
ROUNDS = 20


def section(word: str, item: str) -> str:
    return word + " {\n" + "".join(item.format(i=i, j=(i + 1) % CLIENTS) for i in range(CLIENTS)) + "}\n"


def write_plant(folder: Path, with_modules: bool) -> Path:
    """Ten lines for each client, of which four are in the imported file."""
    plant = section("INPUTS", "  r{i};\n") + section("OUTPUTS", "  g{i};\n")
    if with_modules:
        plant += "MODULE timer(on) { REGISTERS { t: 0..9 = 0 then ite(on, min(t + 1, 9), 0); } }\n"
        plant += section("INSTANCES", "  w{i} = timer(r{i});\n") + section("DEFINITIONS", "  late{i} = w{i}.t == 9;\n")
    else:
        plant += section("REGISTERS", "  t{i}: 0..9 = 0 then ite(r{i}, min(t{i} + 1, 9), 0);\n")
        plant += section("DEFINITIONS", "  late{i} = t{i} == 9;\n")
    (folder / "plant.ctls").write_text(plant)
    properties = (
        "  response{i}: AG (r{i} -> F g{i});\n  G !(g{i} && g{j});\n  G (rises(r{i}) -> X (g{i} W !r{i}));\n"
        "  !g{i} W r{i};\n  G &&[1 <= t < 3] (late{i} -> X[t] !g{j});\n  reset{i}: AG EF !g{i};\n"
    )
    main = folder / "main.ctls"
    main.write_text('IMPORT patterns; IMPORT "plant.ctls"; INFO { PATHS: All }\n' + section("GUARANTEE", properties))
    return main


class Editor:
    def __init__(self, binary: str, file: Path) -> None:
        self.server = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.uri, self.version = file.as_uri(), 0
        self.times: list[float] = []
        self.send("initialize", {"capabilities": {}, "initializationOptions": {"liveCheck": False}}, id=1)
        self.receive()
        self.send("initialized", {})
        document = {"uri": self.uri, "languageId": "ctlstar", "version": 0, "text": file.read_text()}
        self.send("textDocument/didOpen", {"textDocument": document})
        if found := self.diagnostics():
            raise SystemExit(f"{binary} finds fault with the plant: {found[0]}")

    def send(self, method: str, params: dict[str, Any], **more: int) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(length))

    def diagnostics(self) -> Any:
        while True:
            params = self.receive().get("params") or {}
            if "diagnostics" in params and params.get("version") == self.version:
                return params["diagnostics"]

    def replace(self, line: int, start: int, end: int, text: str) -> None:
        self.version += 1
        place = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
        document = {"uri": self.uri, "version": self.version}
        began = time.perf_counter()
        self.send(
            "textDocument/didChange", {"textDocument": document, "contentChanges": [{"range": place, "text": text}]}
        )
        self.diagnostics()
        self.times.append(time.perf_counter() - began)

    def cpu_seconds(self) -> float:
        """Linux only."""
        fields = Path(f"/proc/{self.server.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def type_into(self, client: int, words: str) -> None:
        line, column = 2 + 6 * client, len(f"  response{client}: AG (r{client} -> F g{client}")
        for typed, character in enumerate(words):
            self.replace(line, column + typed, column + typed, character)
        self.replace(line, column, column + len(words), "")


def measure(binary: str, file: Path) -> list[str]:
    editor, choices = Editor(binary, file), random.Random(1)
    before = editor.cpu_seconds()
    for _ in range(ROUNDS):
        editor.type_into(choices.randrange(CLIENTS), f" || X g{choices.randrange(CLIENTS)}")
    cpu = (editor.cpu_seconds() - before) / len(editor.times)
    editor.server.kill()
    editor.server.wait()
    slowest = statistics.quantiles(editor.times, n=20)[-1]
    return [milliseconds(seconds) for seconds in (statistics.median(editor.times), slowest, cpu)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", help="another binary, such as that of the last release")
    other, own = parser.parse_args().other, os.environ["CTLSTAR"]
    with tempfile.TemporaryDirectory() as plain, tempfile.TemporaryDirectory() as modular:
        file = write_plant(Path(plain), with_modules=False)
        rows = [["the other binary", *measure(other, file)]] if other else []
        rows.append(["this binary", *measure(own, file)])
        rows.append(["this binary, with modules", *measure(own, write_plant(Path(modular), with_modules=True))])
    print_table(["", "median", "95th percentile", "CPU time a keystroke"], rows)


if __name__ == "__main__":
    main()
