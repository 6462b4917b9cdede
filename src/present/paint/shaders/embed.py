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

FLOATS = {"vec2": 2, "vec4": 4}


def words(module: Path) -> str:
    data = module.read_bytes()
    values = ",".join(hex(word) for word in struct.unpack(f"<{len(data) // 4}I", data))
    return f"static const uint32_t shader_{module.stem}[] = {{{values}}};"


def push_constants(reflection: dict[str, Any]) -> list[str]:
    members = reflection["types"][reflection["push_constants"][0]["type"]]["members"]
    return ["struct shader_draw {",
            *(f"    float {m['name']}[{FLOATS[m['type']]}];" for m in members),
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
    lines += [words(module) for module in modules]
    Path(header).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
