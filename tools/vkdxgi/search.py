"""From the words that a player gives for a game, to its program and its prefix."""
from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Iterable

from . import files, launchers, programs, wine
from .changes import index
from .launchers.game import Game
from .messages import Refusal, listing, say, warn


def simple(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def settled(exe: Path) -> Path:
    """With the folder's links resolved. Wine looks for DLLs beside the name that was started, so that one is kept."""
    return files.real(exe.parent) / exe.name


def top_of(game: Game) -> Path:
    return files.real(game.folder or (game.exe or Path()).parent)


def uncertain(exe: Path, candidates: dict[Path, str]) -> Refusal:
    return Refusal(f"It is not certain which prefix {exe.name} runs in. Choose one with --prefix:"
                   + listing(f"{prefix}  ({reason})" for prefix, reason in candidates.items()))


class Search:
    """`path` is the file or folder that the words stand for. It need not exist; it is None for an unknown name."""

    def __init__(self, words: str, named_prefix: str | None) -> None:
        self.words, self.named_prefix = words, named_prefix
        self.game: Game | None = None  # if it was given by name
        self.drive_prefix: Path | None = None  # if it was given by a path that means something in one prefix alone
        self.path: Path | None = None
        windows = wine.is_windows_path(words)
        given = Path(os.path.abspath(os.path.expanduser(words)))
        given = given if os.path.lexists(given) else files.follow(Path("/"), str(given))
        self.games = launchers.all_games(None if windows else given / "any")
        if windows:
            self.path = self.by_windows_path()
        elif words and os.path.lexists(given):
            self.path = given
            if given.is_symlink() and given.is_file() and not self.owners(settled(given)):
                self.path = files.real(given) if self.owners(files.real(given)) else given  # a launcher starts that
        elif words:
            self.game = self.by_name() if not words.startswith(("/", "./", "../", "~")) else None
            if self.game:
                self.path = self.game.folder or self.game.exe
            elif "/" in words or given.suffix.lower() == ".exe":
                self.path = given

    def known_prefixes(self) -> list[Path]:
        plain = map(wine.prefix_at, (wine.default_prefix(), Path(os.path.expanduser("~/.wine"))))
        return list(dict.fromkeys([*filter(None, plain), *(each for game in self.games for each in game.prefixes())]))

    def by_windows_path(self) -> Path:
        prefixes = [wine.require_prefix(self.named_prefix)] if self.named_prefix else self.known_prefixes()
        paths = {prefix: wine.unix_path(self.words, prefix) for prefix in prefixes or [wine.default_prefix()]}
        found = {prefix: path for prefix, path in paths.items() if path.exists()}
        if len(set(map(files.real, found.values()))) > 1:
            raise Refusal(f"{self.words} is in several prefixes. Choose one with --prefix:{listing(found)}")
        if len(found) == 1 and self.words[0] not in "zZ":
            self.drive_prefix, = found
        listed = [path for path in paths.values() for entry in index.entries()  # for a game that is gone
                  if files.within(entry.folder, path.parent if path.suffix.lower() == ".exe" else path)]
        return next(iter([*found.values(), *listed, *paths.values()]))

    def by_name(self) -> Game | None:
        wanted = simple(self.words)
        exact = [game for game in self.games if self.words == game.id or (wanted and wanted == simple(game.name))
                 or (game.exe and self.words.lower() == game.exe.name.lower())]
        partial = [game for game in self.games if len(wanted) > 2 and not wanted.isdigit()
                   and wanted in simple(game.name)]
        found = exact or partial
        found = [game for game in found if game.prefixes()] or found  # not a soundtrack, or a shortcut never started
        # A bottle often has the name of the program in it.
        found = [game for game in found if top_of(game).name != "drive_c"] or found
        if len({(top_of(game), *game.prefixes()) for game in found}) > 1:
            raise Refusal(f"'{self.words}' fits several games. Give one's ID or path:"
                          + listing(f"{game}: {game.exe or game.folder}" for game in found))
        return found[0] if found else None

    def existing_path(self) -> Path:
        if not self.path:
            raise Refusal(f"'{self.words}' is not a file, nor a game that Steam, Heroic, Lutris or Bottles lists.")
        self.path.stat()
        return self.path

    def program(self) -> Path:
        """The program that draws."""
        path = self.existing_path()
        if path.is_dir():
            inside = [game for game in ([self.game] if self.game else self.games)
                      if game.exe and game.exe.is_file() and files.within(settled(game.exe), files.real(path))]
            found = [exe for game in inside if game.exe and programs.role(game.exe) in (None, "a launcher")
                     for exe in programs.behind(game.exe, game.folder)] or programs.in_folder(path)
        else:
            found = programs.behind(path) if self.game else programs.behind_stub(path) or [path]
        found = list({settled(exe): exe for exe in found}.values())
        if not found:
            raise Refusal(f"{path} is a folder with no Windows game in it. Name the game's .exe file.")
        if len(found) > 1:
            raise Refusal(f"{path} has several programs that may be the game. Name one:{listing(found)}")
        exe, role = settled(found[0]), programs.role(found[0])
        if exe != settled(path):
            say(f"The program that draws is {exe}")
        if role:
            likely = [other for other in programs.in_folder(programs.game_root(exe)) if other != exe][:10]
            warn(f"{exe.name} looks like {role}, and vkdxgi helps only the program that draws."
                 + (f" That may be:{listing(likely)}" if likely else ""))
        return exe

    def owners(self, exe: Path) -> list[Game]:
        """The launchers' entries that start this program."""
        if self.game:
            return [self.game]
        spellings = [exe, *([self.path] if self.path else [])]
        around = {files.real(folder) for path in spellings for folder in (path, *path.parents)}
        owners = [game for game in self.games if game.folder and top_of(game) in around]
        return owners + [game for game in self.games if game.exe and not game.folder and top_of(game) in around
                         and (top_of(game) == exe or exe in map(settled, [game.exe, *programs.behind(game.exe)]))]

    def prefix(self, exe: Path, earlier: Iterable[str] = ()) -> Path:
        """`earlier` are the prefixes that it is installed in already."""
        if self.named_prefix:
            return wine.require_prefix(self.named_prefix)
        owners = self.owners(exe)
        variable = wine.prefix_at(wine.default_prefix()) if os.environ.get("WINEPREFIX") else None
        candidates = {prefix: str(game) for game in owners for prefix in game.prefixes()}
        if self.drive_prefix:
            candidates = {self.drive_prefix: candidates.get(self.drive_prefix, self.words)}
        if len(candidates) == 1:
            (prefix, source), = candidates.items()
            if os.environ.get("WINEPREFIX") and variable != prefix:
                say(f"Passed over WINEPREFIX: the prefix of {source} is another. --prefix overrides that.")
            return prefix
        if owners and not candidates:
            raise Refusal(f"{owners[0]} has no Wine prefix yet. Start the game once, or name its prefix with --prefix.")
        if not owners:
            if "/steamapps/common/" in str(exe).lower():
                raise Refusal(f"No manifest of Steam's lists {exe}. Name its prefix with --prefix.")
            return self.unlisted_prefix(exe, earlier)
        raise uncertain(exe, candidates)

    def unlisted_prefix(self, exe: Path, earlier: Iterable[str]) -> Path:
        """For a program that no launcher lists."""
        named = {wine.require_prefix(wine.default_prefix()): "WINEPREFIX"} if os.environ.get("WINEPREFIX") else {}
        signs = {wine.prefix_around(path): "it holds the game" for path in (self.path or exe, exe)}
        signs.update({} if named else {wine.prefix_at(Path(each)): "vkdxgi is installed there" for each in earlier})
        candidates = {prefix: reason for prefix, reason in signs.items() if prefix}
        # A launcher's entry for a program nearby may be this game's, or just another download.
        hints = {} if candidates else {prefix: f"{game}, in a folder around it" for game in self.games
                                       if game.exe and files.within(exe, top_of(game)) for prefix in game.prefixes()}
        candidates.update(named)
        if len(candidates) > 1 or hints.keys() - candidates.keys():
            raise uncertain(exe, {**hints, **candidates})
        if candidates:
            return next(iter(candidates))
        prefix = wine.require_prefix(wine.default_prefix())
        say(f"No launcher lists {exe.name}, so the prefix is Wine's default. --prefix names another.")
        return prefix

    def whole_prefix(self) -> Path:
        """For --system: the words are a prefix, or a game in it."""
        path = self.existing_path()
        itself = None if self.named_prefix or self.game else wine.prefix_at(path)
        return itself or self.prefix(files.real(path) if path.is_dir() else settled(path))


def whole_prefix(words: str | None, named_prefix: str | None) -> Path:
    if words is None:
        return wine.require_prefix(named_prefix or wine.default_prefix())
    return Search(words, named_prefix).whole_prefix()
