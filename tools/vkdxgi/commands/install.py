"""vkdxgi install"""
from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path

from .. import files, pe, programs, release, wine
from ..changes import registry
from ..changes.folder import changing
from ..changes.record import EVERY_PROGRAM, Program, Record
from ..messages import Refusal, warn
from ..search import Search


def confirm(warning: str | None) -> None:
    """Ask only where someone can answer."""
    if warning:
        warn(warning)
        if os.isatty(0) and os.isatty(1) and input("Install anyway? [y/N] ").strip().lower() not in ("y", "yes"):
            raise Refusal("Nothing was changed.")


def put(prefix: Path, wanted: dict[Path, Program], titles: list[str]) -> None:
    """All that can be refused is, before the first change."""
    with ExitStack() as stack:
        folders = [(stack.enter_context(changing(path)), program) for path, program in wanted.items()]
        for folder, program in folders:
            folder.check_fits(program)
        overrides = stack.enter_context(registry.editing(prefix))
        for folder, program in folders:
            folder.add(program, titles)
            overrides.set_overrides(program.name, folder.record.id, program.dlls)


def for_game(search: Search, dlls: list[str]) -> None:
    exe = search.program()
    architecture = pe.Image(exe).architecture()
    prefix = search.prefix(exe, [program.prefix for program in Record.load(exe.parent).programs
                                 if program.name.lower() == exe.name.lower() and not program.temporary])
    owners = [game for game in search.owners(exe) if not (game.folder and game.folder.name == "drive_c")]
    confirm(programs.anti_cheat_warning(exe, next((game.folder for game in owners), None)))
    titles = [title for game in owners for title in (game.name, game.id) if title]
    put(prefix, {exe.parent: Program(exe.name, str(prefix), architecture, dlls)}, titles)
    print(f"Installed vkdxgi ({architecture}) for {exe.name}, in the Wine prefix {prefix}")
    if programs.needs_system_folder(exe):
        warn(f"{exe.name} loads dxgi.dll only from the system folder, so it will not see this install. Start it "
             "with `vkdxgi run`" + ("." if wine.is_protons(prefix) else ", or use `vkdxgi install --system`."))


def for_prefix(prefix: Path, dlls: list[str]) -> None:
    if wine.is_protons(prefix):
        raise Refusal(f"{prefix} is Proton's, which rewrites the system folder at each start. "
                      "Use the launch option `vkdxgi run --system %command%` instead.")
    folders = wine.system_folders(prefix)
    if len(folders) > 1 and not release.has("x32"):
        warn("This copy of vkdxgi has no 32-bit DLL, so 32-bit programs keep the one that they have.")
        del folders["x32"]
    installed = [game for top in files.children(prefix / "drive_c") if top.name not in ("windows", "users")
                 for game in (top, *files.children(top)) if game.is_dir()]
    confirm(next(filter(None, (programs.anti_cheat_warning(game / "any.exe", game) for game in installed)), None))
    put(prefix, {path: Program(EVERY_PROGRAM, str(prefix), bits, dlls) for bits, path in folders.items()}, [])
    print(f"Installed vkdxgi ({', '.join(folders)}) for every program in the Wine prefix {prefix}")
