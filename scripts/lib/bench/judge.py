"""From the figures of a scene's runs to lines of the report."""
from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, median

from .runner import Figures

# For each side of a scene, the figures of each round.
Results = dict[str, list[Figures]]

# A leak of 21 bytes a frame, or of a kilobyte a cycle, is over this. The driver's caches wander by less.
MEMORY_SLACK_KIB = 2048


@dataclass
class Verdict:
    what: str
    value: float
    most: float

    @property
    def met(self) -> bool:
        return self.value <= self.most


Judge = Callable[[Results], list[Verdict]]


def report(verdicts: list[Verdict], met_too: bool = True) -> list[bool]:
    for verdict in verdicts:
        if met_too or not verdict.met:
            print(f"    {'met   ' if verdict.met else 'MISSED'} {verdict.what}: {verdict.value:.4g}, "
                  f"at most {verdict.most:.4g}", flush=True)
    return [verdict.met for verdict in verdicts]


def conclude(outcomes: list[bool]) -> int:
    """Print the last line, and give the exit code."""
    print(f"{sum(outcomes)} met, {outcomes.count(False)} missed or failed")
    return int(not all(outcomes))


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(int(len(values) * share), len(values) - 1)]


def pooled(rounds: list[Figures], name: str) -> list[float]:
    return [value for figures in rounds for value in figures.get(name, [])]


def describe(rounds: list[Figures]) -> str:
    """One side's figures."""
    times, frames, parts = pooled(rounds, "time"), pooled(rounds, "frames"), []
    if times:
        parts += [f"{median(times):8.3f} ms ({min(times):.3f} to {max(times):.3f})"]
    if frames:
        parts += [f"median frame {median(frames):.3f}", f"99% {percentile(frames, 0.99):.3f}",
                  f"in Present {fmean(pooled(rounds, 'presents')):.3f}",
                  f"{median(pooled(rounds, 'cpu')):.2f} cores"]
    if memory := pooled(rounds, "memory"):
        parts += ["MiB " + " ".join(f"{size / 1024:.1f}" for size in memory),
                  "handles " + " ".join(f"{count:.0f}" for count in pooled(rounds, "handles"))]
    parts += [f"{count:.1f} allocations a frame with the layer's" for count in pooled(rounds, "layer")]
    return ", ".join(parts)


def ratios(*limits: tuple[str, str, float]) -> Judge:
    """Each limit is a side, the side that it is held against, and the most that their ratio may be."""
    def judge(results: Results) -> list[Verdict]:
        time = {side: median(pooled(rounds, "time")) for side, rounds in results.items()}
        return [Verdict(f"{side} / {other}", time[side] / time[other], most) for side, other, most in limits]
    return judge


def capture_rate(results: Results) -> list[Verdict]:
    """60 frames a second, to within 2%."""
    return [Verdict(f"{side}, {what}", median(pooled(rounds, name)), 17) for side, rounds in results.items()
            for name, what in (("time", "ms a frame"), ("work", "ms of work in it"))]


def pacing(rate: float = 0) -> Judge:
    """Against a limiter's rate, or else each frame's interval. Frames of interval 0 have no time to keep."""
    def judge(results: Results) -> list[Verdict]:
        pairs = []
        for figures in results["ours"]:
            # The pause before the first frame, to see the warm-up's end on the screen, is no part of a steady run.
            for time, interval in list(zip(figures["frames"], figures["intervals"]))[2:]:
                if rate or interval:
                    pairs.append((time, 1000 / rate if rate else 1000 * interval / figures["refresh"][0]))
        times, targets = zip(*pairs)
        return [Verdict("error of the mean, %", abs(100 * sum(times) / sum(targets) - 100), 0.5),
                Verdict("99% of errors, ms", percentile([abs(time - target) for time, target in pairs], 0.99), 1),
                Verdict("cores used", median(pooled(results["ours"], "cpu")), 0.5)]
    return judge


def growth_of(figures: Figures, name: str) -> float:
    """From the first samples to the last. Of each three the least counts, as frames in flight hold some."""
    return min(figures[name][-3:]) - min(figures[name][:3])


def flatness(results: Results) -> list[Verdict]:
    """Where a peer runs too, what its memory grows by is the driver's or the layer's, and is allowed."""
    ours = results["ours"][0]
    allowed = max([0.0] + [growth_of(rounds[0], "memory") for side, rounds in results.items() if side != "ours"])
    return [Verdict("growth of memory, KiB", growth_of(ours, "memory"), allowed + MEMORY_SLACK_KIB),
            Verdict("growth of handles", growth_of(ours, "handles"), 0),
            *(Verdict("allocations by dxgi.dll", count, 0) for count in ours.get("allocations", []))]
