#!/usr/bin/env python3
"""Pack tools/vkdxgi/ into the command: one file, a Python zip application."""
import argparse
import io
import os
import re
import zipfile
from pathlib import Path

TOOLS = Path(__file__).resolve().parent
MAIN = "import sys\n\nfrom vkdxgi.cli import main\n\nsys.exit(main())\n"


def bundle(installed_files: str) -> bytes:
    """The same sources give the same bytes. Nothing is compressed, so that it can be read and searched as it is."""
    version = re.findall(r"^project\(.* version: '(.+?)'", (TOOLS.parent / "meson.build").read_text(), re.M)[0]
    sources = {str(path.relative_to(TOOLS)): path.read_text("utf-8") for path in TOOLS.glob("vkdxgi/**/*.py")}
    sources["__main__.py"] = MAIN
    sources["vkdxgi/release.py"] = (sources["vkdxgi/release.py"]
                                    .replace('VERSION = "unknown"', f"VERSION = {version!r}")
                                    .replace('INSTALLED_FILES = "."', f"INSTALLED_FILES = {installed_files!r}"))
    data = io.BytesIO()
    data.write(b"#!/usr/bin/env python3\n")
    with zipfile.ZipFile(data, "a") as archive:
        for name, text in sorted(sources.items()):
            archive.writestr(zipfile.ZipInfo(name), text)
    return data.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--bindir", default=".", help="where the command will be installed")
    parser.add_argument("--files", default=".", help="where x64/ and x32/ will be")
    args = parser.parse_args()
    data = bundle(os.path.relpath(args.files, args.bindir))
    scratch = args.output.with_name(f"{args.output.name}.{os.getpid()}")  # the old one may be running
    scratch.write_bytes(data)
    scratch.chmod(0o755)
    scratch.replace(args.output)


if __name__ == "__main__":
    main()
