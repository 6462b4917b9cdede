"""The part of YAML that Lutris and Bottles write: nested mappings of strings. Lists are read as empty."""
from __future__ import annotations

import re
from typing import Any

QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^']|'')*'"""
ENTRY = re.compile(rf"""({QUOTED}|[^\s"'].*?)[ \t]*:(?:[ \t]+(.*))?""")
ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "_": "\xa0", "N": "\x85", "0": "\0"}


def unescape(match: re.Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else ESCAPES.get(code, code)


def scalar(lines: list[str]) -> str:
    """A long value is folded over several lines. In double quotes, a backslash at a line's end joins it to the next."""
    text = "\n".join(line.strip() for line in lines).strip()
    quoted = re.match(QUOTED, text, re.S)
    if text[:1] in ("'", '"') and not quoted:
        raise ValueError("it is damaged (a quote is not closed)")
    if quoted and text[0] == "'":
        return quoted[0][1:-1].replace("''", "'").replace("\n", " ")
    if quoted:
        joined = re.sub(r"\\(.)", lambda match: "" if match[1] == "\n" else match[0], quoted[0][1:-1], flags=re.S)
        return re.sub(r"\\(x\w{2}|u\w{4}|U\w{8}|.)", unescape, joined.replace("\n", " "))
    text = re.sub(r"^[|>][+-]?\n|(^|[ \t])#.*", "", text, flags=re.M).strip().replace("\n", " ")
    return "" if text in ("~", "null", "{}", "[]") else text


def indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def mapping(lines: list[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    starts = [place for place, line in enumerate(lines) if indent(line) <= indent(lines[0])]
    for start, end in zip(starts, [*starts[1:], len(lines)]):
        line, below = lines[start].strip(), lines[start + 1:end]
        if re.match(r"[-?:](\s|$)|'$", line):  # a list's item, a complex key, or the end of a string of several lines
            continue
        entry = ENTRY.fullmatch(line)
        if not entry:
            raise ValueError(f"it is damaged (at {line[:40]!r})")
        value = re.sub(r"^([&!]\S*\s*)*(#.*)?", "", entry[2] or "")
        nested = not value and below and (ENTRY.fullmatch(below[0].strip()) or below[0].lstrip().startswith("- "))
        found[scalar([entry[1]])] = mapping(below) if nested else scalar([value, *below])
    return found


def parse(text: str) -> dict[str, Any]:
    lines = [line for line in re.split(r"\r\n?|\n", text) if not re.fullmatch(r"\s*(#.*)?|---\s*|\.\.\.|\{\}", line)]
    return mapping(lines)
