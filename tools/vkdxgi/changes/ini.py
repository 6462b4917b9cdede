"""Editing a mod's .ini file, and leaving its encoding, line ends and other lines as they are."""
from __future__ import annotations

import re

from ..files import split_bom


class Ini:
    def __init__(self, data: bytes) -> None:
        self.mark, self.encoding = split_bom(data)
        self.errors = "surrogateescape" if self.encoding == "utf-8" else "surrogatepass"
        text = data[len(self.mark):].decode(self.encoding, self.errors)
        self.newline = "\n" if "\n" in text and "\r\n" not in text else "\r\n"
        self.lines: list[str] = re.findall(r"[^\n]*\n|[^\n]+", text)

    def __bytes__(self) -> bytes:
        return self.mark + "".join(self.lines).encode(self.encoding, self.errors)

    def parsed(self) -> list[tuple[str, str | None, str]]:
        """Each line's section, key and value, with the names in lower case. A header's key is "[", a comment's None."""
        section = ""
        found: list[tuple[str, str | None, str]] = []
        for line in self.lines:
            header = re.match(r"\s*\[([^\]]*)\]", line)
            section = header[1].strip().lower() if header else section
            key, equals, value = line.strip().partition("=")
            is_setting = equals and not key.startswith((";", "#", "/"))
            found.append((section, "[" if header else key.strip().lower() if is_setting else None, value.strip()))
        return found

    def places(self, section: str, key: str) -> list[int]:
        return [place for place, line in enumerate(self.parsed()) if line[:2] == (section.lower(), key.lower())]

    def get(self, section: str, key: str) -> str | None:
        return next((self.parsed()[place][2] for place in self.places(section, key)), None)

    def set(self, section: str, key: str, value: str | None) -> None:
        """None takes the key out."""
        places = self.places(section, key)
        for place in reversed(places):
            del self.lines[place]
        if value is None:
            return
        if self.lines and not self.lines[-1].endswith("\n"):
            self.lines[-1] += self.newline
        if not self.places(section, "["):
            self.lines.append(f"[{section}]{self.newline}")
        self.lines.insert(places[0] if places else self.places(section, "[")[0] + 1, f"{key}={value}{self.newline}")

    def drop_if_empty(self, section: str) -> None:
        if all(key in ("[", None) for name, key, _ in self.parsed() if name == section.lower()):
            for place in reversed(self.places(section, "[")):
                del self.lines[place]
