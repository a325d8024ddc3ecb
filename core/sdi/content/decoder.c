#include "core/sdi/content/decoder.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/sdi/content/audio.h"
#include "core/sdi/content/captions.h"
#include "core/sdi/content/scte104.h"
#include "core/sdi/content/teletext.h"
#include "core/sdi/content/timecode.h"

#define SERVICE_LIFE_NS NS_PER_S
/* A sender that has no trigger to give shows that it lives, as a rule once a minute. */
#define SCTE104_LIFE_NS (90 * NS_PER_S)
#define EMPTY_AFTER_NS (10 * NS_PER_S)

enum { AFD_BYTES = 8, MAX_PACKET_BYTES = 255 };

_Static_assert((int)SDI_TRANSCRIPT_SIZE == TRANSCRIPT_START_SIZE, "the header names the size");

struct service {
    uint64_t packets, errors;
    struct sdi_sighting packet, error;
};

struct sdi_decoder {
    struct sdi_clock clock;
    struct sdi_audio audio;
    struct service services[CONTENT_SERVICES];
    struct sdi_timecode timecode;
    struct sdi_captions captions;
    struct sdi_teletext teletext;
    struct afd_state afd;
    struct sdi_scte104 scte104;
};

static bool take_timecode(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size)
{
    return sdi_timecode_take(&decoder->timecode, bytes, size, decoder->clock);
}

static bool take_cdp(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size)
{
    return sdi_captions_take_cdp(&decoder->captions, bytes, size, decoder->clock);
}

static bool take_line_21(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size)
{
    return sdi_captions_take_608(&decoder->captions, bytes, size, decoder->clock);
}

static bool take_teletext(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size)
{
    return sdi_teletext_take(&decoder->teletext, bytes, size, decoder->clock);
}

/* ST 2016-3 */
static bool take_afd(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size)
{
    if (size == AFD_BYTES)
        decoder->afd = (struct afd_state){true, bytes[0] >> 3 & 0xF, sdi_answer_of(bytes[0] & 4)};
    return size == AFD_BYTES;
}

static bool take_scte104(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size)
{
    return sdi_scte104_take(&decoder->scte104, bytes, size);
}

static const struct packet_type {
    uint8_t did, sdid;
    enum content_service service;
    bool (*take)(struct sdi_decoder *decoder, const uint8_t *bytes, size_t size); /* if sound */
} packet_types[] = {
    {0x60, 0x60, CONTENT_TIMECODE, take_timecode}, {0x61, 0x01, CONTENT_CAPTIONS, take_cdp},
    {0x61, 0x02, CONTENT_CAPTIONS, take_line_21},  {0x43, 0x02, CONTENT_TELETEXT, take_teletext},
    {0x41, 0x05, CONTENT_AFD, take_afd},           {0x41, 0x07, CONTENT_SCTE104, take_scte104},
};

struct sdi_decoder *sdi_decoder_create(void)
{
    struct sdi_decoder *decoder = alloc_zeroed(1, sizeof *decoder);
    sdi_audio_set_up(&decoder->audio, (struct audio_setup){.silence_dbfs = DEFAULT_SILENCE_DBFS});
    return decoder;
}

void sdi_decoder_destroy(struct sdi_decoder *decoder)
{
    if (!decoder)
        return;
    sdi_audio_free(&decoder->audio);
    sdi_teletext_free(&decoder->teletext);
    free(decoder);
}

void sdi_decoder_set_up(struct sdi_decoder *decoder, struct audio_setup setup)
{
    sdi_audio_set_up(&decoder->audio, setup);
}

void sdi_decoder_advance(struct sdi_decoder *decoder, int64_t signal_ns)
{
    if (signal_ns <= decoder->clock.now_ns)
        return;
    decoder->clock.now_ns = signal_ns;
    if (signal_ns >= decoder->audio.window_end_ns)
        sdi_audio_end_window(&decoder->audio, decoder->clock);
}

static void take_data(struct sdi_decoder *decoder, const struct packet_type *type,
                      const struct sdi_anc_packet *packet)
{
    struct service *service = &decoder->services[type->service];
    uint8_t bytes[MAX_PACKET_BYTES];
    for (unsigned i = 0; i < packet->count; i++)
        bytes[i] = (uint8_t)sdi_anc_byte(packet, i);
    service->packets++;
    service->packet = sdi_sighted(decoder->clock);
    if (packet->bad_checksum || !type->take(decoder, bytes, packet->count)) {
        service->errors++;
        service->error = service->packet;
    }
}

void sdi_decoder_take(struct sdi_decoder *decoder, const struct sdi_anc_packet *packet)
{
    if (packet->cut_off || packet->bad_parity)
        return;
    if (packet->did & 0x80) {
        sdi_audio_take(&decoder->audio, packet, &decoder->clock);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(packet_types); i++)
        if (packet_types[i].did == packet->did && packet_types[i].sdid == packet->sdid)
            take_data(decoder, &packet_types[i], packet);
}

void sdi_decoder_gap(struct sdi_decoder *decoder)
{
    sdi_audio_gap(&decoder->audio, decoder->clock);
    sdi_scte104_gap(&decoder->scte104);
}

void sdi_decoder_finish(struct sdi_decoder *decoder)
{
    sdi_audio_end_window(&decoder->audio, decoder->clock);
    sdi_decoder_gap(decoder);
}

void sdi_decoder_lose(struct sdi_decoder *decoder)
{
    sdi_decoder_finish(decoder);
    for (size_t pair = 0; pair < AUDIO_PAIRS; pair++)
        meter_lose(&decoder->audio.pairs[pair].meter);
    decoder->clock.since_ns = ++decoder->clock.now_ns; /* later than every sighting */
}

static enum caption_health judge_captions(const struct service *service, struct sdi_sighting text,
                                          struct sdi_clock clock, enum sdi_extent extent)
{
    if (extent == SDI_WHOLE_SIGNAL)
        return service->errors ? CAPTIONS_DAMAGED : text.ever ? CAPTIONS_PRESENT : CAPTIONS_EMPTY;
    if (sdi_presence(service->error, clock, SERVICE_LIFE_NS) == SDI_YES)
        return CAPTIONS_DAMAGED;
    return sdi_presence(text, clock, EMPTY_AFTER_NS) == SDI_YES ? CAPTIONS_PRESENT : CAPTIONS_EMPTY;
}

static struct pause pause_since(struct sdi_sighting text, struct sdi_clock clock)
{
    bool seen = text.ever && text.at_ns >= clock.since_ns;
    return (struct pause){clock.now_ns - (seen ? text.at_ns : clock.since_ns), seen};
}

void sdi_decoder_read(const struct sdi_decoder *decoder, enum sdi_extent extent,
                      struct content *content)
{
    const struct service *services = decoder->services;
    struct sdi_clock clock = decoder->clock;
    content_clear(content);
    content->decoded = true;
    sdi_audio_read(&decoder->audio, clock, extent, content);
    for (enum content_service i = 0; i < CONTENT_SERVICES; i++) {
        struct service_state *state = &content->services[i];
        bool is_occasional = i == CONTENT_SCTE104;
        state->present = sdi_presence(services[i].packet, clock,
                                      is_occasional ? SCTE104_LIFE_NS : SERVICE_LIFE_NS);
        state->listed = extent == SDI_WHOLE_SIGNAL || is_occasional ? services[i].packet.ever
                                                                    : state->present == SDI_YES;
        state->packets = services[i].packets;
        state->errors = services[i].errors;
    }
    sdi_timecode_read(&decoder->timecode, clock, extent, &content->timecode);
    sdi_captions_read(&decoder->captions, &content->captions);
    content->captions.health =
        judge_captions(&services[CONTENT_CAPTIONS], decoder->captions.text, clock, extent);
    sdi_teletext_read(&decoder->teletext, &content->teletext);
    content->teletext.health =
        judge_captions(&services[CONTENT_TELETEXT], decoder->teletext.text, clock, extent);
    if (services[CONTENT_CAPTIONS].packets)
        content->captions.pause = pause_since(decoder->captions.text, clock);
    if (services[CONTENT_TELETEXT].packets)
        content->teletext.pause = pause_since(decoder->teletext.text, clock);
    content->afd = decoder->afd;
    sdi_scte104_read(&decoder->scte104, content);
}

void sdi_decoder_transcript(const struct sdi_decoder *decoder, enum content_service service,
                            char text[SDI_TRANSCRIPT_SIZE])
{
    transcript_start(service == CONTENT_TELETEXT ? &decoder->teletext.transcript
                                                 : sdi_captions_transcript(&decoder->captions),
                     text);
}
