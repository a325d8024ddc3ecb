/* An input yields the readings of one device's channels. Each kind of input is a table of
 * functions. What all kinds share is here: opening, failing, and trying again.
 *
 * Ownership: an input borrows its spec. A reload moves what the spec points to, so an input keeps
 * no pointer to that past rearrange(). Threading: one thread for each input, and no call blocks. A
 * kind whose device can block is written on sampler.h. */
#pragma once

#include "core/base/moment.h"
#include "core/model/reading.h"

#define HAL_MAX_WINDOW_OFFSET (UINT64_C(1) << 62)

/* A device that has not opened in this time is unreachable until it does. */
#define HAL_OPEN_TIMEOUT_NS NS_PER_S

/* In a list of where each channel was until now: it was not there. */
#define HAL_NEW_CHANNEL SIZE_MAX
#define INPUT_ALL_CHANNELS SIZE_MAX

enum { FAULT_SIZE = 200, INPUT_MAX_WORDS = 64 };

enum hal_access { HAL_READ_ONLY, HAL_MONITOR, HAL_CONTROL_ACCESS, HAL_ACCESSES };
enum hal_transfer { HAL_FAILED, HAL_DONE, HAL_PENDING };

extern const char *const hal_access_names[HAL_ACCESSES];

struct hal_map;
struct sdi_thumbnail;
struct sim_fault;
struct sim_profile;

struct hal_channel_spec {
    const struct hal_map *map; /* &hal_no_map on an input without registers */
    uint32_t base;
    const struct sim_profile *sim; /* what the sim bus feeds it; NULL for steady 1080i50 */
    unsigned direction;            /* the hal_side in use; 0: all that the map has */
    uint32_t transceiver;          /* its number on a port that several share */
    bool unread;                   /* it is left alone, and gives no reading */
    uint32_t index;                /* the n of its map, which has that worked out already */
    struct audio_setup audio;
};

struct hal_device_spec {
    const struct input_kind *kind;
    const char *address; /* what follows the kind's name and its colon */
    uint64_t offset;
    uint64_t size; /* 0: as much as the channels need */
    enum hal_access access;
    bool clears_nothing; /* it only selects pages and raises latches, whatever its access */
    unsigned batch;      /* on a network, the most registers in one packet; 0: the bus's default */
    const struct hal_channel_spec *channels;
    size_t channel_count;
};

/* What a poll found on one channel. It lasts until the handler returns. */
struct input_sample {
    size_t channel; /* counts as in the spec */
    const struct reading *reading;
    const uint32_t *words; /* raw: its map's registers, or else its kind's signals */
    bool complete;         /* what is read only once a second is fresh too */
    struct moment time;
};

/* Returns true if it need not be called for this channel again until there is news, a new
 * measurement, or a wake(). */
typedef bool input_handler(void *context, const struct input_sample *sample);

/* Each kind starts its own struct with this, zeroed but for `spec`. */
struct input {
    const struct hal_device_spec *spec;
    enum { INPUT_CLOSED, INPUT_OPENING, INPUT_OPEN } state;
    char fault[FAULT_SIZE];    /* why it is unreachable; poll() empties it with a good sample */
    const char *channel_fault; /* a lost reference clock, which leaves the device reachable */
    bool too_small;            /* it failed to open a device that is there, but too small */
    bool open_overdue, retry_later;
    int64_t open_due_ns, retry_ns;
    int64_t
        complete_ms; /* optional: when the words of its idle channels were last found the same */
};

struct input_ops {
    /* Never fails: a device that cannot be opened is unreachable, and is tried again. */
    struct input *(*create)(const struct hal_device_spec *spec);
    void (*destroy)(struct input *input);
    /* After HAL_PENDING, finish_open() is asked at each poll. HAL_FAILED comes with a `fault`. */
    enum hal_transfer (*open)(struct input *input, struct moment now);
    enum hal_transfer (*finish_open)(struct input *input);
    void (*close)(struct input *input);
    /* Calls input_keep_open(), then `handler` for each channel that is read: once as a rule, not at
     * all while the device opens or a sample is in doubt, and twice when the doubt has passed.
     * `complete` asks for a complete sample. */
    void (*poll)(struct input *input, bool complete, struct moment now, input_handler *handler,
                 void *context);
    /* The spec's channels were replaced, and `was` gives each one's place until now, or
     * HAL_NEW_CHANNEL. With NULL, only which are unread changed. Those that stay lose nothing. */
    void (*rearrange)(struct input *input, const size_t *was, struct moment now);

    /* Optional: the next poll calls the handler for this channel, or INPUT_ALL_CHANNELS. */
    void (*wake)(struct input *input, size_t channel);
    /* Optional: the descriptor on which the last poll waits for its answer, or -1. Poll again when
     * it is readable, and every few milliseconds. */
    int (*awaited)(const struct input *input);
    /* Optional: plays a simulated fault. */
    void (*inject)(struct input *input, size_t channel, const struct sim_fault *fault,
                   struct moment now);
    /* Optional, and from any thread: copies a recent picture, if there is one. */
    bool (*picture)(struct input *input, struct sdi_thumbnail *thumbnail);
};

/* What the key `bus` can name. Each is a row of input_kinds.c. */
struct input_kind {
    const char *name;
    const struct input_ops *ops;
    const char *address_example; /* NULL: it takes no address */
    bool address_is_path;
    bool simulated;
    bool decodes_content;    /* from the packets, and so all of it */
    bool unshared;           /* two devices with the same address have nothing in common */
    int64_t default_poll_ns; /* optional: for a slow bus, in place of the key's default */
    /* Optional: what is wrong with an address, as a sentence, or NULL. */
    const char *(*check_address)(const char *address);

    /* Optional, for one that is simulated: whether it can play this. */
    bool (*takes_fault)(const struct sim_fault *fault);

    /* The rest is for a kind without registers, which takes no map and no command. */
    const char *core;            /* shown where others show their map's core; NULL with registers */
    const struct extras *extras; /* optional */
    /* Optional: the names of a sample's words, INPUT_MAX_WORDS at most. */
    const char *const *signals;
    size_t signal_count;
    /* Optional: packs those words for the API's member `registers`, and returns how many it made.
     */
    size_t (*pack)(const uint32_t *signals, uint32_t packed[INPUT_MAX_WORDS]);
};

static inline const struct input_ops *input_ops(const struct input *input)
{
    return input->spec->kind->ops;
}

/* Begins, finishes or retries the opening, whichever is due. Returns whether it is open. */
bool input_keep_open(struct input *input, struct moment now);

/* input_keep_open() opens it again: at once after a close, and a little later after a failure. */
void input_close(struct input *input);
void input_fail(struct input *input, const char *why, struct moment now);

/* Opens a closed input now, whenever it last failed. */
void input_begin_open(struct input *input, struct moment now);

/* Whether it is being opened, and that is not yet overdue. Poll again soon. */
static inline bool input_is_opening(const struct input *input)
{
    return input->state == INPUT_OPENING && !input->open_overdue;
}

/* Why the whole device is unreachable or lacks a reference clock, or NULL. */
static inline const char *input_fault(const struct input *input)
{
    return input->fault[0] ? input->fault : input->channel_fault;
}

static inline int input_awaited(const struct input *input)
{
    return input_ops(input)->awaited ? input_ops(input)->awaited(input) : -1;
}

static inline void input_wake(struct input *input, size_t channel)
{
    if (input_ops(input)->wake)
        input_ops(input)->wake(input, channel);
}
