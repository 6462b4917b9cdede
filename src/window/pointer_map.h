/* Between the pointer's real position and the one that the program expects, when the picture is not where the
 * program expects it. No system calls.
 *
 * Both kinds of position are relative to the corner of the real client area. The program's client area has
 * its corner there too, so ScreenToClient and ClientToScreen serve both. */
#pragma once

#include <windows.h>

struct pointer_side {
    SIZE client;
    RECT picture; /* in the client area */
};

struct pointer_map {
    struct pointer_side real, program;
};

/* A position on a bar counts as the nearest pixel of the picture. One outside the client area stays outside,
 * at the same distance. */
POINT pointer_to_program(const struct pointer_map *map, POINT real);
POINT pointer_to_real(const struct pointer_map *map, POINT program);
/* The real pixels that show those of `program`. It is not empty unless that is. */
RECT pointer_rect_to_real(const struct pointer_map *map, RECT program);
