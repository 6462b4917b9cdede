"""Reading a frame log, as vkdxgi wrote it or as a spreadsheet saved it again."""
from __future__ import annotations

import csv
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

from . import files
from .messages import Refusal, warn

FRAME_TIME, LAG = "msBetweenPresents", "DisplayLatency"
CHAIN = ("application", "processid", "swapchainaddress")
UNKNOWN = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-")


@dataclass
class Frames:
    """One swap chain's, in milliseconds."""
    times: list[float] = field(default_factory=list)
    lags: list[float | None] = field(default_factory=list)

    def mean(self) -> float:
        return fmean(self.times)

    def low(self) -> float:
        """The 1% low: the mean time of the slowest hundredth of the frames."""
        return fmean(sorted(self.times)[-math.ceil(len(self.times) / 100):])

    def lag(self) -> float | None:
        known = [lag for lag in self.lags if lag is not None]
        return fmean(known) if known else None


def column_name(text: str) -> str:
    return re.sub(r"[\W_]+", "", text).lower()


def number(text: str) -> float | None:
    """A spreadsheet may have grouped the digits. Times have a fraction, so a lone comma is a decimal one."""
    text = re.sub(r"(?<=\d)\s(?=\d{3})", "", text.strip())
    if text.lower() in UNKNOWN:
        return None
    if re.fullmatch(r"\d{1,3}(\.\d{3})+,\d+|\d{1,3}(,\d{3})+\.\d+", text):
        text = re.sub(r"[.,](?=.*[.,])", "", text)
    value = float(text.replace(",", "."))
    if not 0 <= value < 1e12:
        raise ValueError(text)
    return value


def find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    for place, line in enumerate(lines[:100]):
        for delimiter in ",;\t|":
            names = [column_name(name) for name in line.split(delimiter)]
            if FRAME_TIME.lower() in names:
                return place, delimiter, names
    raise Refusal(f"{path} is not a frame log: it has no column {FRAME_TIME}. The setting frameLog writes one.")


def read(path: Path) -> Frames:
    """Of several swap chains, the one with the most frames."""
    lines = re.split(r"\r\n?|\n", files.decode(path.read_bytes()).replace("\0", ""))
    start, delimiter, names = find_header(path, lines)
    while not names[-1]:
        names.pop()
    chains: dict[tuple[str, ...], Frames] = {}
    for place in range(start + 1, len(lines)):
        try:
            cells: list[str] = next(csv.reader([lines[place]], delimiter=delimiter, skipinitialspace=True), [])
            row = dict(zip(names, cells))
            blank = not "".join(cells).strip() or lines[place].startswith("#")
            if blank or column_name(row.get(FRAME_TIME.lower(), "")) == FRAME_TIME.lower():
                continue
            if len(cells) < len(names) and not "".join(lines[place + 1:]).strip():
                break  # the game was killed while it wrote this row
            if FRAME_TIME.lower() not in row or "".join(cells[len(names):]).strip():
                raise ValueError(f"it has {len(cells)} cells, and the header {len(names)}")
            time, lag = number(row[FRAME_TIME.lower()]), number(row.get(LAG.lower(), ""))
        except (ValueError, csv.Error) as error:
            raise Refusal(f"{path}, line {place + 1}, is not a frame with times in milliseconds ({error}).") from None
        if time:  # a swap chain's first frame has none
            frames = chains.setdefault(tuple(row.get(name, "").strip().lower() for name in CHAIN), Frames())
            frames.times.append(time)
            frames.lags.append(lag)
    if not chains:
        raise Refusal(f"{path} has no frames.")
    if len(chains) > 1:
        warn(f"{path} has {len(chains)} swap chains. The one with the most frames is drawn.")
    return max(chains.values(), key=lambda frames: len(frames.times))
