"""A game as a launcher lists it, and reading a launcher's files."""
from __future__ import annotations

import json
import os
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterator

from .. import files, wine
from ..messages import describe, warn

MAX_SIZE = 4 << 20


@dataclass
class Game:
    launcher: str
    name: str
    id: str = ""
    folder: Path | None = None  # only where the launcher knows that all in it is this game's
    exe: Path | None = None
    places: list[Path] = field(default_factory=list)  # where its prefix may be

    def prefixes(self) -> list[Path]:
        return list(dict.fromkeys(filter(None, map(wine.prefix_at, self.places))))

    def __str__(self) -> str:
        return f"{self.name} ({self.launcher}{' ' + self.id if self.id.isdigit() else ''})"


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """If the file is damaged, or holds anything unexpected, name it and go on. One that is missing is no news."""
    try:
        yield
    except (FileNotFoundError, NotADirectoryError):
        pass
    except (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        warn(f"Passed over {path}: {error if type(error) is ValueError else f'it is damaged ({describe(error)})'}")


def read_bytes(path: Path) -> bytes:
    size = path.stat().st_size
    if not path.is_file() or size > MAX_SIZE:
        raise ValueError(f"it is too large, at {size >> 20} MB" if size > MAX_SIZE else "it is not a file")
    return path.read_bytes()


def read_text(path: Path) -> str:
    text = files.decode(read_bytes(path))
    if "\0" in text:
        raise ValueError("it is damaged (not text)")
    return text


def read_json(path: Path) -> Any:
    return json.loads(read_text(path))


def as_path(text: str) -> Path:
    if "\0" in text or not text:
        raise ValueError(f"it is damaged ({text!r} is not a path)")
    return Path(os.path.expanduser(text))


def homes(variable: str, default: str, flatpak: str, name: str) -> list[Path]:
    """The folders of a launcher's native and Flatpak packages, under one of the XDG base directories."""
    home = Path(os.path.expanduser("~"))
    sandboxed = home / ".var/app" / flatpak / ("config" if variable == "XDG_CONFIG_HOME" else "data")
    return existing([base / name for base in (files.xdg_home(variable, default), home / default, sandboxed)])


def existing(folders: list[Path]) -> list[Path]:
    return list(dict.fromkeys(files.real(folder) for folder in folders if os.path.isdir(folder)))
