"""The games that Steam, Heroic, Lutris and Bottles know, read from their own files."""
from __future__ import annotations

from pathlib import Path

from . import bottles, heroic, lutris, steam
from .game import Game


def all_games(near: Path | None = None) -> list[Game]:
    return [*steam.games(near), *heroic.games(), *lutris.games(), *bottles.games()]
