"""DLL overrides in a prefix's registry."""
from __future__ import annotations

import re
import struct
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from .. import wine
from ..files import SCRATCH, locked, write_whole
from ..messages import Refusal
from ..release import DLLS
from .record import EVERY_PROGRAM

OVERRIDE = '"native,builtin"'
WINE_TIMEOUT = 10  # seconds; Wine's server outlives its last program by a few
SECTION = re.compile(r"^\n?\[((?:\\.|[^\]\\\n])*)\].*\n(?:[^\[\n].*\n)*", re.M)


class Registry:
    """A prefix's user.reg. It is edited as text, under `editing`.

    Overrides go by a program's name alone, which games in two folders may share. So the key
    AppDefaults\\NAME\\vkdxgi\\DLL has a value for each folder that needs the override, and "previous".
    The overrides of a whole prefix have theirs in Software\\Wine\\vkdxgi\\DLL.
    """

    def __init__(self, prefix: Path) -> None:
        self.path = (prefix / "user.reg").resolve()
        text = self.path.read_bytes().decode("latin-1")
        header = re.match(r"WINE REGISTRY Version 2(\r?\n)", text)
        if not header:
            raise Refusal(f"{self.path} is damaged: it must begin with the line 'WINE REGISTRY Version 2', in ASCII.")
        # After an edit by hand Wine takes CRLF and an unended last line too. Both are kept as they are.
        self.newline, self.unended = header[1], not text.endswith("\n")
        self.text = text.replace("\r\n", "\n") + "\n" * self.unended

    @staticmethod
    def unescape(text: str) -> str:
        plain = re.sub(r"\\x([0-9a-fA-F]{1,4})|\\(.)", lambda match: match[2] or chr(int(match[1], 16)), text)
        return plain.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")

    @staticmethod
    def escape(text: str) -> str:
        units = (chr(unit) for unit, in struct.iter_unpack("<H", text.encode("utf-16-le", "surrogatepass")))
        return "".join("\\" + unit if unit in "\\[]" else unit if " " <= unit <= "~" else f"\\x{ord(unit):04x}"
                       for unit in units)

    def section(self, key: str) -> re.Match[str] | None:
        sections = SECTION.finditer(self.text)
        return next((match for match in sections if self.unescape(match[1]).lower() == key.lower()), None)

    def values(self, key: str) -> dict[str, str]:
        """The data is as the file has it, with its quotes."""
        section = self.section(key)
        return {name.lower(): data for name, data in re.findall(r'^"(.*?)"=(.*)', section[0] if section else "", re.M)}

    def put(self, key: str, name: str, data: str | None) -> None:
        section = self.section(key)
        start, end = section.span() if section else (len(self.text), len(self.text))
        body = section[0] if section else f"\n[{self.escape(key)}] {int(time.time())}\n"
        line = f'"{name}"={data}\n' if data else ""
        body, replaced = re.subn(rf'^"{re.escape(name)}"=.*\n', lambda _: line, body, flags=re.M | re.I)
        body += "" if replaced else line
        self.text = self.text[:start] + (body if re.search(r'^["@]', body, re.M) else "") + self.text[end:]

    def owners(self) -> set[tuple[str, str]]:
        """Each program that has an override of ours, with the ID of the record that asked for it."""
        found = set()
        for section in SECTION.finditer(self.text):
            key = self.unescape(section[1]) if "vkdxgi" in section[1] else ""
            match = re.fullmatch(r"Software\\Wine\\(?:AppDefaults\\(.+)\\)?vkdxgi\\\w+", key, re.I)
            if match:
                found |= {(match[1] or EVERY_PROGRAM, owner) for owner in self.values(key) if owner != "previous"}
        return found

    @staticmethod
    def key_of(program: str) -> str:
        return r"Software\Wine" if program == EVERY_PROGRAM else rf"Software\Wine\AppDefaults\{program}"

    def native_dlls(self, program: str) -> set[str]:
        overrides = self.values(rf"{self.key_of(program)}\DllOverrides")
        return {dll for dll, order in overrides.items() if order.lower().startswith('"n')}

    def set_overrides(self, program: str, owner: str, dlls: list[str]) -> None:
        """Make these the only DLLs that `owner` overrides for the program."""
        before = self.text
        root = self.key_of(program)
        overrides = rf"{root}\DllOverrides"
        for dll in DLLS:
            claims = rf"{root}\vkdxgi\{dll}"
            owners, current = self.values(claims), self.values(overrides).get(dll)
            previous = owners.pop("previous", None)
            if dll in dlls:
                if not owners or current != OVERRIDE:
                    self.put(claims, "previous", current)
                self.put(claims, owner, '""')
                self.put(overrides, dll, OVERRIDE)
            elif owner in owners:
                self.put(claims, owner, None)
                if len(owners) == 1:
                    self.put(claims, "previous", None)
                    self.put(overrides, dll, previous if current == OVERRIDE else current)
        self.path.with_name(SCRATCH).unlink(missing_ok=True)
        if self.text != before:
            text = self.text[:-1] if self.unended else self.text
            write_whole(self.path, text.replace("\n", self.newline).encode("latin-1"), self.path.stat().st_mode)


@contextmanager
def editing(prefix: Path) -> Iterator[Registry]:
    """A running Wine would overwrite the file with its own copy, so wait for it to end."""
    with locked(prefix):
        deadline = time.monotonic() + WINE_TIMEOUT
        while wine.server_is_running(prefix):
            if time.monotonic() > deadline:
                raise Refusal(f"Wine is running in {prefix}. Close the game and its launcher, then try again.")
            time.sleep(0.1)
        yield Registry(prefix)
