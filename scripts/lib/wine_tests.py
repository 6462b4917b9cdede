"""The tests of tests/wine/: reading their table, and running one on one layer."""
import os
import shutil
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

from . import TOP, builds, simgpu, validation, wine
from .display import hidden_display
from .report import Result, cmocka_result

MANIFEST = "tests/wine/tests.txt"
# Where Wine itself ends a test, only these say why. With "-all" first, Debian's wrapper keeps quiet about wine32.
WINE_ERRORS = "-all,err+all"


@dataclass
class Test:
    """A line of the table in tests/wine/meson.build, which explains the fields."""
    name: str
    arch: str
    exe: str = ""
    timeout: str = ""
    validation: str = ""
    dxvk3: str = ""
    simgpu: str = ""
    quiet: str = ""
    layers: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    data: dict[str, str] = field(default_factory=dict)
    overrides: dict[str, str] = field(default_factory=dict)
    env: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Options:
    case: str = ""
    validate: bool = True
    patience: float = 1
    wine10: bool = False  # on the unpacked Wine, even where the system's would do
    dlls: Path | None = None  # Direct3D DLLs in place of the layer's


def configure(arch: str = "x64") -> None:
    """Bring the table up to date."""
    subprocess.run([TOP / "scripts/fetch"], check=True)
    builds.configure(arch, MANIFEST)


def build(tests: list[Test]) -> bool:
    if any(test.simgpu == "true" for test in tests) and not simgpu.build():
        return False
    return builds.build(tests[0].arch, [path for test in tests for path in (test.exe, *test.files.values())])


def read_tests(arch: str = "x64") -> list[Test]:
    tests: dict[str, Test] = {}
    for line in filter(None, (TOP / "build" / arch / MANIFEST).read_text().splitlines()):
        name, key, item, value = line.split("\t")
        test = tests.setdefault(name, Test(name, arch))
        if item:
            getattr(test, key)[item] = value
        else:
            setattr(test, key, value)
    return list(tests.values())


def layers_of(test: Test) -> list[str]:
    """Those in its line, and their newer versions. Of the 32-bit DXVKs, only 3 is fetched."""
    if unknown := test.layers.keys() - wine.LAYERS.keys():
        raise SystemExit(f"{test.name} names a layer that does not exist: {', '.join(unknown)}")
    return [name for name, layer in wine.LAYERS.items()
            if (name in test.layers or (layer.like in test.layers and test.dxvk3 == "true"))
            and not (test.arch == "x32" and layer.dxvk == 2)]


def stage(test: Test, layer: str, folder: Path, dlls: Path | None) -> dict[str, str]:
    """Fill the program's folder as a player would, and give the overrides."""
    folder.mkdir()
    overrides = {"dxgi": "n,b"} | wine.stage_layer(layer, folder, test.arch)
    for dll in dlls.glob("d3d1*.dll") if dlls else []:
        shutil.copyfile(dll, folder / dll.name)
        overrides[dll.stem] = "n,b"
    for name, source in ({Path(test.exe).name: test.exe} | test.files | test.data).items():
        target = folder / (name.replace("system32", "syswow64") if test.arch == "x32" else name)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.startswith("dxvk:"):
            shutil.copyfile(wine.dxvk_file(source.removeprefix("dxvk:"), wine.LAYERS[layer].dxvk, test.arch), target)
        else:
            shutil.copyfile(TOP / source, target)
    return overrides | test.overrides


def choose_wine(test: Test, layer: str, options: Options) -> str | None:
    """The search path of a Wine that can run the test, the system's if possible; None if there is none."""
    path = wine.unpacked_wine() if options.wine10 else ""
    if test.arch == "x64":
        return path or (wine.modern_wine() if wine.LAYERS[layer].dxvk == 3 else "")
    path = path or wine.modern_wine()
    if not wine.starts_32_bit_programs(path):
        path = wine.unpacked_wine()
    return path if wine.starts_32_bit_programs(path) else None


def judge(name: str, layer: str, code: int | None, output: str) -> Result:
    # A kill is harmless after the closing line, and cmocka_result fails a program that lacks that.
    result = cmocka_result(name, 0 if code == wine.SLOW_EXIT else code, output)
    if complaints := validation.complaints(output, layer):
        result.failures.append(f"{len(complaints)} validation messages; the first: {complaints[0][:400]}")
    return result


def run(test: Test, layer: str, options: Options) -> Result:
    name = f"{test.name} on {layer}" + (", 32-bit" if test.arch == "x32" else "")
    path = choose_wine(test, layer, options)
    if path is None:
        return Result(name, skips=["a Wine and a kernel that start 32-bit programs"])

    setup = wine.LAYERS[layer]
    with hidden_display() as display, wine.fresh_prefix(path) as prefix:
        start = time.monotonic()
        folder = prefix / "drive_c/test"
        env = wine.environment(prefix, display, stage(test, layer, folder, options.dlls), path)
        if options.validate and test.validation == "true":
            validation.require_installed()
            env |= validation.ENV
        if test.simgpu == "true":
            simgpu.install(prefix)
            env |= simgpu.ENV
        env |= {"WINEDEBUG": os.environ.get("WINEDEBUG", WINE_ERRORS)} | setup.env | test.env
        env |= {"TEST_LAYER": setup.like or layer, "TEST_DXVK": str(setup.dxvk)}
        env["TEST_FILTER"] = options.case or test.env.get("TEST_FILTER", "")
        timeout = int(test.timeout) * options.patience
        code, output = wine.run_logged(["wine", Path(test.exe).name], env, folder, timeout)
    result = judge(name, layer, code, output)
    result.seconds = time.monotonic() - start
    return result
