#include "settings/hud.h"

#include <windows.h>

#include <stdio.h>
#include <string.h>

#define FUNCTION_KEYS 24

struct word {
    char name[16];
    uint16_t value;
};

/* The first name of a value is the one that is printed. The rest are DXVK's and MangoHud's. */
static const struct word item_names[] = {
    {"version", HUD_ITEM_VERSION},
    {"gpu", HUD_ITEM_GPU},
    {"api", HUD_ITEM_API},
    {"resolution", HUD_ITEM_RESOLUTION},
    {"presentmode", HUD_ITEM_PRESENT_MODE},
    {"fps", HUD_ITEM_FPS},
    {"frametimes", HUD_ITEM_GRAPH},
    {"gputime", HUD_ITEM_GPU_TIME},
    {"latency", HUD_ITEM_LATENCY},
    {"full", HUD_ITEMS_ALL},
    {"all", HUD_ITEMS_ALL},
    {"true", HUD_ITEMS_DEFAULT},
    {"devinfo", HUD_ITEM_GPU},
    {"gpuname", HUD_ITEM_GPU},
    {"layer", HUD_ITEM_API},
    {"presenter", HUD_ITEM_API},
    {"scaling", HUD_ITEM_RESOLUTION},
    {"graph", HUD_ITEM_GRAPH},
    {"frametiming", HUD_ITEM_GRAPH},
    {"gpuload", HUD_ITEM_GPU_TIME},
    {"lag", HUD_ITEM_LATENCY},
};

static const struct word dxvk_item_names[] = {
    {"1", HUD_ITEM_GPU | HUD_ITEM_FPS},
    {"version", HUD_ITEM_VERSION},
    {"devinfo", HUD_ITEM_GPU},
    {"api", HUD_ITEM_API},
    {"fps", HUD_ITEM_FPS},
    {"frametimes", HUD_ITEM_GRAPH},
    {"gpuload", HUD_ITEM_GPU_TIME},
    {"latency", HUD_ITEM_LATENCY},
    /* These count DXVK's own work, which a DXGI cannot see. */
    {"submissions", 0},
    {"drawcalls", 0},
    {"pipelines", 0},
    {"descriptors", 0},
    {"memory", 0},
    {"allocations", 0},
    {"cs", 0},
    {"compiler", 0},
};

static const struct word modifier_names[] = {
    {"Shift", VK_SHIFT},        {"Shift_L", VK_LSHIFT},     {"Shift_R", VK_RSHIFT},  {"Control", VK_CONTROL},
    {"Control_L", VK_LCONTROL}, {"Control_R", VK_RCONTROL}, {"Alt", VK_MENU},        {"Alt_L", VK_LMENU},
    {"Alt_R", VK_RMENU},        {"Ctrl", VK_CONTROL},       {"Ctrl_L", VK_LCONTROL}, {"Ctrl_R", VK_RCONTROL},
};

static const struct word key_names[] = {
    {"Home", VK_HOME},     {"End", VK_END},        {"Insert", VK_INSERT},  {"Delete", VK_DELETE},
    {"Page_Up", VK_PRIOR}, {"Page_Down", VK_NEXT}, {"Pause", VK_PAUSE},    {"Scroll_Lock", VK_SCROLL},
    {"Tab", VK_TAB},       {"space", VK_SPACE},    {"BackSpace", VK_BACK},
};

#define VALUE_OF(words, name) value_of(words, COUNT_OF(words), name)
#define NAME_OF(words, value) name_of(words, COUNT_OF(words), value)

/* 0 if the name is not there. */
static uint16_t value_of(const struct word *words, size_t count, struct span name)
{
    for (size_t i = 0; i < count; i++) {
        if (span_is_name(name, words[i].name))
            return words[i].value;
    }
    return 0;
}

static const char *name_of(const struct word *words, size_t count, uint32_t value)
{
    for (size_t i = 0; i < count; i++) {
        if (words[i].value == value)
            return words[i].name;
    }
    return NULL;
}

/* Removes the text up to the next separator, and that separator. */
static struct span take_part(struct span *text, const char *separators)
{
    struct span part = {text->start, text->start};

    while (part.end < text->end && !strchr(separators, *part.end))
        part.end++;
    text->start = part.end < text->end ? part.end + 1 : part.end;
    return span_trim(part);
}

static void append(char text[SETTING_TEXT_SIZE], const char *separator, const char *name)
{
    const size_t length = strlen(text);

    (void)snprintf(text + length, SETTING_TEXT_SIZE - length, "%s%s", length ? separator : "", name);
}

bool hud_items_parse(struct span text, uint32_t *items)
{
    for (*items = 0; span_length(text);) {
        const struct span name = take_part(&text, ", \t");
        const uint32_t item = VALUE_OF(item_names, name);

        if (span_length(name) && !item)
            return false;
        *items |= item;
    }
    return *items;
}

void hud_items_format(uint32_t items, char text[SETTING_TEXT_SIZE])
{
    const char *name = items ? NAME_OF(item_names, items) : "false";

    *text = 0;
    if (name)
        append(text, ",", name);
    for (uint32_t item = 1; !name && item <= items; item <<= 1) {
        if (items & item)
            append(text, ",", NAME_OF(item_names, item));
    }
}

void dxvk_hud_parse(struct span text, struct dxvk_hud *hud)
{
    uint32_t named = 0; /* a bit for each of dxvk_item_names */

    *hud = (struct dxvk_hud){0};
    while (span_length(text)) {
        struct span part = take_part(&text, ",");

        if (span_take(&part, "scale=")) {
            hud->scale = part;
        } else if (span_take(&part, "opacity=")) {
            hud->opacity = part;
        } else {
            for (size_t i = 0; i < COUNT_OF(dxvk_item_names); i++)
                named |= (uint32_t)(span_is(part, dxvk_item_names[i].name) || span_is(part, "full")) << i;
        }
    }
    for (size_t i = 0; i < COUNT_OF(dxvk_item_names); i++) {
        if (!(named & 1U << i))
            continue;
        hud->items |= dxvk_item_names[i].value;
        if (!dxvk_item_names[i].value)
            append(hud->missing, ", ", dxvk_item_names[i].name);
    }
}

/* The virtual-key code of a letter or a digit is its capital in ASCII. */
static uint8_t key_of(struct span name)
{
    char text[16];

    if (span_length(name) == 1) {
        const char c = *name.start;

        if (c >= 'a' && c <= 'z')
            return (uint8_t)(c - 'a' + 'A');
        return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ? (uint8_t)c : 0;
    }
    for (int i = 0; i < FUNCTION_KEYS; i++) {
        (void)snprintf(text, sizeof(text), "F%d", i + 1);
        if (span_is(name, text))
            return (uint8_t)(VK_F1 + i);
    }
    return (uint8_t)VALUE_OF(key_names, name);
}

bool key_chord_parse(struct span text, struct key_chord *chord)
{
    *chord = (struct key_chord){0};
    if (span_is(text, "none"))
        return true;
    for (size_t count = 0;; count++) {
        const struct span name = take_part(&text, "+");

        if (!span_length(text)) {
            chord->key = key_of(name);
            return chord->key;
        }
        if (count == COUNT_OF(chord->modifiers))
            return false;
        chord->modifiers[count] = (uint8_t)VALUE_OF(modifier_names, name);
        if (!chord->modifiers[count])
            return false;
    }
}

void key_chord_format(struct key_chord chord, char text[SETTING_TEXT_SIZE])
{
    const char *name = chord.key ? NAME_OF(key_names, chord.key) : "none";
    char own[16] = {(char)chord.key};

    *text = 0;
    for (size_t i = 0; i < COUNT_OF(chord.modifiers) && chord.modifiers[i]; i++)
        append(text, "+", NAME_OF(modifier_names, chord.modifiers[i]));
    if (chord.key >= VK_F1 && chord.key < VK_F1 + FUNCTION_KEYS)
        (void)snprintf(own, sizeof(own), "F%d", chord.key - VK_F1 + 1);
    append(text, "+", name ? name : own);
}
