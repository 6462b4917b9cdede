#include "hook.h"

#include <string.h>

#define JUMP_SIZE 5
#define POOL_SIZE 0x10000
#define IS_64_BIT (sizeof(void *) == 8)

struct trampoline {
    volatile LONG calls;
    BYTE code[60];
};

/* The bytes of an operand from its ModRM byte on; 0 if it depends on where the instruction is. */
static size_t operand_size(const BYTE *modrm)
{
    const BYTE mode = *modrm >> 6;
    const BYTE base = *modrm & 7;
    const size_t size = mode != 3 && base == 4 ? 2 : 1;

    if (mode == 0 && base == 5)
        return 0;
    if (mode == 2 || (mode == 0 && base == 4 && (modrm[1] & 7) == 5))
        return size + 4;
    return size + (mode == 1);
}

/* Of what a prologue is made of: push, mov, lea, and arithmetic with a constant. 0 for anything else. */
static size_t instruction_size(const BYTE *code)
{
    static const struct {
        BYTE opcode, constant_size;
    } known[] = {{0x89, 0}, {0x8b, 0}, {0x8d, 0}, {0x83, 1}, {0x81, 4}};
    const size_t prefix = IS_64_BIT && (*code & 0xf0) == 0x40;
    const BYTE opcode = code[prefix];
    const size_t operand = operand_size(code + prefix + 1);

    if ((opcode & 0xf8) == 0x50)
        return prefix + 1;
    for (size_t i = 0; i < ARRAYSIZE(known); i++) {
        if (opcode == known[i].opcode && operand)
            return prefix + 1 + operand + known[i].constant_size;
    }
    return 0;
}

/* A short jump reaches 2 GB, so they lie just below the module. */
static struct trampoline *new_trampoline(HMODULE module)
{
    static struct trampoline *pool;
    static size_t used;

    for (BYTE *place = (BYTE *)module - POOL_SIZE; !pool; place -= POOL_SIZE)
        pool = VirtualAlloc(place, POOL_SIZE, MEM_RESERVE | MEM_COMMIT, PAGE_EXECUTE_READWRITE);
    return used < POOL_SIZE / sizeof(*pool) ? &pool[used++] : NULL;
}

/* Writes an instruction whose last four bytes are the distance to `target`, and gives its end. */
static BYTE *emit(BYTE *place, const char *opcode, const volatile void *target)
{
    while (*opcode)
        *place++ = (BYTE)*opcode++;

    const LONG distance = (LONG)((const volatile BYTE *)target - (place + sizeof(LONG)));
    memcpy(place, &distance, sizeof(distance));
    return place + sizeof(distance);
}

volatile LONG *hook_install(HMODULE module, void *function)
{
    struct trampoline *trampoline = new_trampoline(module);
    BYTE *code = function;
    size_t moved = 0;
    DWORD protection;

    while (moved < JUMP_SIZE) {
        const size_t size = instruction_size(code + moved);

        if (!size)
            return NULL;
        moved += size;
    }
    if (!trampoline || !VirtualProtect(code, JUMP_SIZE, PAGE_EXECUTE_READWRITE, &protection))
        return NULL;

    BYTE *next = emit(trampoline->code, "\xf0\xff\x05", &trampoline->calls); /* lock inc */
    if (!IS_64_BIT) /* there its operand is an address, not a distance */
        memcpy(next - sizeof(LONG), &(LONG){(LONG)(LONG_PTR)&trampoline->calls}, sizeof(LONG));
    memcpy(next, code, moved);
    emit(next + moved, "\xe9", code + moved);
    emit(code, "\xe9", trampoline->code);
    VirtualProtect(code, JUMP_SIZE, protection, &protection);
    FlushInstructionCache(GetCurrentProcess(), code, JUMP_SIZE);
    return &trampoline->calls;
}
