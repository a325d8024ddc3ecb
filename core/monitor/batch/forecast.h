/* Plans several commands for one channel, each on the registers as those before it would leave
 * them, and notes whom they would disturb.
 *
 * Ownership: a forecast is a plain value; consent_free() frees a consent. Threading: the host's. */
#pragma once

#include "core/monitor/batch/host.h"

/* Whom a batch was seen to disturb when it began. Its force covers no more than that. */
struct consent {
    bool everyone;
    enum consent_level { CONSENT_NONE, CONSENT_OFF_AIR, CONSENT_ON_AIR } * channels;
};

void consent_add(struct consent *consent, const struct batch_host *host, size_t channel);
bool consent_covers(const struct consent *consent, size_t channel, bool protected);
void consent_free(struct consent *consent);

struct forecast {
    size_t channel;
    struct last_read read;
    struct hal_settings settings; /* after the commands so far */
};

/* What one command would do. */
struct outlook {
    enum command_outcome outcome; /* SUBMIT_PLANNED, or why not */
    char refusal[NOTE_SIZE];
    bool writes;
    bool disturbs_only_its_transmitter;
    char needs_force[DETAIL_SIZE];     /* why, or empty */
    uint32_t digest;                   /* of whom it disturbs */
    struct hal_settings before, after; /* those that it changes */
};

void forecast_start(struct forecast *forecast, const struct batch_host *host, size_t channel);

/* Adds whom it disturbs to `consent`, unless that is NULL. */
struct outlook forecast_command(struct forecast *forecast, const struct batch_host *host,
                                const struct hal_request *request, struct consent *consent);
