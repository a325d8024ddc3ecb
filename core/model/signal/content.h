/* What a signal carries beside its picture: audio, timecode, captions, AFD and triggers. The
 * software receiver fills all of it, and a map what its board has registers for.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/model/extras.h"
#include "core/model/signal/link.h"

enum { AUDIO_CHANNELS = 16, AUDIO_PAIRS = 8, AUDIO_GROUPS = 4, AUDIO_SAMPLE_RATE = 48000 };
enum { CAPTION_TEXT_SIZE = 256, TRIGGERS_KEPT = 16, TRIGGER_MAX_OPERATIONS = 4 };

/* Each `present`, `silent` and `data` below is an enum sdi_answer. Each level is in decibels: NAN
 * where it is not known, and -INFINITY in digital silence. Counts only ever grow. */

/* A time without sound, or without text. */
struct pause {
    int64_t duration_ns;
    bool began_in_sight; /* and not before the signal locked */
};

struct audio_channel {
    bool listed; /* there is something to say of it */
    uint8_t present, silent;
    float peak, rms;
    float longest_silence_s;
    struct pause pause; /* while it is silent */
    uint64_t samples, clips, parity_errors;
};

struct audio_pair {
    uint8_t data;     /* it carries data, and so has no level */
    int8_t data_type; /* of ST 338; -1 if no burst has named one */
    float phase;      /* the correlation, from -1 to 1; NAN unless both have a level */
    uint64_t dropouts;
};

/* Four channels share each packet. */
struct audio_group {
    uint64_t ecc_errors, block_errors;
};

struct loudness {
    bool measured;
    bool settled; /* `integrated` covers the whole of its window */
    float momentary, short_term, integrated, range, true_peak;
};

struct timecode {
    uint8_t hours, minutes, seconds, frames;
    bool drop_frame;
};

enum content_service {
    CONTENT_TIMECODE,
    CONTENT_CAPTIONS,
    CONTENT_TELETEXT,
    CONTENT_AFD,
    CONTENT_SCTE104,
    CONTENT_SERVICES
};

extern const char *const content_service_names[CONTENT_SERVICES];

struct service_state {
    bool listed;
    uint8_t present;
    uint64_t packets, errors; /* the damaged are among the packets */
};

struct timecode_state {
    const char *source; /* "LTC" or "VITC"; NULL if that is not known */
    bool has_value, stalled;
    struct timecode first, last;
    struct timecode jumped_from, jumped_to; /* the latest jump */
    uint64_t jumps, stalls;
};

enum caption_health { CAPTIONS_UNJUDGED, CAPTIONS_PRESENT, CAPTIONS_EMPTY, CAPTIONS_DAMAGED };

extern const char *const caption_health_names[CAPTIONS_DAMAGED + 1]; /* the first is NULL */

struct caption_state {
    enum caption_health health;
    struct pause pause;           /* of every service */
    char service[16];             /* that `text` is of: "CC1", "service 1" or "801" */
    char text[CAPTION_TEXT_SIZE]; /* UTF-8, whose only control character is the line feed */
};

struct afd_state {
    bool has_code;
    uint8_t code;
    uint8_t wide; /* an enum sdi_answer: the coded frame is 16:9 */
};

/* One SCTE 104 message. */
struct trigger {
    uint16_t operations[TRIGGER_MAX_OPERATIONS];
    uint8_t operation_count;   /* of those that are kept */
    uint8_t splice_type;       /* of a splice request; else 0 */
    int16_t segmentation_type; /* this and those below are -1 where the message has none */
    int32_t pre_roll_ms, duration_ms;
    int64_t event_id;
};

struct content {
    bool decoded;    /* from the packets themselves; if not, no count means anything */
    int64_t read_ns; /* if not: when, by the monotonic clock, its pauses had their length */
    struct audio_channel channels[AUDIO_CHANNELS];
    struct audio_pair pairs[AUDIO_PAIRS];
    struct audio_group groups[AUDIO_GROUPS];
    struct loudness loudness;
    struct service_state services[CONTENT_SERVICES];
    struct timecode_state timecode;
    struct caption_state captions, teletext;
    struct afd_state afd;
    uint64_t trigger_count; /* number n is at n % TRIGGERS_KEPT */
    struct trigger triggers[TRIGGERS_KEPT];
};

enum { PROGRAMME_MAX_CHANNELS = 6, DEFAULT_SILENCE_DBFS = -60 };

/* The channels whose loudness is measured, from 0: mono, L R, or L R C LFE Ls Rs. */
struct programme {
    uint8_t count; /* 0: none */
    uint8_t channels[PROGRAMME_MAX_CHANNELS];
};

/* How the audio is measured. */
struct audio_setup {
    struct programme programme;
    int8_t silence_dbfs; /* a peak below this is silence */
    uint16_t window_s;   /* of the integrated loudness; 0: all that there has been */
};

/* The measurements of a channel with a programme, which give its loudness a history. */
enum { MEASURED_LOUDNESS, MEASURED_TRUE_PEAK };

extern const struct extras programme_extras;

/* Sets it to say that nothing is known. */
void content_clear(struct content *content);

bool content_has_audio(const struct content *content);

/* Reads a list such as "1-2, 5", in its order. Returns NULL, or what is wrong as a sentence. */
const char *audio_channels_parse(const char *text, uint8_t channels[AUDIO_CHANNELS], size_t *count);
const char *programme_parse(const char *text, struct programme *programme);

struct content_text {
    char text[200];
};

/* "channel 3" or "channels 1-2, 5", from a bit for each. */
struct content_text audio_channels_format(uint16_t channels);

/* "10:19:49;17" */
struct content_text timecode_format(struct timecode timecode);

/* "Dolby E" */
struct content_text audio_data_type_name(unsigned type);

/* "splice_request", or the number of one that has no name here. */
struct content_text trigger_operation_name(unsigned operation);

/* "start_normal"; NULL if it is no splice request, or of a reserved type. */
const char *trigger_splice_name(const struct trigger *trigger);

/* "splice_request, start_normal, event 7, pre-roll 4000 ms, duration 30 s" */
struct content_text trigger_describe(const struct trigger *trigger);

/* Whether it only shows that the sender lives. */
bool trigger_is_heartbeat(const struct trigger *trigger);
