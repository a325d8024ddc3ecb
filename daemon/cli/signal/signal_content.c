#include "daemon/cli/signal/signal_content.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/render/content.h"

enum { LINES_SHOWN = 4 };

void signal_content_add_json(json_t *stream, const struct sdi_decoder *decoder)
{
    struct content content;
    sdi_decoder_read(decoder, SDI_WHOLE_SIGNAL, &content);
    render_add_content(stream, &content);
    for (enum content_service i = CONTENT_CAPTIONS; i <= CONTENT_TELETEXT; i++) {
        char text[SDI_TRANSCRIPT_SIZE];
        sdi_decoder_transcript(decoder, i, text);
        if (content.services[i].listed)
            json_object_set_new(json_object_get(stream, content_service_names[i]), "transcript",
                                *text ? json_string(text) : json_null());
    }
}

static void label(const char *name)
{
    printf("  %-9s ", name);
}

static void print_if_any(uint64_t count, const char *noun)
{
    if (count)
        printf("; %" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_channel(const struct content *content, size_t index)
{
    const struct audio_channel *channel = &content->channels[index];
    const struct audio_pair *pair = &content->pairs[index / 2];
    printf("%2zu: ", index + 1);
    if (pair->data == SDI_YES && pair->data_type >= 0)
        printf("data, %s", audio_data_type_name((unsigned)pair->data_type).text);
    else if (pair->data == SDI_YES)
        fputs("data", stdout);
    else if (isfinite(channel->peak))
        printf("peak %.2f dBFS, RMS %.2f%s", channel->peak, channel->rms,
               channel->silent == SDI_YES ? ", which is silent" : "");
    else
        fputs("digital silence", stdout);
    if (index % 2 && isfinite(pair->phase))
        printf("; phase %+.2f with %zu", pair->phase, index);
    if (channel->silent == SDI_NO && channel->longest_silence_s >= 0.1F)
        printf("; silent for up to %.1f s", channel->longest_silence_s);
    print_if_any(channel->clips, "clip");
    print_if_any(pair->dropouts, "dropout");
    print_if_any(channel->parity_errors, "parity error");
    print_if_any(content->groups[index / 4].ecc_errors, "ECC error");
    print_if_any(content->groups[index / 4].block_errors, "block number error");
    putchar('\n');
}

static void print_audio(const struct content *content)
{
    const char *name = "Audio";
    for (size_t i = 0; i < AUDIO_CHANNELS; i++) {
        if (content->channels[i].listed) {
            label(name);
            print_channel(content, i);
            name = "";
        }
    }
    const struct loudness *loudness = &content->loudness;
    if (!loudness->measured)
        return;
    label("Loudness");
    if (isfinite(loudness->integrated))
        printf("%.1f LUFS", loudness->integrated);
    else
        fputs(isnan(loudness->integrated) ? "cannot tell in under 0.4 s" : "silent", stdout);
    if (isfinite(loudness->range))
        printf(", range %.1f LU", loudness->range);
    if (isfinite(loudness->true_peak))
        printf("; true peak %.1f dBTP", loudness->true_peak);
    putchar('\n');
}

/* Returns whether the stream has the service, whose line it has then begun. */
static bool begin_service(const struct content *content, enum content_service service,
                          const char *name)
{
    if (content->services[service].listed)
        label(name);
    return content->services[service].listed;
}

static void end_service(const struct content *content, enum content_service service)
{
    print_if_any(content->services[service].errors, "damaged packet");
    puts(content->services[service].present == SDI_NO ? "; gone at the end" : "");
}

static void print_timecode(const struct content *content)
{
    const struct timecode_state *state = &content->timecode;
    if (!begin_service(content, CONTENT_TIMECODE, "Timecode"))
        return;
    if (state->has_value)
        printf("%s from %s to %s", state->source, timecode_format(state->first).text,
               timecode_format(state->last).text);
    else
        fputs("neither LTC nor VITC", stdout);
    print_if_any(state->jumps, "jump");
    if (state->jumps)
        printf(", the last from %s to %s", timecode_format(state->jumped_from).text,
               timecode_format(state->jumped_to).text);
    print_if_any(state->stalls, "stall");
    end_service(content, CONTENT_TIMECODE);
}

static void print_captions(const struct sdi_decoder *decoder, const struct content *content,
                           enum content_service service)
{
    bool is_teletext = service == CONTENT_TELETEXT;
    const struct caption_state *state = is_teletext ? &content->teletext : &content->captions;
    if (!begin_service(content, service, is_teletext ? "Teletext" : "Captions"))
        return;
    fputs(state->health == CAPTIONS_EMPTY ? "present but empty"
                                          : caption_health_names[state->health],
          stdout);
    if (*state->service)
        printf("; %s%s starts", is_teletext ? "page " : "", state->service);
    end_service(content, service);
    char text[SDI_TRANSCRIPT_SIZE], *rest = text;
    sdi_decoder_transcript(decoder, service, text);
    for (int shown = 0; shown < LINES_SHOWN && rest && *rest; shown++) {
        label("");
        printf("  %s\n", strsep(&rest, "\n"));
    }
}

static void print_afd(const struct content *content)
{
    if (!begin_service(content, CONTENT_AFD, "AFD"))
        return;
    if (content->afd.has_code)
        printf("%u in %s", content->afd.code, content->afd.wide == SDI_YES ? "16:9" : "4:3");
    else
        fputs("cannot tell", stdout);
    end_service(content, CONTENT_AFD);
}

static void print_triggers(const struct content *content)
{
    uint64_t count = content->trigger_count;
    if (!begin_service(content, CONTENT_SCTE104, "SCTE 104"))
        return;
    printf("%" PRIu64 " message%s", count, count == 1 ? "" : "s");
    end_service(content, CONTENT_SCTE104);
    for (uint64_t i = count > TRIGGERS_KEPT ? count - TRIGGERS_KEPT : 0; i < count; i++) {
        label("");
        printf("  %" PRIu64 ": %s\n", i + 1,
               trigger_describe(&content->triggers[i % TRIGGERS_KEPT]).text);
    }
}

void signal_content_print(const struct sdi_decoder *decoder)
{
    struct content content;
    sdi_decoder_read(decoder, SDI_WHOLE_SIGNAL, &content);
    print_audio(&content);
    print_timecode(&content);
    print_captions(decoder, &content, CONTENT_CAPTIONS);
    print_captions(decoder, &content, CONTENT_TELETEXT);
    print_afd(&content);
    print_triggers(&content);
}
