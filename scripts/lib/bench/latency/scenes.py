"""The scenes, their targets, and who plays them."""
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Contender:
    ours: bool
    env: dict[str, str] = field(default_factory=dict)


OURS = {name: Contender(True, {"VKDXGI_LATENCY": name}) for name in ("auto", "lowest", "game")}
# The ways in which a user of DXVK can shorten its lag. Wine has none.
PEER_SETTINGS = {"latencySleep": Contender(False, {"DXVK_CONFIG": "dxvk.latencySleep=True"}),
                 "maxFrameLatency": Contender(False, {"DXVK_CONFIG": "dxgi.maxFrameLatency=1"})}
CONTENDERS = OURS | {"peer": Contender(False)} | PEER_SETTINGS


@dataclass(frozen=True)
class Scene:
    name: str
    title: str
    words: str  # name=number is an option of tests/simgpu/game/main.c, and NAME=value a variable
    most_lag: dict[str, float] = field(default_factory=dict)  # in milliseconds, for each of our contenders
    limit: float = 0  # frames a second that must not be exceeded

    @property
    def d3d12(self) -> bool:
        return "d3d12=1" in self.words.split()

    @property
    def peer(self) -> str:
        return "Wine" if self.d3d12 else "DXVK"

    @property
    def contenders(self) -> list[str]:
        return [name for name in CONTENDERS if not (self.d3d12 and name in PEER_SETTINGS)]


def scene(name: str, title: str, words: str, auto: float, lowest: float, limit: float = 0) -> Scene:
    return Scene(name, title, words, {"auto": auto, "lowest": lowest}, limit)


VSYNC = "cpu=4 gpu=6"
NO_VSYNC = "interval=0 tear=1"
GPU_BOUND = f"cpu=4 gpu=20 {NO_VSYNC}"

SCENES = [
    scene("vsync", "Vsync", VSYNC, 18, 10),
    scene("vsync_blit", "Vsync, blit model", f"{VSYNC} effect=0 buffers=1", 18, 10),
    scene("vsync_three", "Vsync, three buffers", f"{VSYNC} buffers=3", 18, 10),
    scene("vsync_uneven", "Vsync, uneven frames", "cpu=6 gpu=9 jitter=0.4", 25, 18),
    scene("vsync_overlap", "Vsync, CPU and GPU both busy", "cpu=12 gpu=12 parts=1 buffers=3", 34, 27),
    scene("vsync_no_wait", "Vsync, no present_wait", f"{VSYNC} SIM_WAIT=0", 67, 42),
    scene("waitable", "Vsync, waitable swap chain", f"{VSYNC} waitable=2", 18, 10),
    scene("interval_two", "Sync interval 2", f"{VSYNC} interval=2", 18, 12, limit=30),
    scene("gpu_bound", "GPU-bound", GPU_BOUND, 28, 24),
    scene("gpu_bound_uneven", "GPU-bound, uneven frames", f"{GPU_BOUND} jitter=0.3", 34, 27),
    scene("swing", "GPU-bound, changing load", f"{GPU_BOUND} swing=0.4", 28, 24),
    scene("vrr", "GPU-bound, variable refresh", "cpu=4 gpu=20 SIM_HZ=144 SIM_VRR=1", 28, 24),
    scene("thread_bound", "Bound by DXVK's command thread", f"cpu=4 gpu=4 cs=20 buffers=3 {NO_VSYNC}", 30, 24),
    scene("fast", "500 frames a second", f"cpu=1 gpu=2 parts=1 {NO_VSYNC}", 6, 5),
    scene("faster_display", "144 Hz, reported as 60", "cpu=2 gpu=3 SIM_HZ=144", 8, 7),
    scene("deck_limiter", "Steam Deck's frame limiter", f"cpu=2 gpu=5 {NO_VSYNC} SIM_LIMITER=0.5", 18, 10, limit=60),
    scene("layer_vsync", "Vsync, the layer's presenter", f"{VSYNC} VKDXGI_PRESENTER=layer", 18, 10),
    scene("layer_gpu_bound", "GPU-bound, the layer's presenter", f"{GPU_BOUND} VKDXGI_PRESENTER=layer", 28, 24),
    scene("d3d12_vsync", "Direct3D 12, vsync", f"d3d12=1 {VSYNC}", 18, 13),
    scene("d3d12_gpu_bound", "Direct3D 12, GPU-bound", f"d3d12=1 {GPU_BOUND}", 32, 27),
]
