"""The simulated GPU of tests/simgpu/: building it, and putting it under a program."""
import json
from pathlib import Path

from . import TOP, builds

NAME = "VK_LAYER_VKDXGI_simgpu"
LIBRARY = TOP / "build/native/tests/simgpu/layer/libsimgpu.so"
# For a program in a prefix where it is installed. The layer is written for lavapipe, so a real GPU is hidden.
ENV = {"VK_LOADER_LAYERS_ENABLE": NAME, "VK_LOADER_DRIVERS_SELECT": "*lvp*"}


def build() -> bool:
    builds.configure("native")
    return builds.build("native", [str(LIBRARY)])


def install(prefix: Path) -> None:
    """Make it an implicit layer for the programs of that prefix.

    A variable cannot name its folder, since the unpacked Wine sets VK_LAYER_PATH. So the manifest goes under the
    prefix's XDG_CONFIG_HOME."""
    if not LIBRARY.exists():
        raise SystemExit(f"{LIBRARY} is missing: run this once where there is Meson")
    manifest = prefix / "config/vulkan/implicit_layer.d/simgpu.json"
    manifest.parent.mkdir(parents=True, exist_ok=True)
    manifest.write_text(json.dumps({"file_format_version": "1.1.2", "layer": {
        "name": NAME, "type": "GLOBAL", "library_path": str(LIBRARY), "api_version": "1.4.0",
        "implementation_version": "1", "description": "A simulated GPU and display",
        "disable_environment": {"SIM_OFF": "1"},
        "device_extensions": [{"name": "VK_KHR_present_id", "spec_version": "1"},
                              {"name": "VK_KHR_present_wait", "spec_version": "1",
                               "entrypoints": ["vkWaitForPresentKHR"]}]}}))
