"""vkdxgi status"""
from __future__ import annotations

import shlex
from pathlib import Path
from typing import Iterator

from .. import files, pe, release
from ..changes import index, mods
from ..changes.folder import Folder
from ..changes.record import EVERY_PROGRAM, RECORD, Program
from ..changes.registry import Registry
from ..messages import Refusal, describe
from ..search import Search, top_of
from . import installs


def override_faults(program: Program) -> list[str]:
    if program.temporary:
        return []
    if not Path(program.prefix, "user.reg").is_file():
        return ["its prefix is gone"]
    overridden = Registry(Path(program.prefix)).native_dlls(program.name)
    return [f"the override for {dll} is missing" for dll in program.dlls if dll not in overridden]


def age(folder: Folder, program: Program) -> str:
    dlls = [folder.path / file.name for file in folder.record.files if not mods.owner_of_ini(file.name)]
    if all(release.is_current(program.architecture, dll) for dll in dlls):
        return "current"
    image = pe.image_or_none(dlls[0])
    version = (image.version_text("ProductVersion") if image else "") or "unknown"
    return f"not current: it is a build of version {version}, and `install` puts this command's in its place"


def describe_folder(path: Path) -> Iterator[str]:
    folder = Folder(path)
    mod = folder.chained_mod()
    for program in folder.record.programs:
        faults = folder.faults() + override_faults(program)
        yield f"{installs.title(program)} ({program.architecture}) in {path}"
        yield "  for a run that is under way" if program.temporary else f"  prefix: {program.prefix}"
        yield f"  DAMAGED: {'; '.join(faults)}. `install` repairs it" if faults else f"  intact, {age(folder, program)}"
        if mod and not faults:
            yield f"  loaded by {mod.name}"
        for file in folder.record.files:
            if file.theirs and not mods.owner_of_ini(file.name) and program.name != EVERY_PROGRAM:
                yield f"  off: the {file.name} that was there, which is now {file.kept_as}"
    for dll in installs.copies_by_hand(path):
        current = any(release.is_current(bits, dll) for bits in ("x64", "x32"))
        yield f"{dll}\n  copied by hand, {'current' if current else 'not current'}"


def describe_gone(entry: index.Entry) -> Iterator[str]:
    for program in entry.record.programs:
        words = ["--system", "--prefix", program.prefix] if program.name == EVERY_PROGRAM else [
            str(entry.folder / program.name)]
        yield f"{installs.title(program)} ({program.architecture}) in {entry.folder}"
        yield f"  GONE: it was moved or deleted. To clear its override: vkdxgi remove {shlex.join(words)}"


def from_unlisted(search: Search) -> tuple[list[Path], list[str]]:
    """The folders of the installs that only a prefix's registry tells of, and lines for those that are not found."""
    folders, lines = [], []
    for prefix in search.known_prefixes():
        owners = installs.unlisted(prefix)
        tops = [prefix, *(top_of(game) for game in search.games if prefix in game.prefixes())] if owners else []
        records = {path.parent: path.read_bytes() for top in tops for path in files.walk(top, files.WALK_DEPTH + 2)
                   if path.name == RECORD}
        for name, owner in owners:
            found = [files.real(folder) for folder, text in records.items() if owner.encode() in text]
            folders += found
            lines += [] if found else [
                f"{name}, in a folder that is not known\n  prefix: {prefix}\n  Give `status` its path. If it is gone: "
                f"vkdxgi remove {shlex.join(['--prefix', str(prefix), name])}"]
    return folders, lines


def show(words: str | None) -> None:
    search = Search(words or "", None)
    lines: list[str] = []
    if words is None:
        folders, lines = from_unlisted(search)
        folders += [entry.folder for entry in index.entries()]
    else:
        folders = [folder for folder, _ in installs.places(search)]
        if not folders:
            search.existing_path()
    gone = {entry.folder: entry for entry in index.entries() if entry.gone}
    for path in sorted(set(folders)):
        try:
            lines += describe_gone(gone[path]) if path in gone else describe_folder(path)
        except (Refusal, OSError, UnicodeError) as error:
            lines.append(f"{path}\n  DAMAGED: {describe(error)}")
    print("\n".join(lines) or "vkdxgi is not installed" + (f" for {words}" if words else " for any game"))
