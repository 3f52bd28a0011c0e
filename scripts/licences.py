"""Prints the licences of the crates that are compiled into a package of ours, from the texts that they ship.

The arguments are the package, the Rust target, then the licence files of any libraries that the linker adds.
Fails if a crate cannot be used under a permissive licence.
"""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

PERMISSIVE = {"0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "CC0-1.0", "ISC", "MIT", "Unicode-3.0"}
PERMISSIVE |= {"Unlicense", "Zlib"}
LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice)", re.IGNORECASE)


@dataclass(frozen=True)
class Crate:
    title: str
    licence: str
    authors: tuple[str, ...]
    folder: Path

    def is_permissive(self) -> bool:
        requirements = re.sub(r"[()]", "", self.licence).split(" AND ")
        return all(PERMISSIVE.intersection(re.split(r" OR |\s*/\s*", choices)) for choices in requirements)

    def texts(self) -> list[str]:
        """Searches subfolders too, where a crate keeps the C or C++ library that it bundles."""
        files = (path for path in sorted(self.folder.rglob("*")) if path.is_file() and LICENCE_FILE.match(path.name))
        texts = [path.read_text(encoding="utf-8", errors="replace").strip() for path in files]
        by = f", by {', '.join(self.authors)}" if self.authors else ""
        return texts or [f"Under {self.licence}{by}. The crate ships no licence text."]


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], stdout=subprocess.PIPE, encoding="utf-8", check=True
    ).stdout


def linked_crates(root: str, target: str) -> list[Crate]:
    tree = cargo("tree", "--package", root, "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    return [
        Crate(title, package["license"] or "", tuple(package["authors"]), Path(package["manifest_path"]).parent)
        for package in packages
        if package["source"] and (title := f"{package['name']} v{package['version']}") in linked
    ]


def main() -> None:
    crates = linked_crates(sys.argv[1], sys.argv[2])
    if refused := [f"{crate.title} ({crate.licence})" for crate in crates if not crate.is_permissive()]:
        raise SystemExit(f"not under a permissive licence: {', '.join(refused)}")
    users: dict[str, list[str]] = {}
    for crate in crates:
        for text in dict.fromkeys(crate.texts()):
            users.setdefault(text, []).append(f"{crate.title} ({crate.licence})")
    for path in map(Path, sys.argv[3:]):
        users.setdefault(path.read_text(encoding="utf-8").strip(), []).append(path.resolve().parent.name)
    print("ctlstar contains the following software.")
    for text, titles in users.items():
        print("", "=" * 80, *titles, "-" * 80, text, sep="\n")


if __name__ == "__main__":
    main()
