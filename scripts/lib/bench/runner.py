"""Running bench.exe on each dxgi.dll, in one Wine prefix on one display."""
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from .. import TOP, builds, wine
from ..display import hidden_display

PROGRAM = TOP / "build/x64/bench/bench.exe"
TIMEOUT = 1800

# What one run printed: the numbers under each name.
Figures = dict[str, list[float]]


class RunFailed(Exception):
    pass


def failure_of(code: int | None, output: str) -> RunFailed:
    causes = re.findall(r"^(?:error |vkdxgi: |simgpu: )(.*)", output, re.MULTILINE)
    return RunFailed("; ".join(causes[-3:]) or ("it hung" if code is None else f"it ended with code {code}"))


def build(program: Path) -> None:
    """The product, and that program."""
    for command in ["scripts/fetch"], ["scripts/build", "x64"]:
        if subprocess.run(command, cwd=TOP, stdout=sys.stderr).returncode:
            raise SystemExit(1)
    if not builds.build("x64", [str(program)]):
        raise SystemExit(1)


def require_built(*files: Path) -> None:
    for file in files:
        if not file.exists():
            raise SystemExit(f"{file} is missing: run this once where there is Meson")


@dataclass(frozen=True)
class Run:
    dxgi: str  # ours, DXVK or Wine
    layer: str  # dxvk, wined3d or vkd3d; none is plain Vulkan
    measure: str
    options: dict[str, int]  # see bench/bench.h
    env: dict[str, str] = field(default_factory=dict)


@dataclass
class Runner:
    prefix: Path
    display: str
    dlls: dict[str, Path]  # by the name in Run.dxgi; without one it is Wine's
    options: dict[str, int]  # over those of each run

    def run(self, run: Run) -> Figures:
        folder = self.prefix / f"drive_c/{run.dxgi}-{run.layer}"
        folder.mkdir(exist_ok=True)
        shutil.copyfile(PROGRAM, folder / PROGRAM.name)
        overrides = wine.stage_layer(run.layer, folder) if run.layer in wine.LAYERS else {}
        if run.dxgi in self.dlls:
            shutil.copyfile(self.dlls[run.dxgi], folder / "dxgi.dll")
            overrides["dxgi"] = "n,b"
        api = {"none": "vulkan", "vkd3d": "d3d12"}.get(run.layer, "d3d11")
        options = [f"{name}={value}" for name, value in (run.options | self.options).items()]
        env = wine.environment(self.prefix, self.display, overrides) | run.env
        code, output = wine.run_logged(["wine", PROGRAM.name, run.measure, api, *options], env, folder, TIMEOUT)
        return read_figures(code, output)


def read_figures(code: int | None, output: str) -> Figures:
    figures: Figures = {}
    for name, numbers in re.findall(r"^([a-z]+) ([-\d. ]+)$", output, re.MULTILINE):
        figures.setdefault(name, []).extend(map(float, numbers.split()))
    if code != 0 or "done" not in figures:
        raise failure_of(code, output)
    return figures


@contextmanager
def running_wine(path: str = "") -> Iterator[tuple[Path, str]]:
    """A prefix and its display. Wine's services stay up, or they would start and stop beside every run."""
    with hidden_display() as display, wine.fresh_prefix(path) as prefix:
        env = wine.environment(prefix, display, {}, path)
        for command in ["wineserver", "-p"], ["wine", "wineboot"]:
            subprocess.run(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=TIMEOUT)
        yield prefix, display


@contextmanager
def open_runner(dlls: dict[str, Path], options: dict[str, int]) -> Iterator[Runner]:
    with running_wine() as (prefix, display):
        yield Runner(prefix, display, dlls, options)
