"""vkdxgi-install.json: what was done in one folder."""
from __future__ import annotations

import json
import re
import uuid
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..files import write_whole
from ..messages import Refusal

RECORD = "vkdxgi-install.json"
RECORD_VERSION = 1
EVERY_PROGRAM = "*"  # a program's name in the record of a prefix's system folder


@dataclass
class Program:
    name: str
    prefix: str  # empty for `vkdxgi run`, which sets its override in the environment
    architecture: str
    dlls: list[str]

    @property
    def temporary(self) -> bool:
        return not self.prefix


@dataclass
class File:
    name: str  # as the file that was there spelt it
    ours: str  # a fingerprint
    theirs: str  # the same for the file that was there, or empty
    kept_as: str


@dataclass
class Record:
    version: int = RECORD_VERSION
    id: str = field(default_factory=lambda: str(uuid.uuid4()))
    programs: list[Program] = field(default_factory=list)
    files: list[File] = field(default_factory=list)

    @staticmethod
    def from_json(data: Any) -> Record:
        record = Record(data["version"], str(uuid.UUID(data["id"])), [Program(**item) for item in data["programs"]],
                        [File(**item) for item in data["files"]])
        if not all(re.fullmatch(r"\w[\w.-]*", name) for file in record.files for name in (file.name, file.kept_as)):
            raise ValueError("a file is outside the folder")
        if not all(re.fullmatch("[^/]+", each.name) and isinstance(each.prefix, str) and isinstance(each.dlls, list)
                   and each.architecture in ("x64", "x32") for each in record.programs):
            raise ValueError("a program is not described")
        return record

    @staticmethod
    def load(folder: Path) -> Record:
        path = folder / RECORD
        if not path.exists():
            return Record()
        try:
            data = json.loads(path.read_bytes())
            if data["version"] > RECORD_VERSION:
                raise Refusal(f"{path} was written by a newer vkdxgi. Use that one's command.")
            return Record.from_json(data)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            raise Refusal(f"{path} is damaged ({error}). Delete it and vkdxgi's DLLs, and take "
                          "'.before-vkdxgi' off the end of any file's name.") from None

    def save(self, folder: Path) -> None:
        write_whole(folder / RECORD, json.dumps(asdict(self), indent=1).encode() + b"\n")
