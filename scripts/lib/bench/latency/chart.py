"""Lag as an SVG bar chart: three bars for each scene, in one column or two."""
import math

from ..plot import text
from .figures import Row
from .scenes import Scene

# These stay apart for colour-blind readers.
BARS = {"peer": ("#999999", "the peer's dxgi.dll"), "auto": ("#0072b2", "vkdxgi by default"),
        "lowest": ("#e69f00", "vkdxgi, latency = lowest")}
MOST_IN_ONE_COLUMN = 8
MARGIN, TOP = 16, 78
LABEL_WIDTH, BAR_WIDTH, COLUMN_WIDTH = 200, 180, 440
BAR_HEIGHT, SCENE_HEIGHT = 11, 44
LEGEND_STEP = 140


def bars(scene: Scene, row: Row, scale: float) -> list[str]:
    parts = [text(LABEL_WIDTH - 8, 1.5 * BAR_HEIGHT + 4, scene.title, 'text-anchor="end"')]
    for place, (name, (color, _)) in enumerate(BARS.items()):
        lag, top = row[name].lag, place * BAR_HEIGHT
        parts += [f'<rect class="{name}" x="{LABEL_WIDTH}" y="{top}" width="{lag * scale:.1f}" '
                  f'height="{BAR_HEIGHT - 1}" fill="{color}"/>',
                  text(LABEL_WIDTH + lag * scale + 4, top + BAR_HEIGHT - 2,
                       f"{lag:.0f}" + (f" {scene.peer}" if name == "peer" else ""), 'font-size="10"')]
    return parts


def chart(rows: list[tuple[Scene, Row]]) -> str:
    columns = 1 if len(rows) <= MOST_IN_ONE_COLUMN else 2
    length = math.ceil(len(rows) / columns)
    scale = BAR_WIDTH / max(row[name].lag for _, row in rows for name in BARS)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{columns * COLUMN_WIDTH + MARGIN}" '
             f'height="{TOP + length * SCENE_HEIGHT}" font-family="sans-serif" font-size="11" fill="#222">',
             '<rect width="100%" height="100%" fill="white"/>',
             text(MARGIN, 22, "Milliseconds from a frame's start to the screen", 'font-size="14" font-weight="bold"'),
             text(MARGIN, 39, "Medians, on a simulated GPU and display. Shorter is better.", 'fill="#555"')]
    for place, (color, meaning) in enumerate(BARS.values()):
        left = MARGIN + place * LEGEND_STEP
        parts += [f'<rect x="{left}" y="50" width="10" height="10" fill="{color}"/>', text(left + 14, 59, meaning)]
    for place, (scene, row) in enumerate(rows):
        parts += [f'<g transform="translate({place // length * COLUMN_WIDTH} {TOP + place % length * SCENE_HEIGHT})">',
                  *bars(scene, row, scale), "</g>"]
    return "\n".join([*parts, "</svg>", ""])
