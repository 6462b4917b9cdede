"""vkdxgi remove"""
from __future__ import annotations

import os
from contextlib import ExitStack, suppress
from pathlib import Path

from .. import files, programs, wine
from ..changes import index, mods, registry
from ..changes.folder import changing
from ..changes.record import EVERY_PROGRAM, RECORD, Program
from ..messages import Refusal, listing, say
from ..search import Search
from . import installs


def clear_overrides(owner: str, chosen: list[Program]) -> None:
    with ExitStack() as stack:
        registries = {prefix: stack.enter_context(registry.editing(Path(prefix)))
                      for prefix in sorted({program.prefix for program in chosen})
                      if Path(prefix, "user.reg").exists()}
        for program in chosen:
            if program.prefix in registries:
                registries[program.prefix].set_overrides(program.name, owner, [])


def names(chosen: list[Program]) -> str:
    return ", ".join(sorted({installs.title(program) for program in chosen}))


def choose(among: list[Program], name: str | None, prefix: Path | None) -> list[Program]:
    return [program for program in among if not program.temporary and (not prefix or program.prefix == str(prefix))
            and (program.name.lower() == name.lower() if name else program.name != EVERY_PROGRAM)]


def remove_recorded(path: Path, name: str | None, prefix: Path | None) -> bool:
    with changing(path) as folder:
        chosen = choose(folder.record.programs, name, prefix)
        if not chosen:
            with suppress(OSError):
                (path / files.SCRATCH).unlink()
            if any(program.temporary for program in folder.record.programs):
                say(f"`vkdxgi run` is using {path}, and will put it back when the game ends.")
            elif folder.record.programs:
                say(f"In {path} it is installed only for {names(folder.record.programs)}.")
            return False
        clear_overrides(folder.record.id, chosen)
        folder.drop(chosen)
        others = names(folder.record.programs)
        print(f"Removed vkdxgi for {names(chosen)}" + (f". Its files stay, for {others}" if others else ""))
        if not others and installs.copies_by_hand(path):
            say(f"The copy of vkdxgi that was in {path} before is back. Run `remove` again to delete that too.")
    return True


def remove_copies(path: Path) -> bool:
    with changing(path):
        copies = installs.copies_by_hand(path)
        for dll in copies:
            for mod in mods.MODS:
                ini = files.find(path, mod.ini)
                if ini and mod.keys and dll.name.lower() == mod.dll and mod.is_set_in(mods.read_ini(path, mod)):
                    files.write_whole(files.real(ini), mods.unchain(mod, ini.read_bytes(), b""), ini.stat().st_mode)
            dll.unlink()
            print(f"Removed {dll}, a copy of vkdxgi that was made by hand. An override that you set for it stays.")
    return bool(copies)


def clear_listed(entry: index.Entry, name: str | None, prefix: Path | None) -> bool:
    """For a folder that has lost its record."""
    chosen = choose(entry.record.programs, name, prefix)
    clear_overrides(entry.record.id, chosen)
    entry.record.programs = [program for program in entry.record.programs if program not in chosen]
    if entry.record.programs:
        index.remember(entry.folder, entry.record, [])
    else:
        index.forget(entry.folder)
    if chosen:
        print(f"Cleared the override for {names(chosen)}, whose files are no longer in {entry.folder}")
    return bool(chosen)


def clear_unlisted(search: Search, exe: Path) -> bool:
    """Release 1.0.0 kept no list, so all that is left of its install for a deleted game is in the registry."""
    prefixes = search.known_prefixes()
    with suppress(Refusal):
        prefixes = [search.prefix(exe)] if search.named_prefix or search.owners(exe) else prefixes
    prefixes += filter(None, [None if search.named_prefix else wine.prefix_around(exe)])
    found = [(prefix, owner) for prefix in dict.fromkeys(prefixes) for name, owner in installs.unlisted(prefix)
             if name.lower() == exe.name.lower()]
    if len(found) > 1 and not search.named_prefix:
        raise Refusal(f"{exe} is gone, and several installs have its name. Choose one with --prefix:"
                      + listing(dict(found)))
    for prefix, owner in found:
        with registry.editing(prefix) as overrides:
            overrides.set_overrides(exe.name, owner, [])
        print(f"Cleared the override for {exe.name} in {prefix}")
    return bool(found)


def remove_from(places: list[tuple[Path, str | None]], prefix: Path | None) -> bool:
    done = [remove_recorded(path, name, prefix) for path, name in places if path.is_dir()]
    for path, _ in places:
        index.drop_scratch(path)
    return any(done + [clear_listed(entry, name, prefix) for path, name in places for entry in index.entries()
                       if entry.folder == path and entry.gone])


def for_game(search: Search) -> None:
    named = files.real(Path(os.path.expanduser(search.named_prefix))) if search.named_prefix else None
    prefix = wine.prefix_at(named) if named else None  # one that is gone restricts nothing
    places = installs.places(search)
    done = remove_from(places, prefix) or any([remove_copies(path) for path, _ in places if path.is_dir()])
    if not done and search.path and not search.path.exists():
        done = clear_unlisted(search, search.path)
    if done:
        return
    path = search.existing_path()
    if (path / "drive_c/windows/system32" / RECORD).exists():
        raise Refusal(f"It is installed for the whole of {path}. Add --system to remove that.")
    role = programs.role(path) if path.is_file() else None
    print(f"vkdxgi is not installed for {search.game or path.name}" + (f", which looks like {role}" if role else ""))


def for_prefix(prefix: Path) -> None:
    if not remove_from([(path, EVERY_PROGRAM) for path in wine.system_folders(prefix).values()], None):
        print(f"vkdxgi is not installed for the whole of {prefix}")
