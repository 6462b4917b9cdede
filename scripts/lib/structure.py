"""The rules of the source tree: includes point one way, no files call each other in a circle, folders stay small."""

import graphlib
import json
import os
import re
import subprocess
import time
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from . import TOP, builds
from .report import Result

MOST_SOURCES = 16
# A table row of docs/architecture.md that names a folder of src/.
FOLDER_ROW = re.compile(r"^\| `(src/[\w/]+)/` \|", re.M)
INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.M)

# For each source file, the symbols that it defines and those that it uses.
Symbols = Mapping[str, tuple[set[str], set[str]]]


def folder_of(file: str) -> str:
    return str(PurePosixPath(file).parent)


def upward_includes(order: list[str], sources: Mapping[str, str]) -> list[str]:
    """`order` has the folders from the top down, and `sources` the text of each file under src/."""
    faults = [f"{folder}/ is not in the table of docs/architecture.md"
              for folder in sorted(set(map(folder_of, sources)) - set(order))]
    for file, text in sources.items():
        for name in INCLUDE.findall(text):
            candidates = (os.path.normpath(f"{base}/{name}") for base in (folder_of(file), "src"))
            included = next((path for path in candidates if path in sources), file)
            own, other = folder_of(file), folder_of(included)
            if own in order and other in order and order.index(other) < order.index(own):
                faults.append(f"{file} includes {included}, whose folder is above its own")
    return faults


def call_circles(symbols: Symbols) -> list[str]:
    """Any use of another file's function or data counts, such as an entry of a vtable."""
    homes = {symbol: file for file, (defined, _) in symbols.items() for symbol in defined}
    calls = {file: {homes[symbol]: symbol for symbol in sorted(used) if symbol in homes}
             for file, (_, used) in symbols.items()}
    try:
        graphlib.TopologicalSorter(calls).prepare()
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        return ["; ".join(f"{user} uses {calls[user][home]} of {home}" for user, home in zip(circle, circle[1:]))]
    return []


def crowded_folders(files: list[str]) -> list[str]:
    counts = Counter(folder_of(file) for file in files if file.endswith((".c", ".py")))
    return [f"{folder}/ has {count} source files; the most is {MOST_SOURCES}"
            for folder, count in sorted(counts.items()) if count > MOST_SOURCES]


def read_symbols() -> Symbols:
    """From the objects of the 64-bit build, which must be up to date."""
    build = builds.configure("x64")
    symbols = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = os.path.relpath(build / entry["file"], TOP)
        if file.startswith("src/") and entry["output"].startswith("src/"):
            listing = subprocess.check_output(["x86_64-w64-mingw32-nm", "-gP", build / entry["output"]], text=True)
            rows = [line.split() for line in listing.splitlines() if not line.startswith(".")]
            symbols[file] = {row[0] for row in rows if row[1] != "U"}, {row[0] for row in rows if row[1] == "U"}
    return symbols


def check_includes(files: list[str]) -> list[str]:
    sources = {file: (TOP / file).read_text() for file in files if re.fullmatch(r"src/.*\.[ch]", file)}
    return upward_includes(FOLDER_ROW.findall((TOP / "docs/architecture.md").read_text()), sources)


def check_circles(files: list[str]) -> list[str]:
    symbols = read_symbols()
    unread = [file for file in files if re.fullmatch(r"src/.*\.c", file) and file not in symbols]
    return [f"{file} is not built" for file in unread] + call_circles(symbols)


RULES: dict[str, Callable[[list[str]], list[str]]] = {
    "includes point one way": check_includes,
    "no calls in a circle": check_circles,
    "no crowded folder": crowded_folders,
}


def check(rule: str, files: list[str]) -> Result:
    """`files` are all of the project's."""
    start = time.monotonic()
    faults = RULES[rule](files)
    return Result(rule, passed=int(not faults), failures=faults, seconds=time.monotonic() - start)
