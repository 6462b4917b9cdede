"""The version of this copy of vkdxgi, and the Windows files that came with it."""
from __future__ import annotations

from pathlib import Path

from .messages import Refusal

# tools/bundle.py rewrites these two lines.
VERSION = "unknown"
INSTALLED_FILES = "."  # the folder that holds x64/ and x32/ after `meson install`, relative to the command's

DLLS = ("dxgi", "dcomp")


def folders(architecture: str) -> list[Path]:
    home = Path(__file__).parents[1].resolve().parent
    return list(dict.fromkeys((top / architecture).resolve() for top in (home, home / INSTALLED_FILES)))


def has(architecture: str) -> bool:
    return any((folder / "dxgi.dll").is_file() for folder in folders(architecture))


def path(architecture: str, name: str) -> Path:
    for folder in folders(architecture):
        if (folder / name).is_file():
            return folder / name
    raise Refusal(f"The {architecture[1:]}-bit {name} is not in {' or '.join(map(str, folders(architecture)))}. "
                  "Keep the command with its x64/ and x32/ folders, and put a link to it on PATH.")


def is_current(architecture: str, dll: Path) -> bool:
    """Whether this file is the very DLL that came with the command."""
    name = "dcomp.dll" if dll.name.lower() == "dcomp.dll" else "dxgi.dll"
    try:
        return dll.is_file() and dll.read_bytes() == path(architecture, name).read_bytes()
    except Refusal:
        return False
