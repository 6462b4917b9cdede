"""Vulkan's validation layers: how to turn them on, and which of their messages are not about vkdxgi."""
import re
from pathlib import Path

# Hazards between submissions are checked by default in Debian 13's. In Debian 12's that aborts under DXVK alone.
ENV = {
    "VK_INSTANCE_LAYERS": "VK_LAYER_KHRONOS_validation",
    "VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT",
}

# A pattern for the message, the layers on which it is excused, and why. Each is printed without vkdxgi too.
NOT_OURS: list[tuple[str, tuple[str, ...], str]] = [
    (r"FormatProperties2-format-parameter.*\(100047000[01]\)", ("dxvk", "dxvk-layer"),
     "DXVK asks about maintenance5's formats, which Debian 12's layers do not know"),
    (r"VkImageCreateInfo-pNext-06722.*VK_FORMAT_G8B8G8R8_422_UNORM", ("dxvk", "dxvk3"),
     "DXVK lists RGBA view formats for a YUY2 texture that the program makes"),
    (r"WRITE-AFTER-WRITE.*vkCmdPipelineBarrier2.*written by vkCmdEndRendering.*source accesses = 0", ("dxvk",),
     "DXVK's ResolveSubresource stores the source attachment, but counts that as a read"),
    (r"VkMemoryAllocateInfo-pNext-02806.*VkImportMemoryHostPointerInfoEXT", ("dxvk3", "dxvk3-layer"),
     "To keep a 32-bit program's mappings below 4 GB, Wine imports host memory, even for DXVK's dedicated buffers"),
]

# The X server may resize a window between our asking for the surface's size and using it; no one can prevent that.
# A size that is wrong by our own fault is wrong more often than this.
RESIZED_MEANWHILE = re.compile(r"VkSwapchainCreateInfoKHR-(pNext-07781|imageExtent-01274)")
RESIZES_EXCUSED = 2

MESSAGE = re.compile(r"^.*Validation (?:Error|Warning|Performance Warning): .*(?:\n(?!\[|.*Validation \w+: ).+)*", re.M)


def require_installed() -> None:
    """The loader ignores a missing layer, and every test would pass."""
    folders = "/usr/share", "/usr/local/share", "/etc"
    if not any(Path(folder, "vulkan/explicit_layer.d/VkLayer_khronos_validation.json").exists() for folder in folders):
        raise SystemExit("Vulkan's validation layers are not installed")


def complaints(output: str, layer: str) -> list[str]:
    excused = [pattern for pattern, layers, _ in NOT_OURS if layer in layers]
    messages = [message for message in MESSAGE.findall(output)
                if not any(re.search(pattern, message, re.S) for pattern in excused)]
    others = [message for message in messages if not RESIZED_MEANWHILE.search(message)]
    return others if len(messages) - len(others) <= RESIZES_EXCUSED else messages
