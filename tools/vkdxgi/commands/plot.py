"""vkdxgi plot: a column for each log, with frame time above lag, on shared scales."""
from __future__ import annotations

import itertools
import math
import os
import sys
from html import escape
from pathlib import Path
from typing import Sequence

from .. import frame_log
from ..frame_log import Frames
from ..messages import Refusal

COLUMN, LEFT, WIDTH = 440, 50, 370
HEADING, ROW, HEIGHT = 78, 180, 125
COLORS = ("#0072b2", "#d55e00", "#009e73", "#666666")  # these stay apart for colour-blind readers


def text(x: float, y: float, words: str, attributes: str = "") -> str:
    printable = "".join(letter if letter.isprintable() else "?" for letter in words)
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(printable)}</text>'


def summary(frames: Frames) -> list[str]:
    lag = frames.lag()
    return [f"mean {1000 / frames.mean():.1f} fps ({frames.mean():.2f} ms)",
            f"1% low {1000 / frames.low():.1f} fps ({frames.low():.2f} ms)",
            "lag not known" if lag is None else f"lag {lag:.1f} ms"]


def scale(series: Sequence[Sequence[float | None]]) -> tuple[float, int]:
    """A round step, and how many of them to draw. A loading screen's few long frames may go off the top."""
    tops = [1.0]
    for values in series:
        known = sorted(value for value in values if value is not None)
        tops += [min(known[-1], 2 * known[len(known) * 99 // 100])] if known else []
    power = 10.0 ** math.floor(math.log10(max(tops) / 5))
    step = next(step for step in (power, 2 * power, 5 * power, 10 * power) if 5 * step >= max(tops))
    return step, math.floor(max(tops) / step) + 1


def points(times: list[float], values: Sequence[float | None], top: float) -> str:
    """The least and greatest value in each pixel's width, so that a long log keeps its spikes and stays small."""
    total = sum(times)
    known = ((round(WIDTH * end / total), value) for end, value in zip(itertools.accumulate(times), values)
             if value is not None)
    found = []
    for x, group in itertools.groupby(known, key=lambda point: point[0]):
        heights = [HEIGHT * (1 - min(value / top, 1)) for _, value in group]
        found += [f"{LEFT + x},{y:.1f}" for y in sorted({min(heights), max(heights)})]
    return " ".join(found)


def panel(title: str, frames: Frames, values: Sequence[float | None], grid: tuple[float, int], color: str) -> list[str]:
    step, steps = grid
    parts = [text(LEFT, -9, title)]
    for level in range(steps + 1):
        y = HEIGHT * (1 - level / steps)
        parts += [f'<path d="M{LEFT} {y:.0f}h{WIDTH}" stroke="#ddd"/>',
                  text(LEFT - 6, y + 4, f"{level * step:g}", 'text-anchor="end"')]
    line = points(frames.times, values, step * steps)
    return parts + [f'<polyline points="{line}" fill="none" stroke="{color}" stroke-linejoin="round"/>' if line
                    else text(LEFT + WIDTH / 2, HEIGHT / 2 - 6, "not in this log", 'text-anchor="middle"'),
                    text(LEFT + WIDTH, HEIGHT + 16, f"{len(frames.times)} frames in {sum(frames.times) / 1000:.1f} s",
                         'text-anchor="end" fill="#555"')]


def draw(logs: list[tuple[str, Frames]]) -> str:
    rows: dict[str, Sequence[Sequence[float | None]]] = {"Frame time, ms": [frames.times for _, frames in logs]}
    if any(frames.lag() is not None for _, frames in logs):
        rows["Lag, from a frame's start to the display, ms"] = [frames.lags for _, frames in logs]
    width, height = COLUMN * len(logs), HEADING + ROW * len(rows) - 20
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>']
    for column, ((name, frames), color) in enumerate(zip(logs, itertools.cycle(COLORS))):
        mean, low, lag = summary(frames)
        x = COLUMN * column + LEFT
        parts += [text(x, 18, name[-44:], f'font-weight="bold" font-size="14" fill="{color}"'),
                  text(x, 35, mean), text(x, 50, low), text(x + WIDTH, 35, lag, 'text-anchor="end" font-weight="bold"')]
        for row, (title, series) in enumerate(rows.items()):
            parts += [f'<g transform="translate({COLUMN * column} {HEADING + ROW * row + 4})">',
                      *panel(title, frames, series[column], scale(series), color), "</g>"]
    return "\n".join([*parts, "</svg>", ""])


def plot(paths: list[Path], output: str | None) -> None:
    distinct = len({path.name for path in paths}) == len(paths)
    logs = [(path.name if distinct else str(path), frame_log.read(path)) for path in paths]
    output = output or (f"{paths[0].stem}.svg" if os.isatty(1) else "-")
    if output != "-" and os.path.exists(output) and any(path.samefile(output) for path in paths):
        raise Refusal(f"{output} is one of the logs. Name another file for the picture.")
    lines = [f"{name}: {', '.join(summary(frames))}" for name, frames in logs]
    if output == "-":
        sys.stdout.buffer.write(draw(logs).encode())
        print(*lines, sep="\n", file=sys.stderr)
    else:
        Path(output).write_bytes(draw(logs).encode())
        print(*lines, f"Wrote {output}", sep="\n")
