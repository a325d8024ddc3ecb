#include "core/hal/discover/nodes.h"

#include <endian.h>
#include <errno.h>
#include <glib.h>
#include <grp.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

#define SERVICE_USER "sdimon"
#define RULES_FILE "/etc/udev/rules.d/60-sdimon-boards.rules"

/* The best first. */
static const char *const link_folders[] = {"dev/sdimon", "dev/v4l/by-id", "dev/v4l/by-path", "dev"};

bool is_plain_name(const char *name)
{
    return *name && !name[strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-.:,+@")];
}

struct udev_match udev_match(const char *subsystem, const char *name, const char *device)
{
    struct udev_match match = {""};
    if (is_plain_name(device))
        TEXT_SET(match.text, "SUBSYSTEM==\"%s\", KERNEL==\"%s\", KERNELS==\"%s\"", subsystem, name,
                 device);
    return match;
}

/* Empty if there is none. */
static struct sysfs_path find_link(const char *root, const char *node)
{
    struct sysfs_path found = {""};
    char wanted[PATH_MAX], real[PATH_MAX];
    if (!realpath(node, wanted))
        return found;
    for (size_t i = 0; i < COUNT_OF(link_folders) && !*found.text; i++) {
        struct sysfs_path folder = sysfs_path("%s/%s", root, link_folders[i]);
        struct sysfs_list list = sysfs_list(folder.text, "!(std@(in|out|err)|video)");
        for (size_t n = 0; n < list.count && !*found.text; n++) {
            struct sysfs_path link = sysfs_path("%s/%s", folder.text, list.names[n]);
            if (is_plain_name(list.names[n]) && g_file_test(link.text, G_FILE_TEST_IS_SYMLINK) &&
                realpath(link.text, real) && strcmp(real, wanted) == 0)
                found = link;
        }
        sysfs_list_free(&list);
    }
    return found;
}

void offer_node(struct inventory *inventory, struct inventory_entry *entry, const char *kind,
                const char *node, const char *id, const struct udev_match *match)
{
    struct sysfs_path path = sysfs_path("%s/dev/%s", inventory->root, node);
    struct sysfs_path link = find_link(inventory->root, path.text);
    inventory_offer(inventory, entry, kind, *link.text ? link.text : path.text, "%s", id);
    if (!*link.text && *match->text) {
        inventory_note(
            entry,
            "The number in %s may change at a boot. For a path that lasts, add this to " RULES_FILE
            ", and discover again:",
            node);
        inventory_note(entry, "  %s, SYMLINK+=\"sdimon/%s\"", match->text, entry->id);
    }
    note_permission(entry, path.text, match);
}

/* The package's udev rule grants a node that others use too in this way. */
static bool acl_lets_read(const char *path, gid_t group)
{
    struct {
        struct posix_acl_xattr_header header;
        struct posix_acl_xattr_entry entries[32];
    } acl = {0};
    getxattr(path, "system.posix_acl_access", &acl, sizeof acl);
    for (size_t i = 0; i < COUNT_OF(acl.entries); i++)
        if (le16toh(acl.entries[i].e_tag) == ACL_GROUP && le32toh(acl.entries[i].e_id) == group)
            return le16toh(acl.entries[i].e_perm) & ACL_READ;
    return false;
}

static bool may_read(const struct passwd *user, const char *path, const struct stat *node)
{
    gid_t groups[64];
    int count = COUNT_OF(groups);
    if (node->st_uid == user->pw_uid)
        return node->st_mode & S_IRUSR;
    getgrouplist(user->pw_name, user->pw_gid, groups, &count);
    for (int i = 0; i < count && i < (int)COUNT_OF(groups); i++)
        if (groups[i] == node->st_gid || acl_lets_read(path, groups[i]))
            return node->st_mode & S_IRGRP;
    return node->st_mode & S_IROTH;
}

void note_permission(struct inventory_entry *entry, const char *path,
                     const struct udev_match *match)
{
    struct stat node;
    if (stat(path, &node) != 0) {
        inventory_note(entry, "%s is missing (%s). In a container, pass the device in.", path,
                       strerror(errno));
        return;
    }
    bool lacking = access(path, R_OK) != 0;
    if (lacking) {
        const struct group *group = getgrgid(node.st_gid);
        if (group && node.st_gid != 0 && node.st_mode & S_IRGRP && is_plain_name(group->gr_name)) {
            inventory_note(entry, "You may not read %s. Join its group, and log in again:", path);
            inventory_note(entry, "  sudo usermod -aG %s \"$USER\"", group->gr_name);
        } else {
            inventory_note(entry, "You may not read %s, whose mode is %04o. Use sudo.", path,
                           node.st_mode & 07777);
        }
    }
    const struct passwd *service = getpwnam(SERVICE_USER);
    if (match && *match->text && (service ? !may_read(service, path, &node) : lacking)) {
        inventory_note(entry,
                       "The service may not read it. Add this to " RULES_FILE
                       ", then run 'udevadm control --reload' and 'udevadm trigger' as root:");
        inventory_note(entry, "  %s, ENV{SDIMON_BOARD}=\"1\"", match->text);
    }
}
