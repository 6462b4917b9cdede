"""The programs in each bottle of Bottles. A bottle is a prefix."""
from __future__ import annotations

from pathlib import Path
from typing import Iterator

from .. import files, wine
from . import yaml
from .game import Game, as_path, existing, homes, read_text, reading


def named_folder(path: Path, key: str) -> list[Path]:
    with reading(path):
        named = yaml.parse(read_text(path)).get(key)
        return [as_path(named)] if named else []
    return []


def bottles() -> list[Path]:
    found = []
    for root in homes("XDG_DATA_HOME", ".local/share", "com.usebottles.bottles", "bottles"):
        for shelf in (root / "bottles", *named_folder(root / "data.yml", "custom_bottles_path")):
            for bottle in files.children(shelf):  # one that was made elsewhere leaves a placeholder
                found += named_folder(bottle / "placeholder.yml", "Path") or [bottle]
    return existing(found)


def games() -> Iterator[Game]:
    for bottle in bottles():
        with reading(bottle / "bottle.yml"):
            config = yaml.parse(read_text(bottle / "bottle.yml"))
            yield Game("Bottles", str(config.get("Name", bottle.name)), folder=bottle / "drive_c", places=[bottle])
            for program in (config.get("External_Programs") or {}).values():
                path = program["path"]
                exe = wine.unix_path(path, bottle) if wine.is_windows_path(path) else as_path(path)
                yield Game("Bottles", str(program.get("name", exe.stem)), exe=exe, places=[bottle])
