/* What a channel should carry: any of some formats, each perhaps only at one 3G level or with one
 * transfer characteristic.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

/* In the order of their codes in a VPID, from 1. */
enum sdi_transfer { SDI_TRANSFER_NONE, SDI_SDR, SDI_HLG, SDI_PQ, SDI_TRANSFERS };

extern const char *const sdi_transfer_names[SDI_TRANSFERS]; /* the first is NULL */

enum { EXPECT_MAX_QUALIFIED = 8, EXPECT_TEXT_SIZE = 256 };

/* Zeroed, it takes anything. */
struct expectation {
    struct sdi_format_set plain; /* whatever their level and transfer characteristic */
    struct qualified_format {
        uint8_t format;       /* its place in sdi_formats */
        uint8_t level : 4;    /* an enum sdi_level; none: either */
        uint8_t transfer : 4; /* an enum sdi_transfer; none: any. With neither, the list ends */
    } qualified[EXPECT_MAX_QUALIFIED];
};

struct expectation_text {
    char text[2048];
};

size_t expectation_qualified_count(const struct expectation *expectation);
struct sdi_format_set expectation_formats(const struct expectation *expectation);
bool expectation_is_empty(const struct expectation *expectation);
bool expectation_equal(const struct expectation *a, const struct expectation *b);

/* "1080i50, 1080p50 3G-A HLG", or "none". */
struct expectation_text expectation_text(const struct expectation *expectation,
                                         const char *separator);

enum expect_outcome {
    EXPECT_ADDED,
    EXPECT_REFUSED,
    EXPECT_FULL /* the format was added, but there is no room for its level or transfer */
};

/* Adds one item, such as "1080p50A" or "2160p50 PQ". Unless that goes well, `why` is a sentence. */
enum expect_outcome expectation_add(struct expectation *expectation, const char *item,
                                    struct expectation_text *why);

/* Reads a list that is split on commas, or "none", of under EXPECT_TEXT_SIZE bytes as
 * expectation_text() writes it. Returns false with a sentence in `why`. */
bool expectation_parse(const char *text, struct expectation *expectation,
                       struct expectation_text *why);
