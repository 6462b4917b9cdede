"""Reading, writing, finding and locking files."""
from __future__ import annotations

import codecs
import fcntl
import hashlib
import os
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Iterator

from .messages import Refusal

SCRATCH = ".vkdxgi-scratch"
LOCK_TIMEOUT = 30  # seconds
WALK_DEPTH = 6
WALK_ENTRIES = 200_000

_locked: set[Path] = set()


def write_whole(path: Path, data: bytes, mode: int = 0o644, scratch_name: str = SCRATCH) -> None:
    """Replace a file atomically."""
    scratch = path.with_name(scratch_name)
    scratch.unlink(missing_ok=True)
    with scratch.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):  # FAT and NTFS have no modes
        scratch.chmod(mode)
        if os.geteuid() == 0:  # under sudo, the player keeps their files
            owner = path.parent.stat()
            os.chown(scratch, owner.st_uid, owner.st_gid, follow_symlinks=False)
    scratch.replace(path)


def fingerprint(path: Path) -> str:
    if path.is_symlink():
        return "link " + os.readlink(path)
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.exists() else ""


def split_bom(data: bytes) -> tuple[bytes, str]:
    """A text's byte order mark, and its encoding."""
    marks = (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (codecs.BOM_UTF16_BE, "utf-16-be")
    return next(((mark, encoding) for mark, encoding in marks if data.startswith(mark)), (b"", "utf-8"))


def decode(data: bytes) -> str:
    """Bytes that are not UTF-8 survive, as in Python's own file names."""
    mark, encoding = split_bom(data)
    return data[len(mark):].decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")


def real(path: Path) -> Path:
    """Path.resolve, except that a loop of links is no error."""
    return Path(os.path.realpath(path))


def within(path: Path, folder: Path) -> bool:
    return path == folder or folder in path.parents


def xdg_home(variable: str, default: str) -> Path:
    value = os.environ.get(variable, "")
    return Path(value if os.path.isabs(value) else os.path.expanduser(f"~/{default}"))


def children(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []


def find(folder: Path, name: str) -> Path | None:
    """The file that Wine would take for this name: it prefers the exact one, but ignores letter case."""
    if os.path.lexists(folder / name):
        return folder / name
    return next((path for path in children(folder) if path.name.lower() == name.lower()), None)


def follow(folder: Path, relative: str) -> Path:
    """Follow a path as Wine does, with either kind of slash. It need not exist."""
    for name in filter(None, relative.replace("\\", "/").split("/")):
        folder = find(folder, name) or folder / name
    return folder


def walk(folder: Path, depth: int = WALK_DEPTH) -> Iterator[Path]:
    """What is in a game's folder, shallowest first. It is bounded, and stays out of Wine's own folders."""
    level, left, seen = [str(folder)], WALK_ENTRIES, {str(real(folder))}
    for _ in range(depth):
        below = []
        for parent in level:
            with suppress(OSError), os.scandir(parent) as entries:
                for entry in sorted(entries, key=lambda entry: entry.name):
                    left -= 1
                    if left < 0:
                        return
                    yield Path(entry.path)
                    wines = entry.name == "dosdevices" or entry.path.endswith(("/drive_c/windows", "/drive_c/users"))
                    if not wines and os.path.isdir(entry.path) and os.path.realpath(entry.path) not in seen:
                        seen.add(os.path.realpath(entry.path))
                        below.append(entry.path)
        level = below


def try_lock(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        pass  # some network file systems have no locks
    return True


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold off other vkdxgi commands."""
    if folder in _locked:  # a game's folder may be its prefix too
        yield
        return
    descriptor = os.open(folder, os.O_RDONLY)
    _locked.add(folder)
    try:
        deadline = time.monotonic() + LOCK_TIMEOUT
        while not try_lock(descriptor, fcntl.LOCK_EX):
            if time.monotonic() > deadline:
                raise Refusal(f"Another vkdxgi command is busy in {folder}.")
            time.sleep(0.05)
        yield
    finally:
        _locked.remove(folder)
        os.close(descriptor)
