/* Checks the legs of dual and quad links against each other, by their timing and their VPIDs.
 *
 * Ownership: a watch borrows the plant. Threading: link_judge() anywhere; a watch on the thread
 * that polls. */
#pragma once

#include "core/base/moment.h"
#include "core/monitor/plant.h"

enum link_state {
    LINK_INCOMPLETE,
    LINK_CANNOT_TELL,
    LINK_OK,
    LINK_SWAPPED,
    LINK_MISMATCHED,
    LINK_STATES
};

extern const char *const link_state_names[LINK_STATES];

struct link_verdict {
    enum link_state state;
    const char *reason;              /* NULL where all is well */
    const struct sdi_format *format; /* of the whole picture, where the VPIDs agree on it */
    unsigned carries[LINK_MAX_LEGS]; /* the leg that each input's VPID names; 0 for none */
};

struct link_verdict link_judge(const struct channel_view *legs, size_t count);

struct link_watch;

typedef void link_fault_handler(void *context, size_t channel, bit_set faults);

struct link_watch *link_watch_create(const struct plant *plant);
void link_watch_destroy(struct link_watch *watch);

void link_watch_note(struct link_watch *watch, size_t channel, const struct channel_view *view,
                     int64_t now_ns);

/* Hands each leg its faults once its link has been still for a moment: legs change one by one. */
void link_watch_tick(struct link_watch *watch, int64_t now_ns, link_fault_handler *handler,
                     void *context);
