"""The linters, as jobs that can run side by side."""
import functools
import json
import os
import shlex
import shutil
import subprocess
import time
from pathlib import Path

from . import TOP, builds, structure
from .report import Job, Result

# Two versions format and judge differently. Debian 12 and 13 both have this one.
CLANG_VERSION = 19
# windows.h brings in thousands of inline AVX functions, which would take most of clang-tidy's time.
WINDOWS_FLAGS = ["--target=x86_64-w64-mingw32", "-nostdlibinc", "-idirafter", "/usr/x86_64-w64-mingw32/include",
                 "-D__IMMINTRIN_H", "-D__X86INTRIN_H", "-include", "emmintrin.h"]


def clang_tool(name: str) -> str:
    return shutil.which(f"{name}-{CLANG_VERSION}") or name


def project_files() -> list[str]:
    """Found without git, which a source archive does not have."""
    found = []
    for folder, folders, names in os.walk(TOP):
        folders[:] = [name for name in folders
                      if not name.startswith(("build", "subprojects", ".git", ".mypy", "__pycache__"))]
        found += [str(Path(folder, name).relative_to(TOP)) for name in names]
    return sorted(found)


def language(file: str) -> str:
    by_suffix = {".c": "c", ".h": "c", ".cpp": "c", ".py": "python", ".sh": "shell"}
    if Path(file).suffix:
        return by_suffix.get(Path(file).suffix, "")
    with (TOP / file).open(errors="replace") as text:
        first = text.readline().rstrip()
    return "" if not first.startswith("#!") else "python" if "python" in first else "shell"


def check(name: str, command: list[str], folder: Path = TOP) -> Result:
    start = time.monotonic()
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")
    failures = [f"{Path(command[0]).name} ended with code {done.returncode}"] if done.returncode else []
    return Result(name, int(not failures), [], failures, done.stdout, time.monotonic() - start)


@functools.cache
def compile_commands(build: str) -> dict[str, list[str]]:
    folder = builds.configure(build)
    entries = json.loads((folder / "compile_commands.json").read_text())
    return {os.path.relpath(folder / entry["file"], TOP): shlex.split(entry["command"]) for entry in reversed(entries)}


def tidy_job(file: str) -> Job:
    """With the flags that Meson compiles the file with; or, if it does not, those of the product."""
    build = "native" if file.startswith(("tests/native/", "tests/support/", "tests/simgpu/layer/")) else "x64"
    commands = compile_commands(build)
    words = commands.get(file) or next(words for other, words in commands.items() if other.startswith("src/"))
    flags = WINDOWS_FLAGS + ["-Wno-unknown-warning-option"] if build == "x64" else []
    for word, following in zip(words, words[1:]):
        if word in ("-isystem", "-idirafter", "-include") and following != "precompiled.h":
            flags += [word, following]
        elif word.startswith(("-I", "-D", "-U", "-std", "-isystem", "-municode", "-W")) and word != "-Werror":
            flags.append(word)
    command = [clang_tool("clang-tidy"), "--quiet", f"../../{file}", "--", *flags]
    return functools.partial(check, f"clang-tidy {file}", command, TOP / "build" / build)


def jobs(files: list[str], fix: bool = False) -> list[Job]:
    """clang-tidy needs the generated headers, so build first."""
    c, python, shell = ([file for file in files if language(file) == name] for name in ("c", "python", "shell"))
    tools = [
        ("clang-format", [clang_tool("clang-format"), *(["-i"] if fix else ["--dry-run", "-Werror"])], c),
        ("shellcheck", ["shellcheck", "--external-sources"], shell),
        ("flake8", ["flake8"], python),
        ("mypy", ["mypy", "--strict", "--scripts-are-modules", "--cache-dir=build/mypy"],
         [file for file in python if not file.startswith("tests/")]),
    ]
    found: list[Job] = [functools.partial(check, name, command + subjects)
                        for name, command, subjects in tools if subjects]
    return found + [tidy_job(file) for file in c if file.endswith(".c") and not fix]


def structure_jobs() -> list[Job]:
    """These judge the whole tree, and read the objects of the 64-bit build."""
    return [functools.partial(structure.check, rule, project_files()) for rule in structure.RULES]
