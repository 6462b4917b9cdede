"""Putting our DLLs into one folder for some programs, and taking them out after the last."""
from __future__ import annotations

import fcntl
import hashlib
import itertools
import os
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Iterator

from .. import files, release
from ..files import find, fingerprint
from ..messages import Refusal, describe, say, warn
from . import index, mods
from .record import EVERY_PROGRAM, RECORD, File, Program, Record


class Folder:
    """Made by `changing`, except to read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.record = Record.load(path)

    def save(self, titles: list[str] | None = None) -> None:
        index.remember(self.path, self.record, titles or [])
        try:
            self.record.save(self.path)
        except OSError as error:
            if not (self.path / RECORD).exists():
                index.forget(self.path)
            raise Refusal(f"{self.path} cannot be written: {error.strerror}.") from None

    # The programs

    def check_fits(self, program: Program) -> None:
        for other in self.others(program):
            if other.architecture != program.architecture:
                raise Refusal(f"One dxgi.dll cannot serve both {other.name} ({other.architecture}) and {program.name} "
                              f"({program.architecture}). Remove vkdxgi for {other.name} first.")
        for dll in program.dlls:
            release.path(program.architecture, f"{dll}.dll")

    def others(self, program: Program) -> list[Program]:
        return [other for other in self.record.programs
                if (other.name.lower(), other.prefix) != (program.name.lower(), program.prefix)]

    def add(self, program: Program, titles: list[str] | None = None) -> None:
        self.check_fits(program)
        present = {dll for each in self.record.programs for dll in each.dlls}
        self.record.programs = [*self.others(program), program]
        if program.temporary and present.issuperset(program.dlls) and not self.faults():
            self.save(titles)  # an install, or another run, has put the files there
            return
        contents = {f"{dll}.dll": release.path(program.architecture, f"{dll}.dll").read_bytes()
                    for dll in release.DLLS if any(dll in each.dlls for each in self.record.programs)}
        self.restore_files()
        if program.name != EVERY_PROGRAM:
            contents = self.chain_mod(contents, program.architecture)
        self.record.files = [self.plan_file(name, data) for name, data in contents.items()]
        self.save(titles)
        for file, data in zip(self.record.files, contents.values()):
            if file.theirs:
                (self.path / file.name).rename(self.path / file.kept_as)
            files.write_whole(self.path / file.name, data)

    def drop(self, programs: list[Program]) -> None:
        self.record.programs = [program for program in self.record.programs if program not in programs]
        with suppress(OSError):
            (self.path / files.SCRATCH).unlink()
        if self.record.programs:
            self.save()
            return
        self.restore_files()
        self.record.files = []
        if (self.path / RECORD).exists():  # on a read-only disk, to remove a missing file is an error too
            (self.path / RECORD).unlink()
        index.forget(self.path)
        index.forget_moved(self.path, self.record)

    # Runs. Each holds a shared lock, which the kernel drops however the run ends.

    def open_run_lock(self, program: Program) -> int:
        return os.open(self.path.parent if program.name == EVERY_PROGRAM else self.path / program.name, os.O_RDONLY)

    def hold_for_run(self, program: Program) -> int:
        """The run lasts until this descriptor is closed."""
        descriptor = self.open_run_lock(program)
        files.try_lock(descriptor, fcntl.LOCK_SH)
        return descriptor

    def run_has_ended(self, program: Program) -> bool:
        try:
            descriptor = self.open_run_lock(program)
        except FileNotFoundError:
            return True
        ended = files.try_lock(descriptor, fcntl.LOCK_EX)
        os.close(descriptor)
        return ended

    def drop_ended_runs(self) -> None:
        ended = [program for program in self.record.programs if program.temporary and self.run_has_ended(program)]
        if ended:
            self.drop(ended)

    # The files

    def chain_mod(self, contents: dict[str, bytes], architecture: str) -> dict[str, bytes]:
        """The files to write, given the dxgi.dll that is there."""
        dll = find(self.path, "dxgi.dll")
        if not dll:
            return contents
        maker = "vkdxgi" if dll.is_file() and dll.read_bytes() == contents["dxgi.dll"] else mods.maker(dll)
        if maker in mods.RENDERERS:
            say(f"{maker}'s {dll.name} is set aside while this one is in use.")
            return contents
        chained = mods.chain(dll, architecture)
        if isinstance(chained, str):
            warn(f"{dll} ({maker or 'a mod of unknown make'}) is OFF while vkdxgi is in use: {chained}. "
                 "It is set aside, and comes back afterwards.")
            return contents
        mod, settings = chained
        say(f"{mod.name} stays on as {dll.name}, and loads vkdxgi as {mod.dll}.")
        other = find(self.path, mod.dll)
        if other and mods.maker(other) not in mods.RENDERERS:
            warn(f"{other}, which {mod.name} loaded until now, is OFF while vkdxgi is in use.")
        return {**{mod.dll if name == "dxgi.dll" else name: data for name, data in contents.items()}, **settings}

    def plan_file(self, name: str, data: bytes) -> File:
        path = find(self.path, name) or self.path / name
        names = (f"{name}{f'.{number}' if number else ''}.before-vkdxgi" for number in itertools.count())
        return File(path.name, hashlib.sha256(data).hexdigest(), fingerprint(path),
                    next(free for free in names if not find(self.path, free)))

    def restore_files(self) -> None:
        for file in reversed(self.record.files):  # a mod's setting goes before the DLL that it names
            self.restore_file(file)

    def restore_file(self, file: File) -> None:
        path, kept = self.path / file.name, self.path / file.kept_as
        now = fingerprint(path)
        changed = now not in ("", file.ours, file.theirs)
        mod = mods.owner_of_ini(file.name)
        if file.theirs and os.path.lexists(kept):
            if changed and not mod:
                say(f"{path} is no longer vkdxgi's, so it stays. The one from before is {kept.name}.")
                return
            if changed and mod:
                merged = mods.unchain(mod, path.read_bytes(), kept.read_bytes())
                files.write_whole(files.real(kept), merged, kept.stat().st_mode)
            kept.replace(path)
        elif now == file.ours != file.theirs:
            path.unlink()
            if file.theirs:
                say(f"The {file.name} from before cannot be put back: {kept} is gone.")
        elif changed and mod:
            files.write_whole(files.real(path), mods.unchain(mod, path.read_bytes(), b""), path.stat().st_mode)

    def chained_mod(self) -> mods.Mod | None:
        """The mod that was told to load ours."""
        for file in self.record.files:
            mod = mods.OPTISCALER if file.name.lower() == mods.OPTISCALER.dll else mods.owner_of_ini(file.name)
            if mod:
                return mod
        return None

    def faults(self) -> list[str]:
        """How the folder differs from its record."""
        found = [f"{file.name} {'has been replaced' if os.path.lexists(self.path / file.name) else 'is missing'}"
                 for file in self.record.files
                 if not mods.owner_of_ini(file.name) and fingerprint(self.path / file.name) != file.ours]
        mod, dll = self.chained_mod(), find(self.path, "dxgi.dll")
        if mod and not (dll and mods.maker(dll) == mod.name):
            found.append(f"{mod.name}, which loaded vkdxgi, is no longer dxgi.dll")
        elif mod and mod.keys and not mod.is_on_in(mods.read_ini(self.path, mod)):
            found.append(f"{mod.ini} no longer loads {mod.dll}")
        return found


@contextmanager
def changing(path: Path) -> Iterator[Folder]:
    with files.locked(path):
        folder = Folder(path)
        folder.drop_ended_runs()
        yield folder


def clean_up(path: Path) -> None:
    """Undo the runs in this folder that have ended. Failing that must not stop the command at hand."""
    try:
        with changing(path) as folder:
            if not folder.record.programs:
                folder.drop([])
    except (Refusal, OSError, UnicodeError) as error:
        warn(f"Could not clean up in {path}: {describe(error)}")


def clean_up_killed_runs() -> None:
    for entry in index.entries():
        temporary = [program.temporary for program in entry.record.programs]
        # A folder that is not there may be on a card that is out, so its entry stays.
        if entry.folder.is_dir() and (all(temporary) or (any(temporary) and not entry.gone)):
            clean_up(entry.folder)
