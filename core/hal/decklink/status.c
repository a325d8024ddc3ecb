#include "core/hal/decklink/status.h"

#include <math.h>
#include <string.h>

#include "core/base/alloc.h"

enum { TEMPERATURE, PCIE_LANES, PCIE_GENERATION, MEASUREMENTS };
enum {
    REFERENCE_LOCKED,
    REFERENCE_LOST,
    CAPTURING,
    PLAYING,
    HDR_PQ,
    HDR_HLG,
    DUAL_LINK,
    QUAD_LINK,
    FLAGS
};

const struct extras decklink_extras = {
    .measurements = {[TEMPERATURE] = {"temperature", "C"},
                     [PCIE_LANES] = {"pcie_lanes", ""},
                     [PCIE_GENERATION] = {"pcie_generation", ""}},
    .flags = {[REFERENCE_LOCKED] = {"reference_locked", "the reference input is locked", false},
              [REFERENCE_LOST] = {"reference_lost", "the reference input has lost its lock", true},
              [CAPTURING] = {"capturing", "a program captures from this device", false},
              [PLAYING] = {"playing", "a program plays out of this device", false},
              [HDR_PQ] = {"hdr_pq", "the input is HDR, with PQ", false},
              [HDR_HLG] = {"hdr_hlg", "the input is HDR, with HLG", false},
              [DUAL_LINK] = {"dual_link", "the input comes on two cables", false},
              [QUAD_LINK] = {"quad_link", "the input comes on four cables", false}},
    .measurement_count = MEASUREMENTS,
    .flag_count = FLAGS};

/* Most BMDDisplayModes are two letters for the raster, and two for the field or frame rate. */
static const struct raster {
    char code[3];
    unsigned width, height;
    enum sdi_scan scan;
} rasters[] = {{"hp", 1280, 720, SDI_PROGRESSIVE},  {"Hi", 1920, 1080, SDI_INTERLACED},
               {"Hp", 1920, 1080, SDI_PROGRESSIVE}, {"2d", 2048, 1080, SDI_PROGRESSIVE},
               {"4k", 3840, 2160, SDI_PROGRESSIVE}, {"4d", 4096, 2160, SDI_PROGRESSIVE}};

static const struct rate {
    char code[3];
    struct sdi_rate rate;
} rates[] = {{"23", {24, true}},   {"24", {24, false}}, {"25", {25, false}}, {"29", {30, true}},
             {"30", {30, false}},  {"47", {48, true}},  {"48", {48, false}}, {"50", {50, false}},
             {"59", {60, true}},   {"60", {60, false}}, {"95", {96, true}},  {"96", {96, false}},
             {"10", {100, false}}, {"11", {120, true}}, {"12", {120, false}}};

/* "nt23" is film with pulldown, which is plain 525 on the wire. */
static const struct {
    const char *code, *format;
} other_modes[] = {{"ntsc", "525i59.94"},
                   {"nt23", "525i59.94"},
                   {"pal ", "625i50"},
                   {"23ps", "1080p23.98"},
                   {"24ps", "1080p24"}};

static const struct sdi_format *format_of_mode(uint32_t mode)
{
    const char code[] = {(char)(mode >> 24), (char)(mode >> 16), (char)(mode >> 8), (char)mode,
                         '\0'};
    for (size_t i = 0; i < COUNT_OF(other_modes); i++)
        if (strcmp(code, other_modes[i].code) == 0)
            return sdi_format_named(other_modes[i].format);
    for (const struct raster *raster = rasters; raster < rasters + COUNT_OF(rasters); raster++) {
        for (const struct rate *rate = rates; rate < rates + COUNT_OF(rates); rate++) {
            if (strncmp(code, raster->code, 2) != 0 || strcmp(code + 2, rate->code) != 0)
                continue;
            struct sdi_rate frames = rate->rate;
            frames.whole /= raster->scan == SDI_INTERLACED ? 2 : 1;
            return sdi_format_find(raster->width, raster->height, raster->scan, frames);
        }
    }
    return NULL;
}

static bool has_mode(const struct decklink_values *values, enum decklink_item item)
{
    return values->of[item] && values->of[item] != DECKLINK_UNKNOWN_MODE;
}

static bool is_busy(const struct decklink_values *values, int64_t with)
{
    return values->of[DECKLINK_BUSY] & with;
}

/* One that does not tell its duplex mode may be such a device. */
static bool shares_connector(const struct decklink_values *values)
{
    return values->of[DECKLINK_DUPLEX] != DECKLINK_FULL_DUPLEX &&
           values->of[DECKLINK_DUPLEX] != DECKLINK_SIMPLEX;
}

const char *decklink_lacks_input(const struct decklink_values *values)
{
    if (values->of[DECKLINK_DUPLEX] == DECKLINK_INACTIVE)
        return "the card's profile gives this device no connector";
    if (values->told[DECKLINK_IO_SUPPORT] &&
        !(values->of[DECKLINK_IO_SUPPORT] & DECKLINK_CAN_CAPTURE))
        return "this device only plays out";
    if (values->told[DECKLINK_CONNECTIONS] &&
        !(values->of[DECKLINK_CONNECTIONS] & (DECKLINK_SDI | DECKLINK_OPTICAL_SDI)))
        return "this device has no SDI input";
    return NULL;
}

/* Why the lack of a lock says nothing of the cable, or NULL. */
static const char *doubt_without_lock(const struct decklink_values *values)
{
    if (!values->told[DECKLINK_LOCKED])
        return "the device does not tell whether its input is locked";
    if (is_busy(values, DECKLINK_CAPTURING)) {
        bool other_mode = has_mode(values, DECKLINK_DETECTED_MODE) &&
                          has_mode(values, DECKLINK_CAPTURE_MODE) &&
                          values->of[DECKLINK_DETECTED_MODE] != values->of[DECKLINK_CAPTURE_MODE];
        return other_mode ? "it has no lock, and a program captures in another mode than the one "
                            "detected: there may be a signal"
                          : NULL;
    }
    if (shares_connector(values))
        return "it cannot tell while no program captures, as its connector may be set to output";
    if (!values->of[DECKLINK_DETECTS_FORMAT])
        return "it cannot tell while no program captures, as it does not detect formats";
    return NULL;
}

static void read_format(const struct decklink_values *values, struct reading *reading)
{
    if (!has_mode(values, DECKLINK_DETECTED_MODE)) {
        reading->unknown_code =
            values->told[DECKLINK_DETECTED_MODE] && values->of[DECKLINK_DETECTS_FORMAT];
        return;
    }
    const struct sdi_format *format = format_of_mode((uint32_t)values->of[DECKLINK_DETECTED_MODE]);
    if (format && values->of[DECKLINK_FIELD_DOMINANCE] == DECKLINK_PSF)
        format = sdi_format_find(format->width, format->height, SDI_PSF, format->rate);
    reading->format = format;
    reading->unknown_code = !format;
    reading->may_be_psf = !values->of[DECKLINK_FIELD_DOMINANCE];
}

static void set_flag(struct extra_values *extras, unsigned flag, bool known, bool up)
{
    extras->flags_known |= (uint16_t)(known << flag);
    extras->flags_up |= (uint16_t)((known && up) << flag);
}

static bool tells_reference(const struct decklink_values *values)
{
    return values->of[DECKLINK_HAS_REFERENCE] && values->told[DECKLINK_REFERENCE_LOCKED];
}

static struct extra_values read_extras(const struct decklink_values *values,
                                       const struct decklink_memory *memory)
{
    static const enum decklink_item measured[MEASUREMENTS] = {[TEMPERATURE] = DECKLINK_TEMPERATURE,
                                                              [PCIE_LANES] = DECKLINK_PCIE_LANES,
                                                              [PCIE_GENERATION] =
                                                                  DECKLINK_PCIE_GENERATION};
    const int64_t *of = values->of;
    const bool *told = values->told;
    struct extra_values extras = {0};
    for (size_t i = 0; i < MEASUREMENTS; i++)
        extras.measurements[i] = told[measured[i]] ? (double)of[measured[i]] : NAN;
    set_flag(&extras, REFERENCE_LOCKED, tells_reference(values), of[DECKLINK_REFERENCE_LOCKED]);
    set_flag(&extras, REFERENCE_LOST, tells_reference(values),
             memory->had_reference && !of[DECKLINK_REFERENCE_LOCKED]);
    set_flag(&extras, CAPTURING, told[DECKLINK_BUSY], is_busy(values, DECKLINK_CAPTURING));
    set_flag(&extras, PLAYING, told[DECKLINK_BUSY], is_busy(values, DECKLINK_PLAYING));
    /* What was detected may outlast the signal. */
    bool has_range = memory->locked && told[DECKLINK_DYNAMIC_RANGE],
         has_links = memory->locked && of[DECKLINK_LINKS];
    set_flag(&extras, HDR_PQ, has_range, of[DECKLINK_DYNAMIC_RANGE] & DECKLINK_PQ);
    set_flag(&extras, HDR_HLG, has_range, of[DECKLINK_DYNAMIC_RANGE] & DECKLINK_HLG);
    set_flag(&extras, DUAL_LINK, has_links, of[DECKLINK_LINKS] == DECKLINK_DUAL_LINK);
    set_flag(&extras, QUAD_LINK, has_links, of[DECKLINK_LINKS] == DECKLINK_QUAD_LINK);
    return extras;
}

struct reading decklink_reading(const struct decklink_values *values,
                                struct decklink_memory *memory)
{
    struct reading reading = {.reason = decklink_lacks_input(values)};
    if (!reading.reason && shares_connector(values) && is_busy(values, DECKLINK_PLAYING) &&
        !is_busy(values, DECKLINK_CAPTURING))
        reading.reason = "a program plays out of this connector";
    reading.disabled = reading.reason;
    if (!reading.disabled && values->of[DECKLINK_LOCKED]) {
        reading.lock = HAL_LOCK_FULL;
        read_format(values, &reading);
    } else if (!reading.disabled) {
        reading.unreachable = doubt_without_lock(values);
    }
    bool locked = reading.lock == HAL_LOCK_FULL;
    reading.tallies[COUNTER_LOCK_LOSSES] = (struct tally){
        .count = memory->locked && !locked && !reading.unreachable && !reading.disabled,
        .precision = HAL_LOWER_BOUND};
    memory->locked = locked;
    memory->had_reference |= tells_reference(values) && values->of[DECKLINK_REFERENCE_LOCKED];
    reading.extra_values = read_extras(values, memory);
    return reading;
}
