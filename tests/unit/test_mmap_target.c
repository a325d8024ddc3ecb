/* What the mmap bus makes of a node, on a made-up sysfs in which /dev/null, 1:3, is that node.
 * tests/kernel has the real one, but no XDMA card and no BAR that starts inside a page. */
#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/text.h"
#include "core/hal/regs/bus/mmap_target.h"
#include "tests/support/check.h"

#define FUNCTION "bus/pci/devices/0000:03:00.0"

static char sysfs[64], fault[FAULT_SIZE];
static struct mmap_target target;

/* Makes the folders on the way to it. */
static const char *place(const char *name)
{
    static char path[256];
    TEXT_SET(path, "%s/%s", sysfs, name);
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    return path;
}

static void put(const char *name, const char *text)
{
    FILE *file = fopen(place(name), "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int remove_one(const char *path, const struct stat *about, int kind, struct FTW *where)
{
    (void)about;
    (void)kind;
    (void)where;
    return remove(path);
}

static void remove_sysfs(void)
{
    nftw(sysfs, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

static void start(const char *link_to_node)
{
    TEXT_SET(sysfs, "/tmp/sdimon-sysfs-XXXXXX");
    assert_non_null(mkdtemp(sysfs));
    assert_int_equal(symlink(link_to_node, place("dev/char/1:3")), 0);
}

static bool find(uint64_t pages, uint64_t bytes)
{
    return mmap_target_find(sysfs, "/dev/null", pages * (uint64_t)sysconf(_SC_PAGESIZE) + bytes,
                            &target, fault);
}

TEST(each_map_of_uio_pci_generic_is_its_resource_file)
{
    start("../../uio0");
    put("uio0/name", "uio_pci_generic\n");
    /* BAR 0 is 64-bit, 2 is I/O, and 3 starts inside a page: only that one has a map. */
    put(FUNCTION "/resource", "0x00000000fd000000 0x00000000fdffffff 0x000000000014220c\n"
                              "0x0000000000000000 0x0000000000000000 0x0000000000000000\n"
                              "0x000000000000c000 0x000000000000c03f 0x0000000000040101\n"
                              "0x00000000fe000400 0x00000000fe0007ff 0x0000000000040200\n");
    put("uio0/maps/map0/addr", "0x00000000fe000000\n");
    put("uio0/maps/map0/offset", "0x400\n");
    assert_int_equal(symlink("../" FUNCTION, place("uio0/device")), 0);

    assert_true(find(0, 0x20));
    assert_text(target.path, place(FUNCTION "/resource3"));
    assert_int_equal(target.offset, 0x20);
    assert_int_equal(target.inset, 0x400);
    assert_true(find(1, 0x20));
    assert_text(target.path, place(FUNCTION "/resource0"));
    assert_int_equal(target.offset, 0x20);
    assert_int_equal(target.inset, 0);
    assert_false(find(2, 0));
    assert_contains(fault, "no BAR for map 2");
    assert_true(opening_disturbs_dma(sysfs, &target.named));

    put(FUNCTION "/resource3", "");
    assert_true(mmap_target_find(sysfs, place(FUNCTION "/resource3"), 0, &target, fault));
    assert_int_equal(target.inset, 0x400);

    put(FUNCTION "/config", "IDID\x04");
    put(FUNCTION "/enable", "1\n");
    assert_false(mmap_target_is_enabled(&target, fault));
    assert_contains(fault, "0000:03:00.0/remove");
    assert_int_equal(symlink(".", place(FUNCTION "/physfn")), 0);
    assert_true(mmap_target_is_enabled(&target, fault));
    remove_sysfs();
}

TEST(another_uio_driver_keeps_its_node)
{
    start("../../uio0");
    put("uio0/name", "v_smpte_uhdsdi_rx_ss\n");
    put("uio0/maps/map1/offset", "0x100\n");
    put("uio0/maps/map1/size", "0x10000\n");
    assert_true(find(1, 0));
    assert_text(target.path, "/dev/null");
    assert_int_equal(target.inset, 0x100);
    assert_int_equal(target.uio_size, 0x10000);
    assert_false(opening_disturbs_dma(sysfs, &target.named));
    remove_sysfs();
}

TEST(xdma_nodes_for_transfers_are_refused_unopened)
{
    /* The names are those of xdma_cdev.c in AMD's dma_ip_drivers. */
    static const struct {
        const char *name;
        bool mappable;
    } nodes[] = {{"xdma0_user", true},   {"xdma0_bypass", true},  {"xdma0_bypass_c2h_0", true},
                 {"xdma0_c2h_0", false}, {"xdma12_h2c_1", false}, {"xdma0_events_3", false}};
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        char name[64];
        start(nodes[i].name);
        TEXT_SET(name, "dev/char/%s/dev", nodes[i].name);
        put(name, "1:3\n");
        assert_int_equal(find(0, 0), nodes[i].mappable);
        if (!nodes[i].mappable)
            assert_contains(fault, "ends in _user");
        remove_sysfs();
    }
}

RUN_TESTS(CASE(each_map_of_uio_pci_generic_is_its_resource_file),
          CASE(another_uio_driver_keeps_its_node),
          CASE(xdma_nodes_for_transfers_are_refused_unopened))
