"""Wine's prefixes, paths and processes. Nothing here runs Wine: any but the game's own would convert the prefix."""
from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Iterable

from . import files
from .messages import Refusal


def prefix_at(path: Path) -> Path | None:
    """Proton's prefix is one level below the folder that launchers name."""
    return next((files.real(each) for each in (path / "pfx", path) if os.path.isfile(each / "user.reg")), None)


def require_prefix(named: str | Path) -> Path:
    path = Path(os.path.expanduser(named))  # a shell leaves --prefix=~/x as it is
    prefix = prefix_at(path)
    if not prefix:
        raise Refusal(f"{path} is not a Wine prefix. Start the game once, or name its prefix with --prefix.")
    return prefix


def default_prefix() -> Path:
    return Path(os.path.expanduser(os.environ.get("WINEPREFIX") or "~/.wine"))


def prefix_around(path: Path) -> Path | None:
    return next((prefix_at(folder.parent) for folder in path.parents if folder.name == "drive_c"), None)


def is_protons(prefix: Path) -> bool:
    folders = (prefix, prefix.parent) if prefix.name == "pfx" else (prefix,)
    return (any((folder / name).exists() for folder in folders for name in ("tracked_files", "config_info"))
            or prefix.parts[-3::2] == ("compatdata", "pfx"))


def system_folders(prefix: Path) -> dict[str, Path]:
    """By architecture."""
    system32, syswow64 = (files.follow(prefix, f"drive_c/windows/{name}") for name in ("system32", "syswow64"))
    if not system32.is_dir():
        raise Refusal(f"{prefix} has no system folder. Start a program in it once.")
    with (prefix / "user.reg").open("rb") as registry:
        if b"#arch=win32" in registry.read(1024):
            return {"x32": files.real(system32)}
    return {"x64": files.real(system32), **({"x32": files.real(syswow64)} if syswow64.is_dir() else {})}


def is_windows_path(text: str) -> bool:
    return bool(re.match(r"[A-Za-z]:[\\/]", text))


def unix_path(text: str, prefix: Path) -> Path:
    letter = text[0].lower()
    drive = prefix / "dosdevices" / f"{letter}:"
    if not drive.exists():
        drive = {"c": prefix / "drive_c", "z": Path("/")}.get(letter, drive)
    return files.follow(files.real(drive), text[2:])


def windows_path(path: Path, prefix: Path) -> str:
    """Through the drive that is nearest to the file."""
    drives = {files.real(link): link.name.upper() for link in files.children(prefix / "dosdevices")
              if len(link.name) == 2}
    root = next((folder for folder in path.parents if folder in drives), Path("/"))
    return drives.get(root, "Z:") + "\\" + "\\".join(path.relative_to(root).parts)


def server_is_running(prefix: Path) -> bool:
    """Wine's server holds its prefix open. This sees into Flatpak and Steam's container too."""
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "comm").read_bytes().startswith(b"wineserver"):
                for descriptor in (process / "fd").iterdir():
                    with suppress(OSError):
                        if descriptor.samefile(prefix):
                            return True
    return False


def any_is_running(programs: Iterable[Path], variable: str) -> bool:
    """With that NAME=VALUE in its environment. Wine puts a program's path in its command line, and maps its file."""
    paths = [files.real(program) for program in programs]
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (b".exe\0" in (process / "cmdline").read_bytes().lower()
                    and variable.encode() in (process / "environ").read_bytes().split(b"\0")):
                maps = (process / "maps").read_bytes()
                if any(b" " + bytes(path) + b"\n" in maps for path in paths):
                    return True
    return False
