"""A launcher's command line: which word is the game, and which prefix it will run in."""
from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from .. import files, pe, programs, wine
from ..messages import Refusal
from ..search import settled

ASSIGNMENT = re.compile(r"[A-Za-z_]\w*=.*", re.S)
WINE = re.compile(r"wine(64)?(-\w+)?")
STARTERS = ("explorer.exe", "start.exe", "cmd.exe", "wineconsole.exe")  # Wine's own, which start the next word


def inherited_environment() -> dict[str, str]:
    """As the launcher gave it: Python adds LC_CTYPE to its own under the C locale."""
    environment = dict(os.environ)
    with suppress(OSError):
        given = dict(item.partition(b"=")[::2] for item in Path("/proc/self/environ").read_bytes().split(b"\0"))
        environment.pop("LC_CTYPE", None)
        if b"LC_CTYPE" in given:
            environment["LC_CTYPE"] = os.fsdecode(given[b"LC_CTYPE"])
    return environment


class CommandLine:
    def __init__(self, words: list[str]) -> None:
        self.words, self.environment = list(words), inherited_environment()
        while len(self.words) > 1 and ASSIGNMENT.fullmatch(self.words[0]):  # vkdxgi run NAME=VALUE %command%
            name, _, value = self.words.pop(0).partition("=")
            self.environment[name] = value

    def assignments(self, name: str) -> list[int]:
        """Where `env NAME=VALUE` sets a variable further down the line."""
        start = next((place for place, word in enumerate(self.words) if os.path.basename(word) == "env"), None)
        return [] if start is None else [place for place in range(start, len(self.words))
                                         if self.words[place].startswith(f"{name}=")]

    def variable(self, name: str) -> str:
        places = self.assignments(name)
        return self.words[places[-1]].partition("=")[2] if places else self.environment.get(name, "")

    def override(self, dlls: list[str]) -> None:
        """Of two entries for one DLL, Wine takes the later."""
        entries = [f"{dll}=n,b" for dll in dlls]
        self.environment["WINEDLLOVERRIDES"] = ";".join(filter(None, [self.environment.get("WINEDLLOVERRIDES"),
                                                                      *entries]))
        for place in self.assignments("WINEDLLOVERRIDES"):
            self.words[place] = ";".join([self.words[place], *entries])

    def uses(self, pattern: str | re.Pattern[str]) -> bool:
        return any(re.fullmatch(pattern, os.path.basename(word)) for word in self.words)

    def prefix(self) -> Path:
        """It may not exist yet."""
        steams, named = self.variable("STEAM_COMPAT_DATA_PATH"), self.variable("WINEPREFIX")
        if self.uses(r"umu[-_]run(\.py)?"):
            path = named or f"~/Games/umu/{self.variable('GAMEID') or 'umu-default'}"
        elif steams and (self.uses("proton") or not (named or self.uses(WINE))):
            path = f"{steams}/pfx"
        else:
            path = named or "~/.wine"
        return wine.prefix_at(Path(os.path.expanduser(path))) or Path(os.path.expanduser(path))

    def path_of(self, word: str) -> Path:
        if wine.is_windows_path(word):
            return wine.unix_path(word, self.prefix())
        path = Path(os.path.expanduser(word))
        return Path.cwd() / path if os.path.lexists(path) else files.follow(Path("/"), str(Path.cwd() / path))

    def find_program(self) -> tuple[int, Path] | None:
        """The word that names the Windows program, and that file. Later words are its own arguments."""
        for place, word in enumerate(self.words):
            after_wine = place > 0 and WINE.fullmatch(os.path.basename(self.words[place - 1]))
            if word.lower().endswith(".exe") or after_wine:
                path = self.path_of(word if word.lower().endswith(".exe") else f"{word}.exe")
                if pe.image_or_none(path) and "/drive_c/windows/" not in str(path).lower():
                    return place, settled(path)
                if word.lower().endswith(".exe") and path.name.lower() not in STARTERS and not word.startswith("-") \
                        and not ASSIGNMENT.fullmatch(word) and "/drive_c/windows/" not in str(path).lower():
                    raise Refusal(f"{word} is missing, or is not a Windows program.")
        return None

    def umu_configured(self) -> Path | None:
        """`umu-run --config FILE.toml` has the program and the prefix in that file."""
        if "--config" not in self.words[:-1] or not self.uses(r"umu[-_]run(\.py)?"):
            return None
        text = files.decode(Path(self.words[self.words.index("--config") + 1]).read_bytes())
        exe = re.search(r"""^\s*exe\s*=\s*(["'])(.+?)\1""", text, re.M)
        return settled(self.path_of(exe[2])) if exe else None

    def game_folder(self, exe: Path | None) -> Path | None:
        """Steam names it. A launcher that Steam started passes that on to other games, so it must hold the program."""
        named = self.variable("STEAM_COMPAT_INSTALL_PATH")
        folder = files.real(Path(named)) if named else None
        return folder if folder and (files.within(exe, folder) if exe else self.uses("proton")) else None

    def programs(self) -> tuple[Path | None, list[Path]]:
        """The program that is started, if the line names one, and those that will draw."""
        named = self.find_program()
        exe = named[1] if named else self.umu_configured()
        folder = self.game_folder(exe)
        # Steam starts some games through a batch file, or a store's URL.
        found = programs.behind(exe, folder) if exe else programs.in_folder(folder) if folder else []
        if not found:
            raise Refusal("The command names no Windows program.")
        return exe, [settled(each) for each in found]
