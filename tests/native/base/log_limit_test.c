#include <stdio.h>

#include "base/log_limit.h"
#include "support/test.h"

/* Gives how many of the lines are written, and checks that only the last of those says so. */
static unsigned flood(struct log_limit *limit, unsigned places, unsigned texts)
{
    enum log_verdict last = LOG_WRITE;
    unsigned written = 0;
    char line[32];

    for (unsigned i = 0; i < 20000; i++) {
        (void)snprintf(line, sizeof(line), "line %u", i % texts);
        const enum log_verdict verdict = log_limit_judge(limit, i % places, line);

        if (verdict != LOG_DROP) {
            assert_int_equal(last, LOG_WRITE);
            last = verdict;
            written++;
        }
    }
    assert_int_equal(last, LOG_WRITE_LAST);
    return written;
}

static void one_line_is_written_three_times(void **state)
{
    static struct log_limit limit;

    assert_int_equal(flood(&limit, 1, 1), 3);
    assert_int_equal(log_limit_judge(&limit, 0, "another"), LOG_WRITE);
}

static void one_place_cannot_crowd_out_the_others(void **state)
{
    static struct log_limit limit;

    assert_int_equal(flood(&limit, 1, 20000), LOG_PLACE_LINES);
    assert_int_equal(log_limit_judge(&limit, 1, "line 0"), LOG_WRITE);
}

static void the_whole_log_has_an_end(void **state)
{
    static struct log_limit limit;

    assert_in_range(flood(&limit, 20000, 20000), 1000, LOG_SLOTS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_line_is_written_three_times),
        cmocka_unit_test(one_place_cannot_crowd_out_the_others),
        cmocka_unit_test(the_whole_log_has_an_end),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
