/* Times the kernels and the whole receiver beside their baselines, and prints JSON lines. Each
 * figure is the best of several passes, taken in turns, in CPU time of this thread. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/base/alloc.h"
#include "tests/support/signal_rig.h"

enum { PASSES = 7, LINE_PAIRS = 1920, LINE_BYTES = 4800, REPEATS = 20000 };
enum { FILM_BYTES = 600 << 20 }; /* far more than any cache holds */

static volatile uint64_t sink;

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void keep_best(double *best, double start)
{
    double taken = cpu_seconds() - start;
    *best = *best > 0 && *best < taken ? *best : taken;
}

static uint32_t table[1024];

/* The usual way: a look-up for each word, with C and Y in one loop. */
static struct sdi_crc table_crc(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch)
{
    (void)prefetch;
    struct sdi_crc crc = {0, 0};
    for (size_t i = 0; i < pairs; i++) {
        crc.c = crc.c >> 10 ^ table[(crc.c ^ words[2 * i]) & 0x3FF];
        crc.y = crc.y >> 10 ^ table[(crc.y ^ words[2 * i + 1]) & 0x3FF];
    }
    return crc;
}

enum { CRC, UNPACK, DESCRAMBLE, FIND_TRS, KERNELS };

static void run_kernel(const struct sdi_kernels *set, int kernel, const uint8_t *bytes,
                       uint16_t *words)
{
    static uint8_t out[LINE_BYTES];
    for (int i = 0; i < REPEATS; i++) {
        if (kernel == CRC)
            sink += set->crc(words, LINE_PAIRS, NULL).y;
        else if (kernel == UNPACK)
            set->unpack(bytes, 0, SDI_MSB_FIRST, words, 2 * LINE_PAIRS);
        else if (kernel == DESCRAMBLE)
            sink += set->descramble(bytes, LINE_BYTES, out, 0);
        else
            sink += set->find_trs(bytes, 0, 8 * LINE_BYTES, SDI_MSB_FIRST);
    }
}

/* On the active part of one line of bars, in cache. */
static void time_kernels(void)
{
    static const char *const names[KERNELS] = {"crc", "unpack", "descramble", "find_trs"};
    static _Alignas(64) uint16_t words[2 * LINE_PAIRS];
    struct tape tape = record(signal_named("1080p60", SDI_MAP_USUAL), SDI_PACKED, 51);
    const uint8_t *bytes = tape.bytes + 50 * 5500 - LINE_BYTES;
    sdi_plain_kernels.unpack(bytes, 0, SDI_MSB_FIRST, words, 2 * LINE_PAIRS);
    for (uint16_t word = 0; word < 1024; word++)
        table[word] = slow_crc(0, 18, CRC18_TAPS, &word, 1, 1);
    if (table_crc(words, LINE_PAIRS, NULL).y != sdi_kernels_best()->crc(words, LINE_PAIRS, NULL).y)
        abort();

    static volatile struct sdi_kernels by_table = {.name = "table", .crc = table_crc};
    struct sdi_kernels sets[8] = {by_table};
    size_t count = 1;
    for (; sdi_kernels_at(count - 1); count++)
        sets[count] = *sdi_kernels_at(count - 1);
    for (int kernel = 0; kernel < KERNELS; kernel++) {
        double best[COUNT_OF(sets)] = {0};
        size_t first = kernel == CRC ? 0 : 1;
        for (int pass = 0; pass < PASSES; pass++) {
            for (size_t i = first; i < count; i++) {
                double start = cpu_seconds();
                run_kernel(&sets[i], kernel, bytes, words);
                keep_best(&best[i], start);
            }
        }
        for (size_t i = first; i < count; i++)
            printf("{\"kernel\": \"%s\", \"set\": \"%s\", \"ns\": %.1f}\n", names[kernel],
                   sets[i].name, best[i] / REPEATS * 1e9);
    }
    free(tape.bytes);
}

struct trial {
    const char *name, *format;
    enum sdi_mapping mapping;
    enum sdi_encoding encoding;
    enum sdi_pattern pattern;
    bool plain;
};

static void time_receiver(const struct trial *trial, uint8_t *copy)
{
    struct sdi_signal signal = signal_named(trial->format, trial->mapping);
    signal.pattern = trial->pattern;
    signal.moving = trial->pattern != SDI_BLACK;
    unsigned lines = signal.mode.raster->lines;
    unsigned frames = FILM_BYTES / 2 / (lines * signal.mode.geometry.line_words);
    struct tape tape = record(signal, trial->encoding, frames * lines);
    double copying = 0, analysing = 0;
    for (int pass = 0; pass < PASSES; pass++) {
        double start = cpu_seconds();
        sink += *(uint8_t *)memcpy(copy, tape.bytes, tape.size);
        keep_best(&copying, start);

        start = cpu_seconds();
        struct sdi_receiver *receiver =
            sdi_receiver_create(trial->encoding, trial->plain ? &sdi_plain_kernels : NULL);
        play(receiver, trial->encoding, tape.bytes, tape.size);
        struct sdi_status status = conclude(receiver);
        keep_best(&analysing, start);
        if (status.frames != frames || status.lines != frames * lines || *faults_of(status))
            abort();
    }
    printf("{\"signal\": \"%s\", \"bytes\": %zu, \"memcpy\": %f, \"analysis\": %f, \"real\": %f}\n",
           trial->name, tape.size, copying, analysing, frames / sdi_mode_frame_rate(&signal.mode));
    free(tape.bytes);
}

enum decoding { NO_PACKETS, CHECKED, DECODED, WITH_LOUDNESS, DECODINGS };

/* A signal with 16 channels of tone, timecode, captions and AFD, beside one that has none. */
static void time_content(const char *format)
{
    struct sdi_signal signal = signal_named(format, SDI_MAP_USUAL);
    signal.moving = true;
    unsigned lines = signal.mode.raster->lines;
    unsigned frames = FILM_BYTES / 2 / (lines * signal.mode.geometry.line_words);
    struct tape bare = record(signal, SDI_PACKED, frames * lines);
    signal.tone = (struct sdi_tone){.channels = AUDIO_CHANNELS, .dbfs = SDI_TONE_DBFS};
    signal.with_data = true;
    struct tape full = record(signal, SDI_PACKED, frames * lines);
    double best[DECODINGS] = {0};
    for (int turn = 0; turn < PASSES * DECODINGS; turn++) {
        enum decoding decoding = turn % DECODINGS;
        const struct tape *tape = decoding == NO_PACKETS ? &bare : &full;
        struct content content;
        double start = cpu_seconds();
        struct sdi_receiver *receiver = sdi_receiver_create(SDI_PACKED, NULL);
        if (decoding < DECODED)
            sdi_receiver_drop_decoder(receiver);
        if (decoding == WITH_LOUDNESS)
            sdi_decoder_set_up(sdi_receiver_decoder(receiver),
                               (struct audio_setup){{2, {0, 1}}, DEFAULT_SILENCE_DBFS, 0});
        play(receiver, SDI_PACKED, tape->bytes, tape->size);
        if (decoding >= DECODED)
            sdi_decoder_read(sdi_receiver_decoder(receiver), SDI_WHOLE_SIGNAL, &content);
        struct sdi_status status = conclude(receiver);
        keep_best(&best[decoding], start);
        if (*faults_of(status) || (decoding >= DECODED && content.channels[15].silent != SDI_NO))
            abort();
    }
    printf("{\"content\": \"%s\", \"bare\": %f, \"checked\": %f, \"decoded\": %f, "
           "\"loudness\": %f, \"real\": %f}\n",
           format, best[NO_PACKETS], best[CHECKED], best[DECODED], best[WITH_LOUDNESS],
           frames / sdi_mode_frame_rate(&signal.mode));
    free(bare.bytes);
    free(full.bytes);
}

/* An argument picks the trials whose names hold it, for a profiler. */
int main(int argc, char **argv)
{
    static const struct trial trials[] = {
        {"3G-A, packed", "1080p60", SDI_MAP_USUAL, SDI_PACKED, SDI_BARS_SMPTE, false},
        {"3G-A black, packed", "1080p60", SDI_MAP_USUAL, SDI_PACKED, SDI_BLACK, false},
        {"3G-B, packed", "1080p60", SDI_MAP_LEVEL_B, SDI_PACKED, SDI_BARS_SMPTE, false},
        {"3G-A, ST 2022-6", "1080p60", SDI_MAP_USUAL, SDI_ST2022, SDI_BARS_SMPTE, false},
        {"3G-A, serial", "1080p60", SDI_MAP_USUAL, SDI_SERIAL, SDI_BARS_SMPTE, false},
        {"3G-A, words", "1080p60", SDI_MAP_USUAL, SDI_WORDS, SDI_BARS_SMPTE, false},
        {"3G-A in plain C", "1080p60", SDI_MAP_USUAL, SDI_PACKED, SDI_BARS_SMPTE, true},
        {"SD, packed", "625i50", SDI_MAP_USUAL, SDI_PACKED, SDI_BARS_SMPTE, false},
    };
    if (argc < 2 || strcmp(argv[1], "kernels") == 0)
        time_kernels();
    uint8_t *copy = alloc_zeroed(FILM_BYTES, 1);
    for (size_t i = 0; i < COUNT_OF(trials); i++)
        if (argc < 2 || strstr(trials[i].name, argv[1]))
            time_receiver(&trials[i], copy);
    free(copy);
    static const char *const formats[] = {"1080p60", "1080i50", "625i50"};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (argc < 2 || strcmp(argv[1], "content") == 0 || strcmp(argv[1], formats[i]) == 0)
            time_content(formats[i]);
    return EXIT_SUCCESS;
}
