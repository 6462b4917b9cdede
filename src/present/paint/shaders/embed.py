#!/usr/bin/env python3
"""Write a C header with SPIR-V modules and, from SPIRV-Cross's reflection, the C view of their interface.

Usage: embed.py SPIRV_CROSS HEADER MODULE.spv...
"""
import json
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

DIMENSIONS = {"float": "", "vec2": "[2]", "vec4": "[4]"}
HEADER_WORDS = 5
DEBUG_OPCODES = {3, 4, 5, 6}  # OpSource, OpSourceExtension, OpName and OpMemberName


def strip(code: tuple[int, ...]) -> list[int]:
    """Reflection needs the names, but a driver does not."""
    kept, at = list(code[:HEADER_WORDS]), HEADER_WORDS
    while at < len(code):
        length, opcode = divmod(code[at], 1 << 16)
        if opcode not in DEBUG_OPCODES:
            kept += code[at:at + length]
        at += length
    return kept


def leb128(word: int) -> list[int]:
    return [word] if word < 0x80 else [word & 0x7f | 0x80, *leb128(word >> 7)]


def packed(module: Path) -> str:
    """Most words of SPIR-V are small numbers, so LEB128 takes less than half the room."""
    data = module.read_bytes()
    code = strip(struct.unpack(f"<{len(data) // 4}I", data))
    values = ",".join(str(byte) for word in code for byte in leb128(word))
    return f"static const uint8_t shader_{module.stem}[] = {{{values}}};"


def push_constants(reflection: dict[str, Any]) -> list[str]:
    members = reflection["types"][reflection["push_constants"][0]["type"]]["members"]
    return ["struct shader_draw {",
            *(f"    float {m['name']}{DIMENSIONS[m['type']]};" for m in members),
            "};",
            *(f'_Static_assert(offsetof(struct shader_draw, {m["name"]}) == {m["offset"]}, "{m["name"]}");'
              for m in members)]


def main() -> None:
    spirv_cross, header, *paths = sys.argv[1:]
    modules = [Path(path) for path in paths]
    reflections = [json.loads(subprocess.check_output([spirv_cross, m, "--reflect"])) for m in modules]
    resources = {r["name"].upper(): r for each in reflections for kind in ("textures", "ssbos")
                 for r in each.get(kind, [])}
    constants = {c["id"]: c["name"] for each in reflections for c in each.get("specialization_constants", [])}

    lines = ["#pragma once", "#include <stddef.h>", "#include <stdint.h>"]
    for name, resource in resources.items():
        lines += [f"#define SHADER_SET_{name} {resource['set']}",
                  f"#define SHADER_BINDING_{name} {resource['binding']}"]
    lines += push_constants(reflections[0])
    lines += ["/* The specialisation constants, in the order of their IDs. */", "struct shader_options {",
              *(f"    uint32_t {constants[number]};" for number in range(len(constants))), "};"]
    lines += [packed(module) for module in modules]
    Path(header).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
