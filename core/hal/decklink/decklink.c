/* The input "decklink": one device's status, read 100 times a second. */
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/hal/decklink/status.h"
#include "core/hal/sampler.h"

#define SAMPLE_EVERY_NS (10 * NS_PER_MS)
/* An interface may outlive its device and go on answering, so the list is asked again. */
enum { SAMPLES_BETWEEN_LISTINGS = 50 };

/* The status, and then the duplex mode and whether it detects formats. */
static const char *const signal_names[] = {[DECKLINK_LOCKED] = "video_input_signal_locked",
                                           [DECKLINK_DETECTED_MODE] = "detected_video_input_mode",
                                           [DECKLINK_FIELD_DOMINANCE] = "detected_field_dominance",
                                           [DECKLINK_DYNAMIC_RANGE] = "detected_dynamic_range",
                                           [DECKLINK_LINKS] = "detected_link_configuration",
                                           [DECKLINK_CAPTURE_MODE] = "current_video_input_mode",
                                           [DECKLINK_REFERENCE_LOCKED] = "reference_signal_locked",
                                           [DECKLINK_BUSY] = "busy",
                                           [DECKLINK_PCIE_LANES] = "pcie_link_width",
                                           [DECKLINK_PCIE_GENERATION] = "pcie_link_speed",
                                           [DECKLINK_TEMPERATURE] = "device_temperature",
                                           [DECKLINK_DUPLEX] = "duplex",
                                           [DECKLINK_DETECTS_FORMAT] = "supports_format_detection",
                                           "told" /* a bit for each of those above */};

enum { TOLD = COUNT_OF(signal_names) - 1 };

struct watched_card {
    struct decklink_address address;
    struct decklink_card card; /* closed while the device is gone */
};

static const char *check_address(const char *text)
{
    struct decklink_address address;
    return decklink_parse_address(text, &address)
               ? NULL
               : "Write the device's number, from 0 to 255, or its persistent id, as in "
                 "id=0x5e3a1f00. 'sdimon discover' lists them.";
}

static void *open_card(const char *text, char fault[FAULT_SIZE])
{
    struct watched_card *self = alloc_zeroed(1, sizeof *self);
    decklink_parse_address(text, &self->address);
    if (decklink_open(self->address, &self->card, fault) != DECKLINK_OPENED) {
        free(self);
        return NULL;
    }
    /* When a device is unplugged the next one takes its number, and must not be taken for it. */
    struct decklink_values values = decklink_read(&self->card);
    if (values.told[DECKLINK_PERSISTENT_ID])
        self->address =
            (struct decklink_address){true, (uint64_t)values.of[DECKLINK_PERSISTENT_ID]};
    return self;
}

static void find_again(struct watched_card *self)
{
    char fault[FAULT_SIZE];
    struct decklink_card before = self->card;
    decklink_open(self->address, &self->card, fault);
    decklink_close(&before);
}

static void watch_card(struct sampler *sampler, void *state)
{
    struct watched_card *self = state;
    struct decklink_memory memory = {0};
    unsigned samples = 0;
    do {
        if (++samples % SAMPLES_BETWEEN_LISTINGS == 0)
            find_again(self);
        struct decklink_values values = decklink_read(&self->card);
        struct reading reading = decklink_reading(&values, &memory);
        if (!self->card.device)
            reading.unreachable = "the driver no longer lists this DeckLink device";
        uint32_t signals[COUNT_OF(signal_names)] = {0};
        for (unsigned i = 0; i < TOLD; i++) {
            signals[i] = (uint32_t)values.of[i];
            signals[TOLD] |= (uint32_t)values.told[i] << i;
        }
        sampler_publish(sampler, &reading, signals);
    } while (sampler_sleep(sampler, SAMPLE_EVERY_NS));
}

static void close_card(void *state)
{
    decklink_close(&((struct watched_card *)state)->card);
    free(state);
}

const struct sampler_kind decklink_input = {{.name = "decklink",
                                             .ops = &sampler_ops,
                                             .address_example = "0",
                                             .check_address = check_address,
                                             .core = "decklink",
                                             .extras = &decklink_extras,
                                             .signals = signal_names,
                                             .signal_count = COUNT_OF(signal_names)},
                                            open_card,
                                            watch_card,
                                            close_card};
