#include "base/lru.h"
#include "base/hash.h"
#include "support/test.h"

enum { KEYS = 300, VALUE_BYTES = 10000 };

static int times_freed[KEYS];

static void count_free(void *value) {
    ++*(int *)value;
}

static LruEntry *put(Lru *lru, int key, size_t bytes) {
    Error error;
    LruEntry *entry = lru_put(lru, &key, sizeof key, &times_freed[key], bytes, count_free, &error);
    EXPECT_OK(entry, error);
    return entry;
}

static bool touch(Lru *lru, int key) {
    LruEntry *entry = lru_get(lru, &key, sizeof key);
    EXPECT(!entry || lru_value(entry) == &times_freed[key], "key %d has another's value", key);
    bool found = entry != NULL;
    lru_release(entry);
    return found;
}

/* In the model, a key is cached if fewer than ROOM others have been used since it was. */
TEST(order_and_bound_match_a_model) {
    enum { ROOM = 80, LIMIT = ROOM * (VALUE_BYTES + 120) };
    Lru *lru = lru_create(LIMIT, &(Error){0});
    int last_used[KEYS] = {0};
    uint64_t random = 4, misses = 0;
    for (int step = 1; step < 5000; step++) {
        int key = (int)(random_next(&random) % KEYS), newer = 0;
        for (int other = 0; other < KEYS; other++)
            newer += last_used[other] > last_used[key];
        bool expected = last_used[key] > 0 && newer < ROOM;
        EXPECT(touch(lru, key) == expected, "step %d, key %d", step, key);
        if (!expected)
            lru_release(put(lru, key, VALUE_BYTES));
        misses += !expected;
        last_used[key] = step;
        EXPECT(lru_stats(lru).bytes <= LIMIT, "over the limit");
    }
    ck_assert_uint_eq(lru_stats(lru).evictions, misses - ROOM);
    lru_destroy(lru);
    for (int key = 0; key < KEYS; key++)
        misses -= (uint64_t)times_freed[key];
    ck_assert_uint_eq(misses, 0);
}

TEST(a_held_entry_outlives_eviction_and_the_map) {
    Lru *lru = lru_create(VALUE_BYTES * 3 / 2, &(Error){0});
    LruEntry *held = put(lru, 1, VALUE_BYTES);
    lru_release(put(lru, 2, VALUE_BYTES));
    ck_assert(!touch(lru, 1));
    lru_destroy(lru);
    ck_assert_int_eq(times_freed[1], 0);
    lru_release(held);
    ck_assert_int_eq(times_freed[1], 1);
}

TEST(an_oversized_value_evicts_nothing_and_a_key_is_replaced) {
    Lru *lru = lru_create(3 * VALUE_BYTES, &(Error){0});
    lru_release(put(lru, 1, VALUE_BYTES));
    lru_release(put(lru, 2, 4 * VALUE_BYTES));
    ck_assert(touch(lru, 1) && !touch(lru, 2));
    lru_release(put(lru, 1, VALUE_BYTES));
    ck_assert_int_eq(times_freed[1], 1);
    ck_assert_uint_eq(lru_stats(lru).entries, 1);
    lru_destroy(lru);
}
