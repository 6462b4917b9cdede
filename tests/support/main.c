/* Linked into every test program, around its main (the linker's --wrap=main).
 *
 * TEST_FILTER, a pattern with * and ?, picks the cases to run. The closing line tells the runner that the
 * last group of cases has ended: a process that is killed, or dies in a driver, may still exit with 0. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/test.h"

#define QUOTED(text) #text
#define PREFIXED(prefix, name) QUOTED(prefix) name
#define SYMBOL(name) PREFIXED(__USER_LABEL_PREFIX__, name)

int test_main(int argc, char **argv) __asm__(SYMBOL("__real_main"));
int main_wrapper(int argc, char **argv) __asm__(SYMBOL("__wrap_main"));

int main_wrapper(int argc, char **argv)
{
    static char mark[] = "TEST_STARTED=1";
    /* A test may run its own program again and pass on the output. That must not close the parent's. */
    const bool is_child = getenv("TEST_STARTED") != NULL;

    putenv(mark);
    const char *pattern = getenv("TEST_FILTER");
    if (pattern && *pattern)
        cmocka_set_test_filter(pattern);
    /* Unbuffered, Wine writes a line in pieces, and another thread's output may split a verdict. cmocka's
     * print_message and print_error flush, so a crash takes no line with it. */
    (void)setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
    (void)setvbuf(stderr, NULL, _IOFBF, BUFSIZ);

    const int failures = test_main(argc, argv);
    if (!is_child)
        print_message("[  CLOSED  ] main returned %d\n", failures);
    return failures;
}
