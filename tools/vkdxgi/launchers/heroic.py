"""Heroic's games: from Epic (legendary), GOG and Amazon (nile), and those added by hand."""
from __future__ import annotations

from pathlib import Path
from typing import Any, Callable, Iterator

from .. import files
from .game import Game, as_path, homes, read_json, reading


def epic(entry: Any) -> Game:
    folder = as_path(entry["install_path"])
    exe = files.follow(folder, entry["executable"]) if entry.get("executable") else None
    return Game("Heroic", str(entry.get("title") or folder.name), entry["app_name"], folder, exe)


def gog(entry: Any) -> Game:
    folder = as_path(entry["install_path"])
    game = Game("Heroic", folder.name, str(entry["appName"]), folder)
    info = folder / f"goggame-{game.id}.info"
    with reading(info):
        about = read_json(info)
        game.name = str(about.get("name", game.name))
        game.exe = next((files.follow(folder, task["path"]) for task in about.get("playTasks", [])
                         if task.get("isPrimary") and "path" in task), None)
    return game


def amazon(entry: Any) -> Game:
    folder = as_path(entry["path"])
    return Game("Heroic", folder.name, str(entry["id"]), folder)


def added(entry: Any) -> Game | None:
    exe = entry.get("install", {}).get("executable")  # a web page has none
    return Game("Heroic", str(entry["title"]), str(entry["app_name"]), exe=as_path(exe)) if exe else None


# Each store's file, the entries in it, and how to read one.
STORES: list[tuple[str, Callable[[Any], Any], Callable[[Any], Game | None]]] = [
    ("legendaryConfig/legendary/installed.json",
     lambda data: [{**entry, "app_name": app} for app, entry in data.items()], epic),
    ("gog_store/installed.json", lambda data: data.get("installed", []), gog),
    ("nile_config/nile/installed.json", lambda data: data, amazon),
    ("sideload_apps/library.json", lambda data: data.get("games", []), added),
]


def prefix_places(root: Path, app: str) -> list[Path]:
    """If the game's own settings are damaged, the default prefix is not an answer."""
    for path, key in (root / "GamesConfig" / f"{app}.json", app), (root / "config.json", "defaultSettings"):
        readable = not path.exists()
        with reading(path):
            prefix = read_json(path).get(key, {}).get("winePrefix")
            if prefix:
                return [as_path(prefix)]
            readable = True
        if not readable:
            break
    return []


def games() -> Iterator[Game]:
    for root in homes("XDG_CONFIG_HOME", ".config", "com.heroicgameslauncher.hgl", "heroic"):
        for name, entries, read_entry in STORES:
            with reading(root / name):
                for entry in entries(read_json(root / name)):
                    with reading(root / name):  # one bad entry does not hide the rest
                        game = None if entry.get("is_dlc") else read_entry(entry)
                        if game:
                            game.places = prefix_places(root, game.id)
                            yield game
