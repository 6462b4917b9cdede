"""Steam's games and shortcuts."""
from __future__ import annotations

import os
import re
import shlex
import zlib
from pathlib import Path
from typing import Any, Iterator

from .. import files
from . import vdf
from .game import Game, as_path, existing, homes, read_bytes, read_text, reading

FLATPAK = "com.valvesoftware.Steam"
ROOTS = (".steam/root", ".steam/steam", ".steam/debian-installation", f".var/app/{FLATPAK}/.local/share/Steam",
         "snap/steam/common/.local/share/Steam")


def libraries_of(root: Path) -> list[Path]:
    """Each library's steamapps folder."""
    found = [root]
    for path in files.follow(root, "steamapps/libraryfolders.vdf"), root / "config/libraryfolders.vdf":
        with reading(path):
            for key, value in vdf.parse_text(read_text(path))["libraryfolders"].items():
                if key.isdigit():  # until 2021 the value was the path itself
                    found.append(as_path(value if isinstance(value, str) else value["path"]))
    return existing([files.follow(library, "steamapps") for library in found])


def prefix_places(app: str, libraries: list[Path]) -> list[Path]:
    """A game on an SD card has its prefix in the main library, and one that was moved may have it in any."""
    return [library / "compatdata" / app for library in libraries]


def installed(library: Path, libraries: list[Path]) -> Iterator[Game]:
    for path in files.children(library):
        app = re.fullmatch(r"appmanifest_(\d+)\.acf", path.name)
        if app:
            with reading(path):
                state = vdf.parse_text(read_text(path))["appstate"]
                folder = files.follow(library, f"common/{as_path(state['installdir'])}")
                yield Game("Steam", str(state.get("name", folder.name)), app[1], folder,
                           places=prefix_places(app[1], [library, *libraries]))


def shortcut(entry: dict[str, Any], libraries: list[Path]) -> Game:
    name, target = entry["appname"], entry["exe"]
    app = str(entry.get("appid") or zlib.crc32(os.fsencode(target + name)) | 0x80000000)
    exe = as_path(target.split('"')[1] if target.startswith('"') else target)
    named = re.search(r"""STEAM_COMPAT_DATA_PATH=((?:"[^"]*"|'[^']*'|\\.|[^\s"'])+)""", entry.get("launchoptions", ""))
    places = [as_path(os.path.expandvars(shlex.split(named[1])[0]))] if named else prefix_places(app, libraries)
    return Game("Steam", name, app, exe=Path(entry.get("startdir", "").strip('"')) / exe, places=places)


def games(near: Path | None) -> Iterator[Game]:
    """`near` may be in a library that no Steam of this user lists."""
    roots = existing([*homes("XDG_DATA_HOME", ".local/share", FLATPAK, "Steam"),
                      *(as_path(f"~/{root}") for root in ROOTS)])
    of_root = {root: libraries_of(root) for root in roots}
    listed = list(dict.fromkeys(library for libraries in of_root.values() for library in libraries))
    for library in listed:
        yield from installed(library, [each for libraries in of_root.values() if library in libraries
                                       for each in libraries])
    around = (*near.parents, *files.real(near).parents) if near else ()
    for library in existing([folder for folder in around if folder.name.lower() == "steamapps"]):
        if library not in listed:
            yield from installed(library, listed)
    for root, libraries in of_root.items():
        for path in (user / "config/shortcuts.vdf" for user in files.children(root / "userdata")):
            with reading(path):
                for entry in vdf.parse_binary(read_bytes(path)).get("shortcuts", {}).values():
                    if ".exe" in entry.get("exe", "").lower():
                        yield shortcut(entry, libraries)
