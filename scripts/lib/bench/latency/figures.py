"""From the logs of the game and of the simulated GPU to figures, and from those to verdicts."""
from dataclasses import astuple, dataclass
from statistics import median

from ..judge import Verdict
from ..runner import RunFailed
from .scenes import PEER_SETTINGS, Scene

# The game's first frames compile its shader, and then a pacer needs time to learn.
UNTIMED_FRAMES = 10
SETTLING_MS = 1500
# A frame is uneven if its time on the screen is this far from the median.
UNEVEN_SHARE = 0.4
# What less lag may cost against the peer: percent of its frame rate, and points more of uneven frames.
PRICES = {"auto": (2, 1.5), "lowest": (5, 3)}
# Two runs of one dxgi.dll differ by up to this much.
LAG_NOISE_MS = 1
RATE_NOISE = 1.02


@dataclass(frozen=True)
class Figures:
    lag: float  # the median, in milliseconds
    rate: float  # of frames that reach the screen, a second
    uneven: float  # percent of them


# For each contender.
Row = dict[str, Figures]


def records(log: str, kind: str) -> list[list[float]]:
    return [[float(word) for word in line.split()[1:]] for line in log.splitlines() if line.startswith(f"{kind} ")]


def read_figures(game_log: str, gpu_log: str) -> Figures:
    began = {frame: time for frame, time, _ in records(game_log, "F")}
    first = began.get(UNTIMED_FRAMES, 0) + SETTLING_MS
    glass: dict[float, float] = {}
    for frame, _, _, _, time in records(gpu_log, "P"):
        if time and began.get(frame, 0) > first:
            glass[frame] = min(time, glass.get(frame, time))  # a longer sync interval repeats a frame
    times = sorted(glass.values())
    gaps = [later - earlier for earlier, later in zip(times, times[1:])]
    if not gaps or not median(gaps):
        raise RunFailed("too few frames reached the screen")
    usual = median(gaps)
    return Figures(median(time - began[frame] for frame, time in glass.items()), 1000 * len(gaps) / sum(gaps),
                   100 * sum(abs(gap / usual - 1) > UNEVEN_SHARE for gap in gaps) / len(gaps))


def median_of(rounds: list[Figures]) -> Figures:
    return Figures(*(median(values) for values in zip(*map(astuple, rounds))))


def price(name: str, figures: Figures, peer: Figures, allowed: tuple[float, float]) -> list[Verdict]:
    return [Verdict(f"{name}, % of the peer's frame rate lost", 100 - 100 * figures.rate / peer.rate, allowed[0]),
            Verdict(f"{name}, points more of uneven frames", figures.uneven - peer.uneven, allowed[1])]


def judge(scene: Scene, row: Row) -> list[Verdict]:
    verdicts = []
    for name, allowed in PRICES.items():
        if name in scene.most_lag:
            verdicts += [Verdict(f"{name}, lag in ms", row[name].lag, scene.most_lag[name])]
        if scene.limit:
            verdicts += [Verdict(f"{name}, frames a second", row[name].rate, scene.limit * RATE_NOISE)]
        verdicts += price(name, row[name], row["peer"], allowed)
    if scene.peer == "DXVK":
        verdicts += [Verdict("game, ms behind DXVK", row["game"].lag - row["peer"].lag, LAG_NOISE_MS)]
    return verdicts


def best_setting(row: Row) -> str | None:
    """The peer's setting with the least lag, if one has less than its default."""
    better = [name for name in PEER_SETTINGS if name in row and row[name].lag < row["peer"].lag - LAG_NOISE_MS]
    return min(better, key=lambda name: row[name].lag) if better else None


def drawback(figures: Figures, peer: Figures) -> str:
    """What a setting of the peer's costs, beyond what `lowest` may."""
    rate, evenness = price("", figures, peer, PRICES["lowest"])
    return f"{rate.value:.0f}% slower" if not rate.met else "" if evenness.met else "stutters"
