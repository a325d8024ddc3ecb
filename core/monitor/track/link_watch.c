#include "core/monitor/track/link_watch.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/sdi/vpid.h"

/* Longer than a VPID stays stale. */
#define SETTLE_NS (500 * NS_PER_MS)

enum { LEG_BITS = 0xE0 };

const char *const link_state_names[LINK_STATES] = {"incomplete", "cannot_tell", "ok", "swapped",
                                                   "mismatched"};

static struct link_verdict verdict_with(struct link_verdict verdict, enum link_state state,
                                        const char *reason)
{
    verdict.state = state;
    verdict.reason = reason;
    return verdict;
}

static bool timings_differ(const struct channel_view *a, const struct channel_view *b)
{
    return a->link.standard != b->link.standard ||
           (a->link.level && b->link.level && a->link.level != b->link.level) ||
           (a->link.fractional && b->link.fractional && a->link.fractional != b->link.fractional) ||
           (a->format && b->format && a->has_vpid == b->has_vpid && a->link.fractional &&
            b->link.fractional && a->format != b->format);
}

static unsigned leg_named(const struct channel_view *view)
{
    struct sdi_vpid vpid = sdi_vpid_decode(view->vpid);
    if (!view->has_vpid || !vpid.payload || vpid.payload->links == 1)
        return 0;
    /* Level B numbers its streams, two to a link. */
    if (vpid.payload->level == SDI_LEVEL_B && vpid.payload->lines == 2160)
        return (vpid.channel + 1) / 2;
    return vpid.payload->level == SDI_LEVEL_B ? (view->vpid >> 7 & 1) + 1 : vpid.channel;
}

struct link_verdict link_judge(const struct channel_view *legs, size_t count)
{
    struct link_verdict verdict = {0};
    bool locked = true, all_have_vpid = true, same_vpid = true, same_timing = true, in_order = true;
    unsigned seen = 0;
    for (size_t i = 0; i < count; i++) {
        verdict.carries[i] = leg_named(&legs[i]);
        locked &= legs[i].state == STATE_LOCKED;
        all_have_vpid &= legs[i].has_vpid;
        in_order &= verdict.carries[i] == i + 1;
        seen |= 1U << verdict.carries[i];
        for (size_t j = 0; j < i; j++) {
            same_timing &= !timings_differ(&legs[i], &legs[j]);
            same_vpid &= !legs[i].has_vpid || !legs[j].has_vpid ||
                         !((legs[i].vpid ^ legs[j].vpid) & ~(uint32_t)LEG_BITS);
        }
    }
    struct sdi_vpid vpid = sdi_vpid_decode(legs[0].vpid);
    if (!locked)
        return verdict_with(verdict, LINK_INCOMPLETE, "a leg is not locked");
    if (!same_timing || !same_vpid)
        return verdict_with(verdict, LINK_MISMATCHED,
                            same_timing ? "the legs' VPIDs differ" : "the legs' timings differ");
    if (!all_have_vpid || verdict.carries[0] == 0)
        return verdict_with(verdict, LINK_CANNOT_TELL, "the VPIDs do not say which leg is which");
    if (vpid.payload->links != count)
        return verdict_with(verdict, LINK_MISMATCHED, "the VPIDs are of another number of legs");
    if (seen != (2U << count) - 2)
        return verdict_with(verdict, LINK_MISMATCHED, "a leg is there twice");
    verdict.format = sdi_vpid_format(&vpid);
    return in_order ? verdict_with(verdict, LINK_OK, NULL)
                    : verdict_with(verdict, LINK_SWAPPED, "the legs are not in their order");
}

struct link_watch {
    const struct plant *plant;
    struct watched_link {
        struct channel_view legs[LINK_MAX_LEGS];
        int64_t due_ns;
    } * links;
    int64_t first_due_ns;
};

struct link_watch *link_watch_create(const struct plant *plant)
{
    struct link_watch *watch = alloc_zeroed(1, sizeof *watch);
    *watch = (struct link_watch){plant, alloc_zeroed(plant->link_count, sizeof *watch->links),
                                 INT64_MAX};
    for (size_t i = 0; i < plant->link_count; i++)
        watch->links[i].due_ns = INT64_MAX;
    return watch;
}

void link_watch_destroy(struct link_watch *watch)
{
    free(watch->links);
    free(watch);
}

void link_watch_note(struct link_watch *watch, size_t channel, const struct channel_view *view,
                     int64_t now_ns)
{
    const struct watched_channel *leg = &watch->plant->channels[channel];
    struct watched_link *link = &watch->links[leg->link];
    if (!leg->leg || channel_view_equal(view, &link->legs[leg->leg - 1]))
        return;
    link->legs[leg->leg - 1] = *view;
    link->due_ns = now_ns + SETTLE_NS;
    if (link->due_ns < watch->first_due_ns)
        watch->first_due_ns = link->due_ns;
}

void link_watch_tick(struct link_watch *watch, int64_t now_ns, link_fault_handler *handler,
                     void *context)
{
    if (now_ns < watch->first_due_ns)
        return;
    watch->first_due_ns = INT64_MAX;
    for (size_t i = 0; i < watch->plant->link_count; i++) {
        const struct link_setup *setup = &watch->plant->links[i];
        struct watched_link *link = &watch->links[i];
        if (now_ns < link->due_ns) {
            if (link->due_ns < watch->first_due_ns)
                watch->first_due_ns = link->due_ns;
            continue;
        }
        link->due_ns = INT64_MAX;
        struct link_verdict verdict = link_judge(link->legs, setup->leg_count);
        for (size_t leg = 0; leg < setup->leg_count; leg++) {
            bool swapped = verdict.state == LINK_SWAPPED && verdict.carries[leg] != leg + 1;
            handler(context, setup->legs[leg],
                    (bit_set)swapped << FAULT_LEG_SWAPPED |
                        (bit_set)(verdict.state == LINK_MISMATCHED) << FAULT_LEG_MISMATCHED);
        }
    }
}
