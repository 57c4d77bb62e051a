#include "base/resources.h"
#include "cli/config.h"
#include "support/test.h"

static Resources resources_with(const char *membership, const char *setup) {
    ck_assert_int_eq(test_command("cd %s && %s", test_folder(), setup).status, 0);
    return resources_available(test_folder(), test_write_text("membership", membership));
}

TEST(cgroup_2_limits_come_from_the_group_and_its_parents) {
    Resources resources = resources_with(
        "0::/a/b\n",
        "mkdir -p a/b && echo 50000 100000 >a/cpu.max && echo max 100000 >a/b/cpu.max && "
        "echo 900000000 >memory.max && echo max >a/memory.max && echo 268435456 >a/b/memory.max");
    ck_assert_uint_eq(resources.threads, 1);
    ck_assert_uint_eq(resources.memory_bytes, 256 * MEGABYTE);

    Settings settings;
    config_set_defaults(&settings, resources);
    ck_assert_int_eq(settings.threads, 1);
    ck_assert_int_eq(settings.cache_mb + settings.prepared_mb, 128);
}

/* A container sees its own group at the root of the mount, under the host's name for it. */
TEST(cgroup_1_limits_are_found_at_the_root) {
    Resources resources = resources_with(
        "4:memory:/docker/x\n3:cpu,cpuacct:/docker/x\n",
        "mkdir memory cpu,cpuacct && echo 100000000 >memory/memory.limit_in_bytes && "
        "cd cpu,cpuacct && echo 100000 | tee cpu.cfs_quota_us >cpu.cfs_period_us");
    ck_assert_uint_eq(resources.threads, 1);
    ck_assert_uint_eq(resources.memory_bytes, 100000000);
}

TEST(without_limits_affinity_decides) {
    Resources resources = resources_with("0::/\n", "echo max 100000 >cpu.max");
    ck_assert_uint_eq(resources.threads, strtoul(test_command("env -i nproc").output, NULL, 10));
    ck_assert_uint_eq(resources.memory_bytes, SIZE_MAX);
}
