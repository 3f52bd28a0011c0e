"""Packs a binary as a Python wheel, from which pip puts it on PATH. Run it from the project's root."""

import argparse
import base64
import hashlib
import re
import stat
import sysconfig
import tomllib
import zipfile
from pathlib import Path


def metadata(manifest_text: str) -> tuple[str, str]:
    """The version, and the text of METADATA."""
    manifest = tomllib.loads(manifest_text)
    shared = manifest["workspace"]["package"]
    fields = {
        "Metadata-Version": "2.1",
        "Name": "ctlstar",
        "Version": shared["version"],
        "Summary": manifest["package"]["description"],
        "License": shared["license"],
    }
    return shared["version"], "".join(f"{key}: {value}\n" for key, value in fields.items())


def record_line(name: str, contents: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(contents)}\n"


def pack(binary: Path, licences: Path, platform: str, folder: Path) -> None:
    version, description = metadata(Path("Cargo.toml").read_text(encoding="utf-8"))
    info = f"ctlstar-{version}.dist-info"
    script = f"ctlstar-{version}.data/scripts/ctlstar{'.exe' if platform.startswith('win') else ''}"
    platform = ".".join(sorted(platform.split(".")))  # PEP 425 asks for a sorted set
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platform.split("."))
    files = {
        script: binary.read_bytes(),
        f"{info}/licenses/LICENSE": Path("LICENSE").read_bytes(),
        f"{info}/licenses/{licences.name}": licences.read_bytes(),
        f"{info}/METADATA": description.encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: ctlstar\nRoot-Is-Purelib: false\n{tags}".encode(),
    }
    record = "".join(record_line(name, contents) for name, contents in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    with zipfile.ZipFile(folder / f"ctlstar-{version}-py3-none-{platform}.whl", "w") as wheel:
        for name, contents in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (stat.S_IFREG | (0o755 if name == script else 0o644)) << 16
            wheel.writestr(entry, contents, zipfile.ZIP_DEFLATED)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("licences", type=Path, help="the licences of what is compiled into it")
    parser.add_argument("platform", help="the wheel's platform tags, joined by dots, or `host`")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    platform = re.sub(r"[-.]", "_", sysconfig.get_platform()) if arguments.platform == "host" else arguments.platform
    pack(arguments.binary, arguments.licences, platform, arguments.folder)


if __name__ == "__main__":
    main()
