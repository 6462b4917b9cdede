"""Lutris's games. Each has a YAML file; its name and folder are in the database pga.db."""
from __future__ import annotations

import re
from contextlib import closing
from pathlib import Path
from typing import Iterator

from .. import files, wine
from . import yaml
from .game import Game, as_path, homes, read_text, reading

FLATPAK = "net.lutris.Lutris"


def read_database(path: Path) -> dict[str, tuple[str, str]]:
    """Names and folders, by the name of the game's file."""
    try:
        import sqlite3  # some distributions package it apart from Python
    except ImportError:
        return {}
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            rows = database.execute("SELECT * FROM games")
            columns = [column[0] for column in rows.description]
            records = [dict(zip(columns, row)) for row in rows]
    except sqlite3.Error as error:
        raise ValueError(f"it is damaged ({error})") from None
    return {row["configpath"]: (row["name"], row.get("directory") or "") for row in records}


def read_game(path: Path, name: str, directory: str) -> Game | None:
    config = yaml.parse(read_text(path))
    settings = config.get("game") or {}
    if not settings.get("exe", "").lower().endswith(".exe"):
        return None
    slug = re.sub(r"-\d{9,}$", "", path.stem)
    prefix = as_path(settings["prefix"]) if settings.get("prefix") else None
    exe = as_path(settings["exe"])
    if not exe.is_absolute():
        exe = files.follow(as_path(directory or settings.get("working_dir") or str(prefix or "~")), str(exe))
    exe = files.follow(Path("/"), str(exe))
    return Game("Lutris", str(name or config.get("name") or slug), slug, exe=exe,
                places=[prefix or wine.prefix_around(exe) or as_path("~/.wine")])


def games() -> Iterator[Game]:
    data = homes("XDG_DATA_HOME", ".local/share", FLATPAK, "lutris")
    known: dict[str, tuple[str, str]] = {}
    for path in (root / "pga.db" for root in data):
        with reading(path):
            known.update(read_database(path) if path.is_file() else {})
    for root in homes("XDG_CONFIG_HOME", ".config", FLATPAK, "lutris") + data:
        for path in files.children(root / "games"):
            if path.suffix == ".yml":
                with reading(path):
                    yield from filter(None, [read_game(path, *known.get(path.stem, ("", "")))])
