"""Throw-away Wine prefixes, and the Direct3D layers to run in them."""
import fcntl
import functools
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from . import CACHE, TOP

# No offer to install Mono or Gecko, no entries in the user's menus, and no dialog after a crash.
OVERRIDES = {"mscoree": "", "mshtml": "", "winemenubuilder.exe": "", "winedbg.exe": ""}
# Wine's server kills a process that has ended but is still there half a second later, as on a busy machine.
SLOW_EXIT = -signal.SIGKILL
QUIET = {"WINEDEBUG": "-all", "DXVK_LOG_LEVEL": "none", "DXVK_LOG_PATH": "none", "DXVK_STATE_CACHE": "0"}


@dataclass(frozen=True)
class Layer:
    """One way to run a test: whose Direct3D, and on which presenter."""
    dxvk: int = 0  # the major version of the DXVK beside the program
    env: dict[str, str] = field(default_factory=dict)
    like: str = ""  # the layer that it is a newer version of: it runs that one's tests, under that TEST_LAYER


LAYERS = {
    "dxvk": Layer(2),
    "dxvk-layer": Layer(2, {"VKDXGI_PRESENTER": "layer"}),
    "dxvk3": Layer(3, like="dxvk"),
    "dxvk3-layer": Layer(3, {"VKDXGI_PRESENTER": "layer"}, like="dxvk-layer"),
    "wined3d": Layer(),
    "vkd3d": Layer(),
    "example": Layer(),
}


def fetched(part: str) -> Path:
    """A folder of the cache, which scripts/fetch fills on first use."""
    if not (CACHE / part).exists():
        subprocess.run([TOP / "scripts/fetch", part], check=True)
    return CACHE / part


def dxvk_file(name: str, version: int = 2, arch: str = "x64") -> Path:
    """One of DXVK's DLLs, such as d3d11.dll: the one that scripts/fetch got, or else Debian's installed one."""
    if arch == "x32":
        return fetched("dxvk3") / arch / name
    if version == 3:
        return fetched("dxvk3") / name
    for path in CACHE / "dxvk" / name, Path(f"/usr/lib/dxvk/wine64/{name}.so"):
        if path.exists():
            return path
    raise SystemExit(f"DXVK's {name} is missing: run scripts/fetch")


def stage_layer(layer: str, folder: Path, arch: str = "x64") -> dict[str, str]:
    """Lay a layer's DLLs beside a program, and give the overrides that load them."""
    version = LAYERS[layer].dxvk
    names = ("d3d11", "d3d10core") if version else ()
    for name in names:
        shutil.copyfile(dxvk_file(f"{name}.dll", version, arch), folder / f"{name}.dll")
    return dict.fromkeys(names, "n,b")


def unpacked_wine() -> str:
    """A search path that leads to Debian 13's Wine 10, on its own Mesa. Below, a `path` of "" is the system's Wine."""
    return f"{fetched('wine10') / 'bin'}:{os.environ['PATH']}"


def environment(prefix: Path, display: str, overrides: dict[str, str], path: str = "") -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name not in ("WINEARCH", "WAYLAND_DISPLAY")}
    return QUIET | inherited | {
        "WINEPREFIX": str(prefix), "DISPLAY": display, "PATH": path or os.environ["PATH"],
        "XDG_CONFIG_HOME": str(prefix / "config"),  # and not the developer's own vkdxgi.conf
        "WINEDLLOVERRIDES": ";".join(f"{dll}={order}" for dll, order in (OVERRIDES | overrides).items())}


def stop_wine(prefix: Path, how: str = "-k", path: str = "") -> None:
    env = environment(prefix, "", {}, path)
    for flag in how, "-w":
        subprocess.run(["wineserver", flag], env=env, stderr=subprocess.DEVNULL, timeout=600)


@functools.cache
def version(path: str = "") -> str:
    """Such as "wine-10.0 (Debian 10.0~repack-6)"."""
    return subprocess.check_output(["wine", "--version"], env=environment(CACHE, "", {}, path), text=True).strip()


def modern_wine() -> str:
    """DXVK 3 needs VK_KHR_maintenance5 and 6, which Debian 12's Wine 8 and Mesa 22 both lack."""
    return "" if int(re.findall(r"\d+", version())[0]) >= 10 else unpacked_wine()


@functools.cache
def starts_32_bit_programs(path: str) -> bool:
    """That takes Wine's 32-bit DLLs, and a kernel that runs 32-bit code."""
    shell = "drive_c/windows/syswow64/cmd.exe"
    if not (template(path) / shell).exists():
        return False
    with fresh_prefix(path) as prefix:
        command = ["wine", str(prefix / shell), "/c", "echo started"]
        return "started" in run_logged(command, environment(prefix, "", {}, path), prefix, 600)[1].split()


@functools.cache
def template(path: str = "") -> Path:
    """A prefix that is made once for each Wine, and only ever copied."""
    name = re.sub(r"[^\w.]+", "-", version(path)).strip("-")
    prefix = CACHE / f"prefix-{name}{'-unpacked' if path else ''}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with Path(f"{prefix}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (prefix / ".ready").exists():
            shutil.rmtree(prefix, ignore_errors=True)
            try:
                subprocess.run(["wine", "wineboot", "--init"], env=environment(prefix, "", {}, path), check=True,
                               timeout=600, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
                stop_wine(prefix, "-w", path)
            finally:
                stop_wine(prefix, path=path)
            (prefix / ".update-timestamp").write_text("disable\n")  # an update would write through the links
            (prefix / ".ready").touch()
    return prefix


def link_or_copy(source: str, target: str) -> None:
    """Programs and DLLs are the bulk of a prefix, so they are linked; but not those that get replaced."""
    name = os.path.basename(source)
    if name.endswith((".reg", ".ini")) or re.fullmatch(r"\..*|(dxgi|dcomp|d3d1\w*)\.dll", name):
        shutil.copyfile(source, target)
    else:
        os.symlink(source, target)


@contextmanager
def fresh_prefix(path: str = "") -> Iterator[Path]:
    """A clean prefix in a temporary folder. At the end, all that runs in it is stopped."""
    with tempfile.TemporaryDirectory(prefix="vkdxgi-wine-") as folder:
        prefix = Path(folder, "prefix")
        shutil.copytree(template(path), prefix, symlinks=True, copy_function=link_or_copy)
        try:
            yield prefix
        finally:
            stop_wine(prefix, path=path)


def run_logged(command: list[str], env: dict[str, str], folder: Path, timeout: float) -> tuple[int | None, str]:
    """Give a program's exit code (None after the timeout) and output. Wine's services would hold a pipe open."""
    with tempfile.TemporaryFile("a+", errors="replace") as log:
        try:
            code = subprocess.run(command, env=env, cwd=folder, timeout=timeout, stdin=subprocess.DEVNULL,
                                  stdout=log, stderr=log).returncode
        except subprocess.TimeoutExpired:
            code = None
        log.seek(0)
        return code, log.read()
