#include "api/render/content_metrics.h"

#include <math.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

struct sample {
    struct exposition *out;
    const struct label *id;
    const struct content *content;
};

/* Nothing, unless the value is finite. `name` is that of a further label, or NULL. */
static void write_value(const struct sample *sample, const char *name, const char *text,
                        double value)
{
    if (!isfinite(value))
        return;
    exposition_add_label(sample->out, sample->id);
    if (name)
        exposition_label(sample->out, name, text);
    if (value >= 0 && value == floor(value))
        exposition_value(sample->out, (uint64_t)value);
    else
        exposition_real(sample->out, round(value * 100) / 100);
}

static void write_numbered(const struct sample *sample, const char *name, size_t index,
                           double value)
{
    char number[8];
    if (!isfinite(value))
        return;
    TEXT_SET(number, "%zu", index + 1);
    write_value(sample, name, number, value);
}

static double answer(enum sdi_answer value)
{
    return value == SDI_CANNOT_TELL ? NAN : value == SDI_YES ? 1.0 : 0.0;
}

static double count_if(bool known, uint64_t count)
{
    return known ? (double)count : NAN;
}

static void write_carries(const struct sample *sample)
{
    const struct content *content = sample->content;
    enum sdi_answer audio = SDI_CANNOT_TELL;
    for (size_t i = 0; i < AUDIO_CHANNELS && audio != SDI_YES; i++)
        audio = content->channels[i].present ? content->channels[i].present : audio;
    write_value(sample, "service", "audio", answer(audio));
    for (enum content_service i = 0; i < CONTENT_SERVICES; i++)
        write_value(sample, "service", content_service_names[i],
                    answer(content->services[i].present));
}

static void write_peaks(const struct sample *sample)
{
    for (size_t i = 0; i < AUDIO_CHANNELS; i++)
        write_numbered(sample, "audio_channel", i, sample->content->channels[i].peak);
}

static void write_rms(const struct sample *sample)
{
    for (size_t i = 0; i < AUDIO_CHANNELS; i++)
        write_numbered(sample, "audio_channel", i, sample->content->channels[i].rms);
}

static void write_silent(const struct sample *sample)
{
    for (size_t i = 0; i < AUDIO_CHANNELS; i++)
        write_numbered(sample, "audio_channel", i, answer(sample->content->channels[i].silent));
}

static void write_clips(const struct sample *sample)
{
    const struct audio_channel *channels = sample->content->channels;
    for (size_t i = 0; i < AUDIO_CHANNELS; i++)
        write_numbered(sample, "audio_channel", i,
                       count_if(channels[i].samples, channels[i].clips));
}

static void write_phase(const struct sample *sample)
{
    for (size_t i = 0; i < AUDIO_PAIRS; i++)
        write_numbered(sample, "audio_pair", i, sample->content->pairs[i].phase);
}

static void write_dropouts(const struct sample *sample)
{
    const struct content *content = sample->content;
    for (size_t i = 0; i < AUDIO_PAIRS; i++)
        write_numbered(sample, "audio_pair", i,
                       count_if(content->channels[2 * i].samples, content->pairs[i].dropouts));
}

static void write_audio_errors(const struct sample *sample)
{
    const struct content *content = sample->content;
    uint64_t samples = 0, parity = 0, ecc = 0, block = 0;
    for (size_t i = 0; i < AUDIO_CHANNELS; i++) {
        samples += content->channels[i].samples;
        parity += content->channels[i].parity_errors;
    }
    for (size_t i = 0; i < AUDIO_GROUPS; i++) {
        ecc += content->groups[i].ecc_errors;
        block += content->groups[i].block_errors;
    }
    write_value(sample, "type", "parity", count_if(samples, parity));
    write_value(sample, "type", "ecc", count_if(samples, ecc));
    write_value(sample, "type", "block", count_if(samples, block));
}

static void write_loudness(const struct sample *sample)
{
    const struct loudness *loudness = &sample->content->loudness;
    write_value(sample, "window", "momentary", loudness->momentary);
    write_value(sample, "window", "short_term", loudness->short_term);
    write_value(sample, "window", "integrated", loudness->integrated);
}

static void write_data_errors(const struct sample *sample)
{
    const struct service_state *services = sample->content->services;
    for (enum content_service i = 0; i < CONTENT_SERVICES; i++)
        write_value(sample, "service", content_service_names[i],
                    count_if(services[i].packets, services[i].errors));
}

static void write_jumps(const struct sample *sample)
{
    const struct content *content = sample->content;
    write_value(sample, NULL, NULL,
                count_if(content->services[CONTENT_TIMECODE].packets, content->timecode.jumps));
}

static void write_afd(const struct sample *sample)
{
    const struct content *content = sample->content;
    bool known = content->services[CONTENT_AFD].listed && content->afd.has_code;
    write_value(sample, NULL, NULL, count_if(known, content->afd.code));
}

static void write_triggers(const struct sample *sample)
{
    write_value(sample, NULL, NULL,
                count_if(sample->content->decoded, sample->content->trigger_count));
}

static const struct {
    struct metric metric;
    void (*write)(const struct sample *sample);
} metrics[] = {
    {{"channel_carries", "gauge",
      "1 if the signal carries the service. Absent where that cannot be told."},
     write_carries},
    {{"channel_audio_peak_dbfs", "gauge", "The latest peak. Absent in digital silence."},
     write_peaks},
    {{"channel_audio_rms_dbfs", "gauge", "The latest RMS level. Absent in digital silence."},
     write_rms},
    {{"channel_audio_silent", "gauge", "1 if the audio channel is silent just now."}, write_silent},
    {{"channel_audio_clips_total", "counter", "Runs of samples at full scale."}, write_clips},
    {{"channel_audio_phase", "gauge", "The correlation of a pair, from -1 to 1."}, write_phase},
    {{"channel_audio_dropouts_total", "counter", "Pauses in a pair's packets."}, write_dropouts},
    {{"channel_audio_errors_total", "counter", "Parity, ECC and block number errors."},
     write_audio_errors},
    {{"channel_loudness_lufs", "gauge", "The programme's loudness, to EBU R128."}, write_loudness},
    {{"channel_data_errors_total", "counter", "Damaged packets of a service."}, write_data_errors},
    {{"channel_timecode_jumps_total", "counter", "Timecodes that did not follow the one before."},
     write_jumps},
    {{"channel_afd_code", "gauge", "The active format description."}, write_afd},
    {{"channel_scte104_messages_total", "counter", "SCTE 104 messages, heartbeats too."},
     write_triggers},
};

void content_metrics_write(struct exposition *out, const struct label *ids,
                           const struct channel_status *statuses, size_t count)
{
    for (size_t m = 0; m < COUNT_OF(metrics); m++) {
        exposition_describe(out, &metrics[m].metric);
        for (size_t i = 0; i < count; i++)
            if (statuses[i].content)
                metrics[m].write(&(struct sample){out, &ids[i], statuses[i].content});
    }
}
