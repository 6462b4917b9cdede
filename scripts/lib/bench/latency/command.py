"""Measure the time from a frame's start to the screen, on the simulated GPU of tests/simgpu/simgpu.h.

Each scene is played at once by our dxgi.dll with latency = auto, lowest and game, and by its peer: DXVK's dxgi.dll
as it comes and with each of its settings against lag, or Wine's under Direct3D 12. A figure is the median of its
rounds. The exit code is 1 if a run fails or a target is missed. Use an idle machine, or `chrt -r 5`."""
import argparse
import fnmatch
import json
import re
import shutil
from dataclasses import asdict
from pathlib import Path

from ... import TOP, simgpu, wine
from ..judge import conclude, report
from ..runner import RunFailed, build, require_built
from . import table
from .chart import chart
from .figures import Row, judge
from .runner import PROGRAM, open_runner
from .scenes import SCENES, Scene


def words(text: str) -> str:
    if not text.split() or not all(re.fullmatch(r"[A-Za-z]\w*=.+", word) for word in text.split()):
        raise ValueError(f"'{text}' is not a list of name=value")
    return text


def choose_scenes(patterns: list[str]) -> list[Scene]:
    chosen = []
    for pattern in patterns or ["*"]:
        found = [Scene(pattern, pattern, words(pattern))] if "=" in pattern else [
            scene for scene in SCENES if fnmatch.fnmatch(scene.name, pattern)]
        if not found:
            raise ValueError(f"no scene matches {pattern}; --help lists them")
        chosen += [scene for scene in found if scene not in chosen]
    return chosen


def parse_arguments(arguments: list[str]) -> tuple[argparse.Namespace, list[Scene]]:
    listing = "\n".join(f"  {scene.name:17} {scene.words}" for scene in SCENES)
    parser = argparse.ArgumentParser(prog="scripts/bench latency", description=__doc__, epilog="scenes:\n" + listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenes", nargs="*", help="names, with * and ?; or words in quotes, where name=number is an "
                        "option of tests/simgpu/game/main.c and NAME=value a variable; default: all")
    parser.add_argument("-r", "--rounds", type=int, default=1, help="runs of each scene (1)")
    parser.add_argument("-o", "--option", type=words, action="append", default=[], metavar="NAME=VALUE",
                        help="a word for every scene, such as seconds=12 or SIM_BLOCK=present")
    parser.add_argument("--dll", type=Path, default=TOP / "build/dist/x64/dxgi.dll", help="the build to measure")
    parser.add_argument("--dxvk", type=int, choices=(2, 3), default=3, help="DXVK's major version (3)")
    parser.add_argument("--svg", type=Path, help="draw a bar chart there")
    parser.add_argument("--json", type=Path, help="save every figure there")
    parser.add_argument("--markdown", action="store_true", help="print the table again at the end, as Markdown")
    parser.add_argument("-v", "--verbose", action="store_true", help="print the targets that are met too")
    parser.add_argument("--no-build", action="store_true", help="run what is built; the default without Meson")
    args = parser.parse_intermixed_args(arguments)
    if args.rounds < 1:
        parser.error("there must be a round")
    try:
        return args, choose_scenes(args.scenes)
    except ValueError as error:
        parser.error(str(error))


def main(arguments: list[str]) -> int:
    args, scenes = parse_arguments(arguments)
    if not args.no_build and shutil.which("meson"):
        build(PROGRAM)
        if not simgpu.build():
            return 1
    require_built(PROGRAM, simgpu.LIBRARY, args.dll)

    outcomes: list[bool] = []
    rows: list[tuple[Scene, Row]] = []
    with open_runner(args.dll, args.dxvk, " ".join(args.option).split()) as runner:
        print(f"{wine.version(runner.path)}, DXVK {args.dxvk}\n{table.heading()}", flush=True)
        for scene in scenes:
            try:
                row = runner.measure(scene, args.rounds)
            except RunFailed as error:
                print(f"{scene.name}\n    FAILED {error}", flush=True)
                outcomes.append(False)
                continue
            rows.append((scene, row))
            print(table.text_row(scene, row), flush=True)
            outcomes += report(judge(scene, row), args.verbose)

    if args.json:
        args.json.write_text(json.dumps({scene.name: {name: asdict(figures) for name, figures in row.items()}
                                         for scene, row in rows}))
    if args.svg and rows:
        args.svg.write_text(chart(rows))
    if args.markdown:
        print(f"\n{table.markdown(rows)}\n")
    return conclude(outcomes)
