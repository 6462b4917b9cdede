"""Our DLLs, put in force for the length of one command."""
from __future__ import annotations

import os
import time
from contextlib import suppress
from pathlib import Path

from .. import files, pe, programs, release, wine
from ..changes.folder import changing, clean_up
from ..changes.record import EVERY_PROGRAM, Program
from ..messages import Refusal, describe, notify, say, warn
from .command_line import CommandLine

MARK = "STARTED_BY_VKDXGI"  # tells this run's processes from another copy of the game


class Staging:
    def __init__(self) -> None:
        self.programs: list[Path] = []
        self.folders: list[Path] = []
        self.locks: list[int] = []
        self.system_dlls: dict[Path, bytes] = {}
        self.seen: dict[Path, tuple[int, int, int]] = {}
        self.next_look = 0.0

    def begin(self, line: CommandLine, dlls: list[str], system: bool) -> list[Path]:
        """Give the programs that will draw. The line is changed only if all went well."""
        try:
            started, found = line.programs()
        except Refusal:
            if not system:
                raise
            started, found = None, []
        warnings = (programs.anti_cheat_warning(exe, line.game_folder(started)) for exe in found)
        warning = next(filter(None, warnings), None)
        if warning:
            warn(warning)
            notify(warning)
        self.programs = [*filter(None, [started]), *found]
        served = self.add_beside(found, dlls)
        picky = [exe for exe in served if programs.needs_system_folder(exe)]
        for exe in picky:
            say(f"{exe.name} loads dxgi.dll only from the system folder, so vkdxgi goes there too for this run. "
                "A copy beside the game is not enough.")
        if system or picky:
            self.add_to_system(line.prefix(), dlls)
        line.override(dlls)
        line.environment[MARK] = str(os.getpid())
        return served

    def add(self, path: Path, program: Program) -> None:
        with changing(path) as folder:
            self.folders.append(path)
            self.locks.append(folder.hold_for_run(program))
            folder.add(program)
            ours = (path / file.name for file in folder.record.files if file.name.lower().endswith(".dll"))
            if not all(release.is_current(program.architecture, dll) for dll in ours):
                say(f"Another build of vkdxgi is installed in {path}, and is used. `vkdxgi install` updates it.")

    def add_beside(self, found: list[Path], dlls: list[str]) -> list[Path]:
        """Behind a launcher there may be several programs. One folder serves one bitness, and 64 bits go first."""
        architectures = {exe: pe.Image(exe).architecture() for exe in found}
        served: list[Path] = []
        for exe in sorted(found, key=lambda exe: architectures[exe] != "x64"):
            try:
                self.add(exe.parent, Program(exe.name, "", architectures[exe], dlls))
                served.append(exe)
            except Refusal as refusal:
                if not served:
                    raise
                warn(describe(refusal))
        return served

    def add_to_system(self, path: Path, dlls: list[str]) -> None:
        if not wine.prefix_at(path):
            warn(f"The prefix {path} does not exist yet, so its system folder gets vkdxgi from the next start on.")
            return
        for architecture, folder in wine.system_folders(path).items():
            if release.has(architecture):
                self.add(folder, Program(EVERY_PROGRAM, "", architecture, dlls))
                for dll in (files.follow(folder, f"{name}.dll") for name in dlls):
                    self.system_dlls[dll] = dll.read_bytes()

    def guard_system_folder(self) -> bool:
        """Proton copies DXVK's dxgi.dll over ours, and then starts Wine, which takes far longer than one poll to reach
        the game. So ours is put back whenever it is replaced, until the game is running. Then this returns False.
        """
        for dll, data in self.system_dlls.items():
            with suppress(OSError, Refusal):  # Proton removes the file first
                status = dll.lstat()
                identity = status.st_ino, status.st_size, status.st_mtime_ns
                if identity != self.seen.get(dll) and dll.read_bytes() != data:
                    with files.locked(dll.parent):
                        files.write_whole(dll, data)
                self.seen[dll] = identity
        if self.system_dlls and time.monotonic() < self.next_look:
            return True
        self.next_look = time.monotonic() + 1
        return bool(self.system_dlls) and not self.game_is_running()

    def game_is_running(self) -> bool:
        return bool(self.programs) and wine.any_is_running(self.programs, f"{MARK}={os.getpid()}")

    def end(self) -> None:
        self.guard_system_folder()  # so that the DLL from before goes back, whatever replaced ours last
        for descriptor in self.locks:
            os.close(descriptor)
        for folder in dict.fromkeys(self.folders):
            clean_up(folder)
        self.programs, self.folders, self.locks, self.system_dlls = [], [], [], {}
