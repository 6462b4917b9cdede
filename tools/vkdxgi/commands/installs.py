"""Finding what has been installed, for `remove` and `status`."""
from __future__ import annotations

from pathlib import Path

from .. import files, programs, release
from ..changes import index, mods
from ..changes.record import EVERY_PROGRAM, RECORD, Program
from ..changes.registry import Registry
from ..messages import Refusal, describe, listing, warn
from ..search import Search, settled, simple


def title(program: Program) -> str:
    return f"every {program.architecture[1:]}-bit program" if program.name == EVERY_PROGRAM else program.name


def folders_under(top: Path) -> list[Path]:
    """Those that may have something of ours."""
    found = [path.parent for path in files.walk(top) if path.name.lower() in (RECORD, *mods.OUR_NAMES)]
    # A dxgi.dll with no program beside it is not in use: it may be the unpacked release.
    found = [folder for folder in found if (folder / RECORD).exists()
             or (not files.find(folder, "vkdxgi-info.exe") or files.real(folder) == top)
             and any(path.suffix.lower() == ".exe" for path in files.children(folder))]
    listed = [entry.folder for entry in index.entries() if files.within(entry.folder, top)
              and any(program.name != EVERY_PROGRAM for program in entry.record.programs)]
    return list(dict.fromkeys([*map(files.real, found), *listed]))


def listed_as(words: str) -> list[tuple[Path, str | None]]:
    """A launcher forgets a game that it has uninstalled; our list does not."""
    found: list[tuple[Path, str | None]] = [
        (entry.folder, program.name) for entry in index.entries() for program in entry.record.programs
        if simple(words) in filter(None, map(simple, (*entry.titles, program.name, Path(program.name).stem)))]
    if len(dict(found)) > 1:
        raise Refusal(f"'{words}' fits several installs. Give one's path:{listing(dict(found))}")
    return found


def places(search: Search) -> list[tuple[Path, str | None]]:
    """The folders that the words stand for, each with a program's name, or None for all in it."""
    path = search.path
    if not path or not (search.game or path.exists() or "/" in search.words or "\\" in search.words):
        return listed_as(search.words)
    if path.is_dir() or (path.suffix.lower() != ".exe" and not path.exists()):
        found = folders_under(files.real(path))
        games = {programs.game_root(folder / "any.exe") for folder in found}
        if len(games) > 1 and files.real(path) not in games and not search.game:
            raise Refusal(f"{path} holds several games. Name one:{listing(found)}")
        return [(folder, None) for folder in found]
    behind = programs.behind(path) if search.game else programs.behind_stub(path)
    exes = [settled(exe) for exe in (path, *behind)]
    if not path.exists():  # the stub of an Unreal game that is gone
        exes += [entry.folder / program.name for entry in index.entries() for program in entry.record.programs
                 if entry.folder.parts[:-3] == exes[0].parent.parts and entry.folder.parent.name.lower() == "binaries"]
    return [(exe.parent, exe.name) for exe in dict.fromkeys(exes)]


def copies_by_hand(folder: Path) -> list[Path]:
    if (folder / RECORD).exists() or any(folder in release.folders(bits) for bits in ("x64", "x32")):
        return []
    return [dll for dll in filter(None, (files.find(folder, name) for name in mods.OUR_NAMES))
            if mods.maker(dll) == "vkdxgi" or any(release.is_current(bits, dll) for bits in ("x64", "x32"))]


def unlisted(prefix: Path) -> list[tuple[str, str]]:
    """The programs and record IDs in a prefix's registry that our list lacks."""
    listed = {entry.record.id for entry in index.entries()}
    try:
        return sorted(owner for owner in Registry(prefix).owners() if owner[1] not in listed)
    except (Refusal, OSError) as error:
        warn(describe(error))
        return []
