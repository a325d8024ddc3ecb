/* Works out the picture from what a receiver measured and what the source's VPID says.
 * Measured timing wins; the VPID only chooses among the pictures that fit that timing.
 *
 * Ownership and threading: pure functions of plain values. */
#pragma once

#include "core/model/reading.h"

/* `vpid` is NULL where the source sends none. */
struct sdi_picture sdi_identify(struct sdi_link link, struct sdi_timing timing,
                                const uint32_t *vpid);

/* Where HD was only assumed, the same words may run at 3G. Adds what they would be then. */
void sdi_allow_double_rate(struct sdi_picture *picture, struct sdi_timing timing);

/* Whether the picture is one of `expected`. */
enum sdi_answer sdi_picture_matches(const struct sdi_picture *picture,
                                    struct sdi_format_set expected);

/* The picture, as far as this reading tells. */
struct sdi_picture sdi_identify_reading(const struct reading *reading);
