/* DXVK's users and developers found what each game needs. DXVK's dxgi.dll applies the same settings. */
#include "settings/games.h"

#include <string.h>

#include "base/text.h"

#define AS_NVIDIA "customVendorId=10de"
#define ONLY_DISCRETE "hideIntegratedGraphics=true"
#define REAL_NVIDIA "hideNvidiaGpu=false"

const struct game game_table[] = {
    {"ACS.exe|HITMAN2.exe|starwarsbattlefrontii.exe|MW2CR.exe|h1_sp64_ship.exe|h1_mp64_ship.exe|h1-mod.exe|"
     "h2m-mod.exe|hmw-mod.exe|iw7_ship.exe|iw7-mod.exe|GW2.Main_Win64_Retail.exe",
     AS_NVIDIA, .reason = "on an AMD GPU it calls AMD's Windows libraries, and fails without them"},
    {"MirrorsEdgeCatalyst*.exe|starwarsbattlefront.exe|starwarsbattlefronttrial.exe|EliteDangerous64.exe",
     AS_NVIDIA, .reason = "the path that it takes for AMD GPUs does not work under Wine"},
    {"RidersRepublic*.exe", "hideAmdGpu=true",
     .reason = "its own copy of AMD's library needs AMD's Windows driver"},
    {"BatmanAK.exe", "hideIntelGpu=true", .reason = "it starts only on an AMD or Nvidia GPU"},
    {"Kena-Win64-Shipping.exe", "hideIntelGpu=true",
     .reason = "its water flickers when it sees an Intel GPU"},
    {"farcry3_d3d11.exe|fc3_blooddragon_d3d11.exe|FarCry4.exe|FCPrimal.exe", REAL_NVIDIA ";hideIntelGpu=true",
     .reason = "it predicts from the vendor how a clear is rounded, and Intel rounds as AMD does"},
    {"Diablo IV.exe", REAL_NVIDIA ";" ONLY_DISCRETE,
     .reason = "it finds no GPU if the IDs differ from the system's, and misbehaves with two GPUs"},
    {"Wow.exe|WowClassic.exe|x86_64/Warcraft III.exe", ONLY_DISCRETE,
     .reason = "it misbehaves with two GPUs"},
    {"BrightMemory_EP1-Win64-Shipping.exe", ONLY_DISCRETE,
     .reason = "it prefers any integrated GPU to a discrete one of Intel's"},
    {"ShippingPC-AFEARGame.exe|ARageMP.exe", REAL_NVIDIA,
     .reason = "its shadows are wrong on an Nvidia GPU that claims to be AMD's"},
    {"Wargame European Escalation/WarGame.exe", "hideNvidiaGpu=true",
     .reason = "its gamma is wrong when it finds NVAPI"},
    {"conviction_game.exe", AS_NVIDIA ";customDeviceId=05e0;customDeviceDesc=GeForce GTX 295",
     .reason = "it rejects GPUs that it does not know"},
    {"LibertyCity.exe|ViceCity.exe|SanAndreas.exe", "enableUe4Workarounds=true",
     .reason = "it uses Unreal Engine 4"},
    {"RiftApart.exe", REAL_NVIDIA, .reason = "it offers no ray tracing on a GPU that claims to be AMD's"},
    {"s2_sp64_ship.exe|NFS16.exe|MassEffectAndromeda.exe|GRB.exe|granblue_fantasy_relink.exe|Crysis3.exe",
     REAL_NVIDIA, .reason = "it runs worse, or not at all, on an Nvidia GPU that claims to be AMD's"},
    {"GoW.exe", REAL_NVIDIA ";maxFrameLatency=1",
     .reason = "it relies on the real vendor's library, and on a short queue"},
    {"cm3.exe", "customDeviceDesc=Vulkan GPU", .reason = "a long adapter name crashes it"},
    {"WOFF.exe", "customDeviceDesc=Vulkan GPU", .reason = "it draws no water on an adapter named Radeon"},
    {"MgsGroundZeroes.exe", "maxDeviceMemory=4095",
     .reason = "its textures lose detail with 4 GiB of video memory or more"},
    {"GTAIV.exe|EFLC.exe", "maxDeviceMemory=128", .reason = "it miscounts any more video memory"},
    {"prototypef.exe", "maxDeviceMemory=2047",
     .reason = "it offers no 4x anti-aliasing with 2 GiB of video memory or more"},
    {"ACShadows.exe|Anno117.exe", "enableDummyCompositionSwapchain=true",
     .reason = "it needs a composition swap chain to be made, though it never shows it"},
    {"AWayOut*.exe", "maxFrameLatency=1", .reason = "it stutters when frames queue up"},
    {"SonicFrontiers.exe", "maxFrameLatency=1",
     .reason = "its shadows and plants flicker when frames queue up"},
    {"CrashBandicootNSaneTrilogy.exe|Fallout76.exe|EDF5.exe", "syncInterval=1",
     .reason = "the sync interval that it picks for itself makes it stutter"},
    {"P3R.exe", "syncInterval=1", .reason = "it starts with vertical sync off, and then lags badly"},
    {"Crysis.exe|Crysis64.exe", "maxFrameRate=-1", .reason = "it picks the lowest refresh rate by mistake"},
    {"Fallout4.exe", "syncInterval=1;maxFrameRate=-60",
     .reason = "on a 90 Hz Steam Deck it runs at 45 frames a second, and it breaks beyond 60",
     .steam_deck_only = true},
    {"GuiltyGear.exe|ShantaeCurse.exe|MSFC.exe|Varstray_steam*.exe|BLADESTORM Nightmare/Launch_*.exe",
     "maxFrameRate=-60", .reason = "it plays too fast beyond 60 frames a second"},
    {"TEW2.exe", "maxFrameRate=-120", .reason = "it plays too fast beyond 120 frames a second"},
};
const size_t game_count = COUNT_OF(game_table);

static bool is_among(const char *program, const char *names)
{
    for (;;) {
        const char *end = names + strcspn(names, "|");

        if (path_matches(program, (struct span){names, end}))
            return true;
        if (!*end)
            return false;
        names = end + 1;
    }
}

const struct game *game_find(const char *program, bool on_steam_deck)
{
    for (size_t i = 0; i < game_count; i++) {
        if ((on_steam_deck || !game_table[i].steam_deck_only) && is_among(program, game_table[i].programs))
            return &game_table[i];
    }
    return NULL;
}
