/* The one table of settings, and their values as text. */
#pragma once

#include "base/text.h"
#include "settings/settings.h"

enum setting_kind {
    SETTING_BOOL,
    SETTING_TRISTATE,
    SETTING_CHOICE, /* an enum */
    SETTING_INTEGER,
    SETTING_PCI_ID,
    SETTING_RATE,
    SETTING_REAL,
    SETTING_VERSION,
    SETTING_TEXT,
    SETTING_MONITOR,
    SETTING_HUD,
    SETTING_KEY,
};

struct setting {
    const char *key;
    size_t offset; /* in struct settings */
    enum setting_kind kind;
    int32_t min, max;           /* of an integer; of a real, in hundredths; min < 0 lets a rate be negative */
    const char *const *choices; /* in the enum's order; ends with NULL */
    const char *dxvk_key;       /* optional */
    const char *dxvk_weak_key;  /* optional; in DXVK's files dxvk_key wins over it, wherever each stands */
    const char *dxvk_variable;  /* optional */
    bool dxvk_variable_is_weak; /* it only gives the default for dxvk_key */
    bool dxvk_only; /* DXVK's d3d11 applies it too, so no name of ours may make the two disagree */
    bool live;      /* it follows our files while the program runs */
};

#define SETTING_COUNT 42
#define SETTING_NAME_SIZE 64
#define SETTING_HINT_SIZE 160

extern const struct setting setting_table[];
extern const struct settings setting_defaults;

/* Whose syntax and keys a file or variable has. */
enum dialect { DIALECT_OURS, DIALECT_DXVK };

/* In any letter case, and in snake_case. Our own files take DXVK's keys too. */
const struct setting *setting_find(struct span key, enum dialect dialect);
/* maxFrameRate gives VKDXGI_MAX_FRAME_RATE. */
void setting_variable(const struct setting *setting, char name[SETTING_NAME_SIZE]);

/* Changes nothing if the value is wrong. */
bool setting_parse(const struct setting *setting, struct span value, enum dialect dialect,
                   struct settings *out);
/* Text that setting_parse reads as the same value. */
void setting_format(const struct setting *setting, const struct settings *from, char text[SETTING_TEXT_SIZE]);
bool setting_differs(const struct setting *setting, const struct settings *a, const struct settings *b);
void setting_copy(const struct setting *setting, const struct settings *from, struct settings *to);
/* What the setting takes: "a whole number from 0 to 16". */
void setting_hint(const struct setting *setting, char text[SETTING_HINT_SIZE]);
