"""Valve's KeyValues, as text and in binary. Keys are given in lower case, since Steam ignores their case."""
from __future__ import annotations

import re
from typing import Any

TOKEN = re.compile(r'//[^\n]*|\[[!$][^\]\n]*\]|"((?:[^"\\]|\\.)*)"|([{}])|([^\s{}"]+)|(")', re.S)
TABLE, STRING, END = 0, 1, 8
NUMBER_SIZES = {2: 4, 3: 4, 4: 4, 6: 4, 7: 8, 10: 8}


def parse_text(text: str) -> dict[str, Any]:
    tables: list[dict[str, Any]] = [{}]
    key = None
    for token in TOKEN.finditer(text):
        quoted, brace, bare, stray_quote = token.groups()
        word = bare if quoted is None else re.sub(r'\\([\\"])', r"\1", quoted)
        if stray_quote or (brace == "{" and key is None) or (brace == "}" and (key is not None or len(tables) == 1)):
            raise ValueError(f"it is damaged (line {text.count(chr(10), 0, token.start()) + 1})")
        if brace == "}":
            tables.pop()
        elif key is None:
            key = None if word is None else word.lower()
        elif brace or word is not None:
            tables[-1][key] = {} if brace else word
            tables += [tables[-1][key]] if brace else []
            key = None
    if len(tables) > 1 or key is not None:
        raise ValueError("it is damaged (cut short)")
    return tables[0]


def parse_binary(data: bytes) -> dict[str, Any]:
    """Numbers are unsigned."""
    tables: list[dict[str, Any]] = [{}]
    place = 0

    def string() -> str:
        nonlocal place
        start, place = place, data.find(b"\0", place) + 1
        if not place:
            raise ValueError("it is damaged (cut short)")
        return data[start:place - 1].decode("utf-8", "surrogateescape")

    while place < len(data):
        kind, place = data[place], place + 1
        if kind == END:
            if len(tables) == 1:
                break
            tables.pop()
            continue
        key = string().lower()
        if kind == TABLE:
            tables[-1][key] = {}
            tables.append(tables[-1][key])
        elif kind == STRING:
            tables[-1][key] = string()
        elif kind in NUMBER_SIZES:
            tables[-1][key] = int.from_bytes(data[place:place + NUMBER_SIZES[kind]], "little")
            place += NUMBER_SIZES[kind]
        else:
            raise ValueError(f"it is damaged (a value of type {kind})")
    if len(tables) > 1:
        raise ValueError("it is damaged (cut short)")
    return tables[0]
