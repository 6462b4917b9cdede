"""The scenes, and their targets."""
from dataclasses import dataclass

from .judge import Judge, capture_rate, flatness, pacing, ratios
from .runner import Run

# DXGI_FORMAT and DXGI_SWAP_EFFECT. The defaults are BGRA and FLIP_DISCARD, at 1920x1080 with two buffers.
FP16, RGB10, RGBA = 10, 24, 28
DISCARD, FLIP_SEQUENTIAL = 0, 3

SMALL = {"width": 320, "height": 240}
BLIT = {"format": RGBA, "effect": DISCARD, "buffers": 1}
DRAWS = SMALL | BLIT | {"draws": 5000}
SOAK = DRAWS | {"draws": 10, "count": 100000}


@dataclass(frozen=True)
class Scene:
    name: str
    group: str
    title: str
    sides: dict[str, Run]
    judge: Judge
    once: bool = False  # more rounds would say no more


def race(name: str, title: str, most: float, options: dict[str, int], layer: str = "dxvk",
         measure: str = "frames") -> Scene:
    peer = "DXVK" if layer == "dxvk" else "Wine"
    return Scene(name, "speed", title, {side: Run(side, layer, measure, options) for side in ("ours", peer)},
                 ratios(("ours", peer, most)))


def paced(name: str, title: str, options: dict[str, int], rate: float = 0) -> Scene:
    env = {"VKDXGI_MAX_FRAME_RATE": str(rate)} if rate else {}
    run = Run("ours", "dxvk", "frames", SMALL | {"milliseconds": 8000} | options, env)
    return Scene(name, "pacing", title, {"ours": run}, pacing(rate), once=True)


def capture(name: str, title: str, options: dict[str, int]) -> Scene:
    return Scene(name, "capture", title,
                 {layer: Run("ours", layer, "duplicate", options) for layer in ("dxvk", "wined3d")}, capture_rate)


def growth(name: str, title: str, steps: dict[str, tuple[float, dict[str, int]]]) -> Scene:
    """Each step has the most that its time may be, as a multiple of the first's."""
    first, *rest = steps
    return Scene(name, "cost", title, {side: Run("ours", "dxvk", "frames", steps[side][1]) for side in steps},
                 ratios(*((side, first, steps[side][0]) for side in rest)))


def flat(name: str, title: str, measure: str, options: dict[str, int], *peers: str) -> Scene:
    return Scene(name, "cost", title, {side: Run(side, "dxvk", measure, options) for side in ("ours", *peers)},
                 flatness, once=True)


SCENES = [
    Scene("bgra", "speed", "1080p BGRA flip chain, one clear a frame",
          {"ours": Run("ours", "dxvk", "frames", {}), "DXVK": Run("DXVK", "dxvk", "frames", {}),
           "floor": Run("Wine", "none", "frames", {})},
          ratios(("ours", "DXVK", 0.3))),
    race("rgba", "1080p RGBA blit chain", 0.5, BLIT),
    race("10bit", "1080p 10-bit flip chain", 1, {"format": RGB10}),
    race("fp16", "1080p FP16 flip chain", 1, {"format": FP16}),
    race("msaa", "1080p RGBA blit chain, 4x MSAA", 1, BLIT | {"samples": 4}),
    race("stretch", "720p RGBA stretched to 1080p", 1,
         {"format": RGBA, "width": 1280, "height": 720, "window_width": 1920, "window_height": 1080}),
    race("draws", "5,000 small draws, each with a buffer update, at 320x240", 1.05, DRAWS),
    race("busy", "The same, and 10 ms of work between frames", 1.05, DRAWS | {"busy": 10000}),
    race("d3d12", "Wine's d3d12, 1080p RGBA", 1, {"format": RGBA}, "vkd3d"),
    race("wined3d", "Wine's d3d11, 1080p RGBA", 1.05, BLIT, "wined3d"),
    race("start", "First factory to first frame on the screen, 1080p RGBA", 1.1, BLIT, measure="start"),
    race("walk", "Make a factory, walk adapters, outputs and modes, release", 0.02, {}, measure="walk"),

    *(paced(f"limit{rate}", f"maxFrameRate = {rate}", {}, rate) for rate in (30, 144)),
    *(paced(f"interval{n}", f"Sync interval {n}", {"interval": n}) for n in (1, 2, 3, 4)),
    paced("intervals", "Sync intervals 0, 1 and 2 in turn, for five frames each", {"interval": 2, "vary": 5}),

    capture("capture", "Duplicate a 1080p monitor, all of which changes", {}),
    capture("patch", "Duplicate a 1080p monitor, of which 320x240 changes", SMALL),

    growth("buffers", "1080p sequential flip chain, by its count of buffers",  # the tenth is for noise
           {f"{n} buffers": (1.1, {"effect": FLIP_SEQUENTIAL, "buffers": n}) for n in (2, 16)}),
    growth("pixels", "BGRA flip chain and its window, by their size",
           {f"{n}p": ((n / 720) ** 2, {"width": n * 16 // 9, "height": n}) for n in (720, 1080, 1440, 2160)}),
    growth("chains", "480x270 BGRA flip chains, by their count",
           {f"{n} chains": (n, {"width": 480, "height": 270, "chains": n}) for n in (1, 2, 5, 10)}),
    flat("soak", "100,000 frames of 10 draws at 320x240", "soak", SOAK | {"no_vertices": 1}),
    flat("vertices", "The same from a vertex buffer, for which lavapipe 25.0 leaks", "soak", SOAK, "DXVK"),
    flat("cycles", "2,000 cycles of create, present, resize, present, release", "cycles", SMALL | {"count": 2000}),
]
