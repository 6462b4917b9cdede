#include "vulkan/dxvk_needs.h"

#include <string.h>

#define PUSH_CONSTANT_BYTES 256

struct features {
    VkPhysicalDeviceFeatures2 core;
    VkPhysicalDeviceVulkan11Features vk11;
    VkPhysicalDeviceVulkan12Features vk12;
    VkPhysicalDeviceRobustness2FeaturesEXT robustness;
};

bool device_offers(const struct device_offer *offer, const char *extension)
{
    for (uint32_t i = 0; i < offer->extension_count; i++) {
        if (!strcmp(offer->extensions[i].extensionName, extension))
            return true;
    }
    return false;
}

/* These two leave out the features that Vulkan 1.3, or an extension that is checked, makes mandatory. */
static bool has_features_for_2_7(const struct features *has)
{
    const VkPhysicalDeviceFeatures *core = &has->core.features;
    const VkPhysicalDeviceVulkan12Features *vk12 = &has->vk12;

    return core->depthBiasClamp && core->depthClamp && core->dualSrcBlend && core->fillModeNonSolid &&
           core->fullDrawIndexUint32 && core->geometryShader && core->imageCubeArray &&
           core->independentBlend && core->multiDrawIndirect && core->multiViewport &&
           core->occlusionQueryPrecise && core->sampleRateShading && core->shaderClipDistance &&
           core->shaderCullDistance && core->shaderImageGatherExtended && core->shaderInt64 &&
           core->textureCompressionBC && has->vk11.shaderDrawParameters && vk12->descriptorIndexing &&
           vk12->samplerMirrorClampToEdge && has->robustness.robustBufferAccess2 &&
           has->robustness.nullDescriptor;
}

static bool has_features_for_3(const struct features *has)
{
    const VkPhysicalDeviceFeatures *core = &has->core.features;

    return core->fragmentStoresAndAtomics && core->samplerAnisotropy && core->shaderInt16 &&
           has->vk11.storageBuffer16BitAccess && has->vk12.storageBuffer8BitAccess &&
           has->vk12.scalarBlockLayout && has->vk12.shaderInt8;
}

enum dxvk_release newest_dxvk_for(const struct device_offer *offer)
{
    struct features has = {
        .core = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &has.vk11},
        .vk11 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, .pNext = &has.vk12},
        .vk12 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, .pNext = &has.robustness},
        .robustness = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT},
    };
    const uint32_t version = offer->properties->apiVersion;

    if (version < VK_API_VERSION_1_3)
        return version < VK_API_VERSION_1_1 ? DXVK_NONE : DXVK_1;
    if (!offer->get_features || !device_offers(offer, "VK_KHR_swapchain") ||
        !device_offers(offer, "VK_EXT_robustness2") || !device_offers(offer, "VK_KHR_maintenance5"))
        return DXVK_2_0;
    offer->get_features(offer->device, &has.core);
    if (!has_features_for_2_7(&has))
        return DXVK_2_0;

    const bool can_push = offer->properties->limits.maxPushConstantsSize >= PUSH_CONSTANT_BYTES;
    if (has_features_for_3(&has) && (can_push || device_offers(offer, "VK_EXT_descriptor_heap")) &&
        device_offers(offer, "VK_KHR_maintenance6") && device_offers(offer, "VK_KHR_load_store_op_none") &&
        device_offers(offer, "VK_EXT_depth_clip_enable"))
        return DXVK_3;
    return can_push && device_offers(offer, "VK_KHR_pipeline_library") ? DXVK_2_7 : DXVK_2_0;
}
