#!/usr/bin/env python3
"""Write a C header with the outlines of a monospaced TrueType font's printable ASCII glyphs, as polygons.

Usage: embed_font.py FONT.ttf HEADER
"""
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

Point = tuple[float, float]
Contour = list[tuple[Point, bool]]  # each point, and whether it is on the curve

# A vertex is two bytes: x to the right, with MOVE set where a contour starts, and y downwards.
ADVANCE, BASELINE, MOVE = 124, 190, 0x80
ON_CURVE, SHORT_X, SHORT_Y, REPEAT, SAME_X, SAME_Y = 1, 2, 4, 8, 16, 32
STEPS = 3  # lines for each quadratic curve


class Font:
    def __init__(self, path: Path) -> None:
        self.data = path.read_bytes()
        records = range(12, 12 + 16 * self.number("H", 4), 16)
        self.tables = {self.data[at:at + 4].decode(): self.number("I", at + 8) for at in records}
        self.advance = self.number("H", self.tables["hhea"] + 10)

    def number(self, kind: str, at: int) -> int:
        return int(struct.unpack_from(">" + kind, self.data, at)[0])

    def glyph_index(self, code: int) -> int:
        """From the first character map of format 4."""
        cmap = self.tables["cmap"]
        maps = (cmap + self.number("I", cmap + 8 + 8 * i) for i in range(self.number("H", cmap + 2)))
        table = next(at for at in maps if self.number("H", at) == 4)
        column = self.number("H", table + 6)
        end = next(at for at in range(table + 14, table + 14 + column, 2) if self.number("H", at) >= code)
        start, delta, offset = (self.number("H", end + 2 + i * column) for i in (1, 2, 3))
        index = self.number("H", end + 2 + 3 * column + offset + 2 * (code - start)) if offset else code
        return (index + delta) & 0xffff

    def glyph_offset(self, index: int) -> int:
        if self.number("h", self.tables["head"] + 50):
            return self.tables["glyf"] + self.number("I", self.tables["loca"] + 4 * index)
        return self.tables["glyf"] + 2 * self.number("H", self.tables["loca"] + 2 * index)

    def coordinates(self, at: int, flags: list[int], short: int, same: int) -> tuple[list[int], int]:
        values, value = [], 0
        for flag in flags:
            if flag & short:
                value += self.data[at] if flag & same else -self.data[at]
                at += 1
            elif not flag & same:
                value += self.number("h", at)
                at += 2
            values.append(value)
        return values, at

    def contours(self, character: str) -> list[Contour]:
        index = self.glyph_index(ord(character))
        at = self.glyph_offset(index)
        if at == self.glyph_offset(index + 1):
            return []
        count = self.number("h", at)
        if count < 0:
            raise SystemExit(f"embed_font.py: '{character}' is a composite glyph, which is not supported")
        ends = [self.number("H", at + 10 + 2 * i) + 1 for i in range(count)]
        at += 12 + 2 * count + self.number("H", at + 10 + 2 * count)  # past the hinting instructions
        flags: list[int] = []
        while len(flags) < ends[-1]:
            repeats = self.data[at] & REPEAT
            flags += [self.data[at]] * (1 + (self.data[at + 1] if repeats else 0))
            at += 2 if repeats else 1
        xs, at = self.coordinates(at, flags, SHORT_X, SAME_X)
        ys, _ = self.coordinates(at, flags, SHORT_Y, SAME_Y)
        points: Contour = [((x, y), bool(flag & ON_CURVE)) for x, y, flag in zip(xs, ys, flags)]
        return [points[start:end] for start, end in zip([0, *ends], ends)]


def mix(a: Point, b: Point, t: float) -> Point:
    return a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t


def flatten(contour: Contour) -> Iterator[Point]:
    """Between two control points in a row, TrueType implies a point on the curve."""
    for i, (point, on_curve) in enumerate(contour):
        if on_curve:
            yield point
            continue
        start, end = (other if on else mix(other, point, 0.5)
                      for other, on in (contour[i - 1], contour[(i + 1) % len(contour)]))
        for step in range(1, STEPS + 1):
            yield mix(mix(start, point, step / STEPS), mix(point, end, step / STEPS), step / STEPS)


def polygon(contour: Contour, scale: float) -> list[tuple[int, int]]:
    """Closed: it ends where it starts."""
    points = [(min(max(round(x * scale), 0), ADVANCE), min(max(BASELINE - round(y * scale), 0), 255))
              for x, y in flatten(contour)]
    points = [point for i, point in enumerate(points) if point != points[i - 1]]
    return [(x | MOVE, y) for x, y in points[-1:]] + points


def main() -> None:
    font = Font(Path(sys.argv[1]))
    scale = ADVANCE / font.advance
    vertices: list[tuple[int, int]] = []
    starts = [0]
    for code in range(ord(" "), ord("~") + 1):
        for contour in font.contours(chr(code)):
            vertices += polygon(contour, scale)
        starts.append(len(vertices))
    cap_height = round(scale * max(y for contour in font.contours("H") for (_, y), _ in contour))
    Path(sys.argv[2]).write_text(f"""#pragma once
#include <stdint.h>
enum {{ OUTLINE_ADVANCE = {ADVANCE}, OUTLINE_BASELINE = {BASELINE}, OUTLINE_CAP_HEIGHT = {cap_height},
       OUTLINE_MOVE = {MOVE} }};
static const uint16_t outline_starts[] = {{{",".join(map(str, starts))}}};
static const uint8_t outline_vertices[][2] = {{{",".join(f"{{{x},{y}}}" for x, y in vertices)}}};
""")


if __name__ == "__main__":
    main()
