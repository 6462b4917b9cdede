"""Scenes that can be drawn at any 16:9 size. A picture is a NumPy array of rows of sRGB bytes."""
import math
import subprocess
from collections.abc import Callable
from typing import Any

import numpy as np

Array = Any

SUN = np.array([-0.48, 0.64, -0.6], np.float32)
EYE = np.array([0, 1.7, 0], np.float32)
# Direct3D's standard pattern for 4 samples a pixel.
FOUR_SAMPLES = [(0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875)]
# Centre, radius and colour.
BALLS = [((-2.2, 1, 7), 1, (0.8, 0.1, 0.05)), ((0.3, 0.6, 5), 0.6, (0.9, 0.6, 0.1)),
         ((3.4, 1.4, 10), 1.4, (0.1, 0.3, 0.8))]
# Opposite corners, before a turn about the vertical, and colour: houses, a crate and a fence.
BOXES = [((-13, 0, 9), (-8, 6, 14), (0.6, 0.25, 0.15)), ((-7, 0, 19), (0, 8, 24), (0.7, 0.65, 0.5)),
         ((0.4, 0, 5), (1.3, 0.9, 5.9), (0.3, 0.55, 0.2)),
         *(((2.6, 0, 5 + 0.9 * i), (2.67, 2.2, 5.07 + 0.9 * i), (0.9, 0.9, 0.9)) for i in range(10))]
COS, SIN = math.cos(0.4), math.sin(0.4)
TURN = np.array([[COS, 0, SIN], [0, 1, 0], [-SIN, 0, COS]], np.float32)


def hit_ball(origin: Array, ray: Array, centre: Array, radius: float) -> Array:
    along = ((centre - origin) * ray).sum(-1)
    square = along ** 2 - ((centre - origin) ** 2).sum(-1) + radius ** 2
    return np.where((square > 0) & (along > 0), along - np.sqrt(np.abs(square)), np.inf)


def stripes(position: Array, footprint: Array) -> Array:
    """A square wave from -1 to 1, averaged over a pixel's footprint as a mipmapped texture would be."""
    def integral(x: Array) -> Array:
        return np.abs(x / 2 % 1 - 0.5)
    return 2 * (integral(position - footprint / 2) - integral(position + footprint / 2)) / footprint


def shade(ray: Array, pixel: float) -> Array:
    """The linear colour that each ray sees. `pixel` is the angle between neighbouring rays."""
    depth = np.where(ray[:, 1] < -0.01, -EYE[1] / np.minimum(ray[:, 1], -0.01), 200)
    floor = (EYE + ray * depth[:, None]) @ TURN.T
    footprint = depth * pixel / np.sqrt(np.abs(ray[:, 1]) + 0.01)
    tiles = stripes(floor[:, 0], footprint) * stripes(floor[:, 2], footprint)
    grain = stripes(9 * floor[:, 0] + np.sin(5 * floor[:, 2]), 11 * footprint)
    color = (0.3 + 0.2 * tiles + 0.04 * grain)[:, None] * np.float32([1, 0.9, 0.75])
    for centre, radius, _ in BALLS:
        color[np.isfinite(hit_ball(EYE + ray * depth[:, None], SUN, np.float32(centre), radius))] *= 0.35
    color[depth >= 200] = np.float32([0.6, 0.72, 0.9]) - ray[depth >= 200, 1:2] * np.float32([1, 0.9, 0.4])

    for centre, radius, paint in BALLS:
        distance = hit_ball(EYE, ray, np.float32(centre), radius)
        hit = distance < depth
        depth[hit] = distance[hit]
        light = np.maximum((EYE + ray[hit] * distance[hit, None] - centre) @ SUN / radius, 0)[:, None]
        color[hit] = (0.15 + 0.85 * light) * paint + 0.7 * light ** 80
    turned, eye = ray @ TURN.T + 1e-9, EYE @ TURN.T
    for low, high, paint in BOXES:
        planes = [(np.float32(corner) - eye) / turned for corner in (low, high)]
        entries = np.minimum(*planes)
        distance = entries.max(-1)
        hit = (distance > 0) & (distance < np.minimum(depth, np.maximum(*planes).min(-1)))
        depth[hit] = distance[hit]
        point, footprint = eye + turned[hit] * distance[hit, None], 3 * pixel * distance[hit]
        bricks = stripes(3 * point[:, 1], footprint) * stripes(point[:, 0] + point[:, 2], footprint / 2)
        color[hit] = (np.float32([0.45, 1, 0.8])[entries[hit].argmax(-1)] * (0.8 + 0.2 * bricks))[:, None] * paint
    return color


def render(height: int, samples: list[tuple[float, float]]) -> Array:
    width = height * 16 // 9
    rows, columns = np.indices((height, width), np.float32).reshape(2, -1)
    light = np.zeros((height * width, 3), np.float32)
    for dx, dy in samples:
        ray = np.stack([columns + dx - width / 2, 0.42 * height - rows - dy, np.full_like(rows, height)], -1)
        light += np.clip(shade(ray / np.linalg.norm(ray, axis=-1, keepdims=True), 1 / height), 0, 1) / len(samples)
    return np.round(255 * light ** (1 / 2.2)).astype(np.uint8).reshape(height, width, 3)


def draw(height: int, commands: list[str]) -> Array:
    """ImageMagick draws at 3840x2160, and each pixel is the mean of the area that it covers."""
    step = 2160 // height
    data = subprocess.check_output(["convert", "-size", "3840x2160", "xc:#1c2230", "-draw", " ".join(commands),
                                    "-depth", "8", "rgb:-"])
    large = np.frombuffer(data, np.uint8).reshape(height, step, -1, step, 3)
    return np.round(large.mean((1, 3))).astype(np.uint8)


def text(height: int) -> Array:
    """From 16 to 56 pixels high at 1080p, light on dark and dark on light."""
    commands, y = ["fill #f0ead8 rectangle 1920,0 3840,2160"], 0
    for line, size in enumerate(size for size in (32, 40, 48, 64, 80, 112) for _ in range(4)):
        y += size * 7 // 5
        font = ("DejaVu-Sans", "DejaVu-Serif", "DejaVu-Sans-Bold", "DejaVu-Sans-Mono")[line % 4]
        words = ("Quest 47: bring five dozen jugs of liquor (1,980 XP) to the wizard by the Sphinx. " * 2)[line:]
        commands += [f"font {font} font-size {size} fill {color} text {x},{y} '{words[:2800 // size]}'"
                     for x, color in ((40, "#ffe9a0" if line % 2 else "white"), (1960, "#202020"))]
    return draw(height, commands)


def shapes(height: int) -> Array:
    """Flat colours, with edges and lines at every angle, as in a map or a cartoon."""
    colors = ["#e04030", "#f0c030", "#30a060", "#3070e0", "#f0f0f0"]
    commands = []
    for i in range(60):
        x, y, angle = 200 + i % 10 * 380, 190 + i // 10 * 355, i * 0.37
        star = " ".join(f"{x + radius * math.cos(angle + k * math.pi / 5):.1f},"
                        f"{y + radius * math.sin(angle + k * math.pi / 5):.1f}"
                        for k, radius in enumerate([160, 70] * 5))
        commands += [f"fill {colors[i % 5]} stroke {colors[(i + i // 10 % 4 + 1) % 5]} stroke-width {3 + i % 7}",
                     f"polygon {star}" if i % 3 else f"circle {x},{y} {x + 60 + 1.5 * i},{y}"]
    return draw(height, commands)


SCENES: dict[str, Callable[[int], Array]] = {
    "3d-msaa": lambda height: render(height, FOUR_SAMPLES),
    "3d-aliased": lambda height: render(height, [(0.5, 0.5)]),
    "shapes": shapes,
    "text": text,
}
