/* cmocka, and the headers that it needs before it. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* The only way to skip a case: skip_unless(device->d3d12, "Direct3D 12"). The condition is about the machine
 * or the Direct3D layer, never about an answer of vkdxgi's, and the text names what is missing. */
#undef skip
#define MISSING_MARK "[ MISSING  ] "
#define skip_unless(condition, capability)                  \
    do {                                                    \
        if (!(condition)) {                                 \
            print_message(MISSING_MARK "%s\n", capability); \
            _skip(__FILE__, __LINE__);                      \
        }                                                   \
    } while (0)
