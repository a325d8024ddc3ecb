#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/cli/signal/signal_faults.h"
#include "daemon/cli/signal/signal_options.h"
#include "daemon/cli/signal/signal_output.h"
#include "daemon/clock.h"
#include "daemon/log.h"

enum {
    FORMAT,
    OUTPUT,
    AS,
    SEND,
    INTERFACE,
    TTL,
    FRAMES,
    PATTERN,
    MOVING,
    MAPPING,
    NO_VPID,
    AUDIO,
    LEVEL,
    DATA,
    FAULT,
    CHANGE_TO,
    CHANGE_EVERY,
    SEED,
};

enum { FILE_FRAMES = 2, LIVE_CHANGE_FRAMES = 250, MAX_FRAMES = 1000000000, MAX_HOPS = 255 };

struct generate_options {
    struct sdi_signal signals[2]; /* the second is what it changes to */
    struct sdi_transmitter_setup setup;
    struct signal_destination destination;
    uint64_t frames; /* 0: until stopped */
    uint64_t change_every;
};

static volatile sig_atomic_t stopping;

static void stop(int number)
{
    (void)number;
    stopping = 1;
}

static bool refuse(const char *why)
{
    cli_misuse(&cli_generate, "%s", why);
    return false;
}

static bool choose_mode(const char *text, enum sdi_mapping mapping, struct sdi_mode *mode)
{
    const struct sdi_format *format = NULL;
    if (!option_format(&cli_generate, text, &format))
        return false;
    const char *refusal = sdi_mode_choose(format, mapping, mode);
    if (refusal)
        cli_misuse(&cli_generate, "%s cannot be made: %s.", format->name, refusal);
    return !refusal;
}

static bool read_tone(const char *const *values, struct sdi_tone *tone)
{
    enum { LOWEST_DBFS = -90 };
    uint64_t channels = 0;
    if (!option_number(&cli_generate, "--audio", values[AUDIO], 1, AUDIO_CHANNELS, &channels))
        return false;
    *tone = (struct sdi_tone){.channels = (unsigned)channels, .dbfs = SDI_TONE_DBFS};
    if (!values[LEVEL])
        return true;
    char *end;
    long level = strtol(values[LEVEL], &end, 10);
    if (end == values[LEVEL] || *end || level > 0 || level < LOWEST_DBFS)
        return refuse("--level takes a whole number of dBFS from -90 to 0, such as -20.");
    tone->dbfs = (int)level;
    return channels || refuse("--level goes with --audio.");
}

static bool has_room_for_tone(const struct sdi_signal *signal)
{
    unsigned capacity = sdi_tone_capacity(&signal->mode);
    if (signal->tone.channels > capacity)
        cli_misuse(&cli_generate, "The blanking of %s has room for %u audio channels.",
                   signal->mode.format->name, capacity);
    return signal->tone.channels <= capacity;
}

static bool read_signals(const char *const *values, struct generate_options *options)
{
    int pattern = SDI_BARS_SMPTE, mapping = SDI_MAP_USUAL;
    struct sdi_signal *signal = &options->signals[0];
    if (!values[FORMAT])
        return refuse("Give a format, such as --format 1080i50.");
    if (!option_choice(&cli_generate, "pattern", NAMES(sdi_pattern_names), values[PATTERN],
                       &pattern) ||
        !option_choice(&cli_generate, "mapping", NAMES(sdi_mapping_names), values[MAPPING],
                       &mapping) ||
        !choose_mode(values[FORMAT], (enum sdi_mapping)mapping, &signal->mode) ||
        !read_tone(values, &signal->tone) ||
        (values[FAULT] && !signal_faults_parse(values[FAULT], signal, &options->setup.damage)))
        return false;
    signal->pattern = (enum sdi_pattern)pattern;
    signal->moving = values[MOVING];
    signal->without_vpid = values[NO_VPID];
    signal->with_data = values[DATA];
    options->signals[1] = *signal;
    if (values[CHANGE_TO] &&
        !choose_mode(values[CHANGE_TO], SDI_MAP_USUAL, &options->signals[1].mode))
        return false;
    return has_room_for_tone(signal) && has_room_for_tone(&options->signals[1]);
}

static bool read_file_type(const char *const *values, struct generate_options *options)
{
    const struct sdi_damage *damage = &options->setup.damage;
    const char *dot = strrchr(values[OUTPUT], '.');
    int by_name = dot ? names_find(NAMES(file_type_names), dot + 1) : -1;
    if (by_name < 0 && !values[AS])
        return refuse("End the file's name in .pcap, .words, .packed or .serial, or give --as.");
    options->setup.encoding = by_name < 0 ? SDI_ST2022 : (enum sdi_encoding)by_name;
    if (!option_file_type(&cli_generate, values[AS], &options->setup.encoding))
        return false;
    if (values[INTERFACE] || values[TTL])
        return refuse("--interface and --ttl go with --send.");
    if (options->setup.encoding != SDI_ST2022 &&
        damage->loss + damage->reordering + damage->duplication > 0)
        return refuse("Only pcap has packets to lose, reorder or duplicate.");
    if (strcmp(values[OUTPUT], "-") == 0 && isatty(STDOUT_FILENO))
        return refuse("Standard output is a terminal: pipe it somewhere, or name a file.");
    return true;
}

static bool read_destination(const char *const *values, struct generate_options *options)
{
    struct signal_destination *destination = &options->destination;
    uint64_t hops = 0;
    if (values[AS])
        return refuse("--as goes with --output: a live stream is always ST 2022-6.");
    /* Both families keep the port in the same place. */
    if (!listen_parse(values[SEND], &destination->address) || !destination->address.four.sin_port) {
        cli_misuse(&cli_generate, "'%s' is no destination. Write a numeric ADDRESS:PORT.",
                   values[SEND]);
        return false;
    }
    if (!option_number(&cli_generate, "--ttl", values[TTL], 1, MAX_HOPS, &hops))
        return false;
    destination->hops = (int)hops;
    destination->interface = values[INTERFACE];
    /* So that a receiver can tell a new run from lost packets. */
    options->setup.rtp_source = (uint32_t)clock_now().mono_ns;
    return true;
}

static bool read_length(const char *const *values, struct generate_options *options)
{
    options->frames = values[SEND] ? 0 : FILE_FRAMES;
    if (!option_number(&cli_generate, "--frames", values[FRAMES], 1, MAX_FRAMES, &options->frames))
        return false;
    if (!values[CHANGE_TO])
        return !values[CHANGE_EVERY] || refuse("--change-every goes with --change-to.");
    options->change_every = options->frames ? (options->frames + 1) / 2 : LIVE_CHANGE_FRAMES;
    return option_number(&cli_generate, "--change-every", values[CHANGE_EVERY], 1, MAX_FRAMES,
                         &options->change_every) &&
           (!options->frames || options->change_every < options->frames ||
            refuse("There are too few --frames for the format to change."));
}

static void print_totals(const struct generate_options *options,
                         const struct sdi_transmitted *totals)
{
    const struct sdi_damage *damage = &options->setup.damage;
    char flipped[48] = "", packets[128] = "";
    if (damage->bit_errors > 0)
        TEXT_SET(flipped, "; bits flipped: %" PRIu64, totals->bits_flipped);
    if (damage->loss + damage->reordering + damage->duplication > 0)
        TEXT_SET(packets,
                 "; packets lost: %" PRIu64 ", reordered: %" PRIu64 ", duplicated: %" PRIu64,
                 totals->lost, totals->reordered, totals->duplicated);
    log_line("made %" PRIu64 " frame%s of %s%s%s%s%s", totals->frames,
             totals->frames == 1 ? "" : "s", options->signals[0].mode.format->name,
             options->change_every ? " and " : "",
             options->change_every ? options->signals[1].mode.format->name : "", flipped, packets);
}

static int transmit(struct generate_options *options, struct signal_output *output)
{
    options->setup.sink = signal_output_take;
    options->setup.context = output;
    struct sdi_transmitter *transmitter =
        alloc_check(sdi_transmitter_create(&options->setup, &options->signals[0]));
    /* The first signal ends the frame; a second one ends the program. */
    struct sigaction action = {.sa_handler = stop, .sa_flags = (int)(SA_RESTART | SA_RESETHAND)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    for (uint64_t frame = 0; !stopping && !signal_output_has_failed(output) &&
                             (!options->frames || frame < options->frames);
         frame++) {
        if (frame && options->change_every && frame % options->change_every == 0)
            sdi_transmitter_change(transmitter,
                                   &options->signals[frame / options->change_every % 2]);
        sdi_transmit_frame(transmitter);
    }
    struct sdi_transmitted totals = sdi_transmitter_finish(transmitter);
    sdi_transmitter_destroy(transmitter);
    if (!signal_output_close(output))
        return EXIT_FAILURE;
    print_totals(options, &totals);
    return EXIT_SUCCESS;
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    struct generate_options options = {.setup.seed = 1};
    if (!values[OUTPUT] == !values[SEND])
        return cli_misuse(&cli_generate, "Give either --output FILE or --send ADDRESS:PORT.");
    if (!read_signals(values, &options) || !read_length(values, &options) ||
        !option_number(&cli_generate, "--seed", values[SEED], 0, UINT32_MAX, &options.setup.seed) ||
        !(values[SEND] ? read_destination(values, &options) : read_file_type(values, &options)))
        return EXIT_USAGE;
    struct signal_output *output =
        values[SEND] ? signal_output_to_network(&options.destination)
                     : signal_output_to_file(values[OUTPUT], options.setup.encoding);
    return output ? transmit(&options, output) : EXIT_FAILURE;
}

const struct cli_command cli_generate = {
    .name = "generate",
    .operands = "",
    .summary = "Write an SDI test signal to a file, or send it as ST 2022-6",
    .options =
        {[FORMAT] = {"format", "FORMAT", "Such as 1080i50, 720p59.94 or 625i50"},
         [OUTPUT] = {"output", "FILE", "Write this file, or - for standard output,"},
         [AS] = {"as", "TYPE", "as pcap, words, packed or serial, if its name ends otherwise"},
         [SEND] = {"send", "ADDRESS:PORT", "Or send it there, at its real rate,"},
         [INTERFACE] = {"interface", "NAME", "through this interface if it is multicast,"},
         [TTL] = {"ttl", "HOPS", "and this far; multicast goes 1 hop by default"},
         [FRAMES] = {"frames", "N", "2 for a file by default; a stream runs until stopped"},
         [PATTERN] = {"pattern", "NAME",
                      "smpte (the default), bars100, bars75, checkfield, equaliser, pll, black"},
         [MOVING] = {"moving", NULL, "Add a moving box, so that the picture is not frozen"},
         [MAPPING] = {"mapping", "NAME", "3g-a, 3g-b or st295, in place of the usual link"},
         [NO_VPID] = {"no-vpid", NULL, "Send no payload identifier"},
         [AUDIO] = {"audio", "CHANNELS", "Add 1 kHz line-up tone on so many channels, up to 16,"},
         [LEVEL] = {"level", "DBFS", "at this level; -18 by default"},
         [DATA] = {"data", NULL, "Add timecode, captions and AFD"},
         [FAULT] = {"fault", "LIST",
                    "Any of ber=1e-7,crc=LINES,trs=LINES,loss=1%,reorder=1%,duplicate=1%,"
                    "silent=CHANNEL,phase=CHANNEL,dropout=MS"},
         [CHANGE_TO] = {"change-to", "FORMAT", "Change to this format and back again,"},
         [CHANGE_EVERY] = {"change-every", "N", "every N frames; half of --frames, or 250"},
         [SEED] = {"seed", "N", "For the random faults; 1 by default"}},
    .run = run,
};
