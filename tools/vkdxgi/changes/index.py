"""The user's list of changed folders, with a copy of each one's record.

It lets `status` find the folders, and `remove` find the override of a game that is gone. The record in the folder is
what counts: without this list, as in a read-only home, the rest still works.
"""
from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from .. import files
from ..messages import describe, warn
from .record import RECORD, Record


@dataclass
class Entry:
    folder: Path
    titles: list[str]  # the game's name and ID in its launcher
    record: Record

    @property
    def gone(self) -> bool:
        return not (self.folder / RECORD).exists()


def state_folder() -> Path:
    return files.xdg_home("XDG_STATE_HOME", ".local/state") / "vkdxgi"


def path_of(folder: Path) -> Path:
    return state_folder() / "folders" / f"{hashlib.sha256(bytes(folder)).hexdigest()[:16]}.json"


def read(path: Path) -> Entry | None:
    try:
        data = json.loads(path.read_bytes())
        return Entry(Path(data["folder"]), [str(title) for title in data["titles"]], Record.from_json(data["record"]))
    except (FileNotFoundError, NotADirectoryError):
        pass
    except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        warn(f"Passed over {path}, which is damaged ({describe(error)}). It can be deleted.")
    return None


def entries() -> list[Entry]:
    found = (read(path) for path in files.children(state_folder() / "folders") if path.suffix == ".json")
    return sorted(filter(None, found), key=lambda entry: entry.folder)


def remember(folder: Path, record: Record, titles: list[str]) -> None:
    path = path_of(folder)
    earlier = read(path)
    data = {"folder": str(folder), "titles": titles or (earlier.titles if earlier else []), "record": asdict(record)}
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        files.write_whole(path, json.dumps(data, indent=1).encode(), scratch_name=f"{path.stem}.new")
    forget_moved(folder, record)


def forget_moved(folder: Path, record: Record) -> None:
    """Drop the entries for the places where this record's folder used to be."""
    for entry in entries():
        if entry.record.id == record.id and entry.folder != folder and entry.gone:
            forget(entry.folder)


def drop_scratch(folder: Path) -> None:
    with suppress(OSError):
        path_of(folder).with_suffix(".new").unlink()


def forget(folder: Path) -> None:
    path = path_of(folder)
    drop_scratch(folder)
    with suppress(OSError):
        path.unlink(missing_ok=True)
        path.parent.rmdir()
        state_folder().rmdir()
