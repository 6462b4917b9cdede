"""Reading Windows programs and DLLs (the PE format)."""
from __future__ import annotations

import mmap
import re
import struct
from contextlib import suppress
from pathlib import Path
from typing import Iterator

from .messages import Refusal

IMPORTS, RESOURCES, DELAYED_IMPORTS, CLR = 1, 2, 13, 14
X86, X86_64 = 0x14c, 0x8664
MAX_IMPORTS = 1024
SEARCH_SYSTEM32 = struct.pack("<I", 0x800)  # LoadLibraryEx's flag
CALL_SIZE = 32  # bytes of code within which one call's arguments are loaded


def spellings(text: str) -> tuple[bytes, bytes]:
    return text.encode(), text.encode("utf-16-le")


class Image:
    def __init__(self, path: Path) -> None:
        self.path = path
        if path.is_file() or not path.exists():
            with path.open("rb") as file, suppress(struct.error, ValueError):
                self.data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                magic, header = self.read(0, "H58xI")
                signature, self.machine, section_count, optional_size = self.read(header, "IHH12xH")
                self.optional = header + 24
                # Each is an address, a size and an offset in the file.
                self.sections = [self.read(self.optional + optional_size + 40 * index + 12, "III")
                                 for index in range(section_count)]
                if (magic, signature) == (0x5a4d, 0x4550):
                    return
        raise Refusal(f"{path} is not a Windows program. Name the game's .exe file.")

    def read(self, offset: int, layout: str) -> tuple[int, ...]:
        return struct.unpack_from("<" + layout, self.data, offset)

    def offset(self, address: int) -> int:
        """Where an address is in the file; the file's end if it is not there."""
        return next((address - start + offset for start, size, offset in self.sections
                     if start <= address < start + size), len(self.data))

    def directory(self, index: int) -> int:
        table = self.optional + (108 if self.machine == X86_64 else 92)
        with suppress(struct.error):
            if index < self.read(table, "I")[0]:
                return self.offset(self.read(table + 4 + 8 * index, "I")[0])
        return len(self.data)

    def architecture(self) -> str:
        if self.machine not in (X86, X86_64):
            raise Refusal(f"{self.path} is for a processor other than x86 or x86-64.")
        with suppress(struct.error):  # a .NET program for any processor has a 32-bit header
            if self.read(self.directory(CLR) + 16, "I")[0] & 3 == 1:  # only IL; 32 bits not required
                return "x64"
        return "x64" if self.machine == X86_64 else "x32"

    def imports(self, delayed: bool = False) -> set[str]:
        """The names of DLLs, in lower case."""
        table, size, field = (self.directory(DELAYED_IMPORTS), 32, 4) if delayed else (self.directory(IMPORTS), 20, 12)
        names = set()
        with suppress(struct.error):
            for index in range(MAX_IMPORTS):
                address, = self.read(table + size * index + field, "I")
                if not address:
                    break
                start = self.offset(address)
                names.add(self.data[start:start + 256].partition(b"\0")[0].decode("latin-1").lower())
        return names

    def version_text(self, key: str) -> str:
        """A string of the version resource, such as ProductName."""
        start = self.data.find("VS_VERSION_INFO".encode("utf-16-le"), self.directory(RESOURCES))
        text = self.data[start:start + 8192].decode("utf-16-le", "replace") if start >= 0 else ""
        match = re.search(f"{key}\0\0?([^\0]*)", text)
        return match[1].strip() if match else ""

    def mentions(self, text: str) -> bool:
        return any(self.data.find(spelling, 0) >= 0 for spelling in spellings(text))

    def loads_from_system_folder(self, dll: str) -> bool:
        """Whether the code has LoadLibraryEx(dll, 0, LOAD_LIBRARY_SEARCH_SYSTEM32), or builds a path into that folder.

        It sees only calls whose arguments are constants, as DXUT's are.
        """
        names = spellings(dll + "\0")
        for address in self.first_arguments_beside(SEARCH_SYSTEM32):
            start = self.offset(address)
            if self.data[start:start + len(names[1])].lower().startswith(names):
                return True
        return self.mentions(f"\\{dll}") and (self.mentions("GetSystemDirectory") or self.mentions(f"ystem32\\{dll}"))

    def first_arguments_beside(self, third: bytes) -> Iterator[int]:
        """The addresses that are loaded as a first argument near the code that loads this third one."""
        wide = self.machine == X86_64
        # mov r8d, N and lea REGISTER, [rip + N]; or, in 32 bits, push N or mov [esp + ...], N for both
        flags = rb"\x41\xb8" if wide else rb"(?:\x68|\xc7\x44\x24\x08)"
        loads = rb"[\x48\x4c]\x8d[\x05\x0d\x15\x1d\x25\x2d\x35\x3d]" if wide else rb"(?:\x68|\xc7\x04\x24)"
        pointer = re.compile(rb"(?=%b(....))" % loads, re.S)
        with suppress(struct.error):
            base, = self.read(self.optional + 28, "I")
            for address, size, offset in self.sections:
                for flag in re.compile(flags + re.escape(third)).finditer(self.data, offset, offset + size):
                    for load in pointer.finditer(self.data, flag.start() - CALL_SIZE, flag.end() + CALL_SIZE):
                        value = int.from_bytes(load[1], "little", signed=wide)
                        yield address + load.end(1) - offset + value if wide else value - base


def image_or_none(path: Path) -> Image | None:
    try:
        return Image(path)
    except (Refusal, OSError):
        return None
