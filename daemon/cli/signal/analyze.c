#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/capture/thumbnail_png.h"
#include "daemon/cli/signal/signal_check.h"
#include "daemon/cli/signal/signal_options.h"
#include "daemon/cli/signal/signal_report.h"
#include "daemon/clock.h"
#include "daemon/log.h"

enum { JSON, THUMBNAIL, STREAM, AS, FORMAT, PROGRESS, STRICT, EXPECT, PROGRAMME };
enum { EXIT_CHECK_FAILED = 3 };
enum { BYTES_BETWEEN_CLOCKS = 4 << 20 };

struct analyze_options {
    const char *const *values;
    const char *name;
    FILE *file;
    struct stat identity;
    enum sdi_encoding encoding;
    uint64_t stream;
    const struct sdi_format *expected;
    struct analysis analysis;
    struct capture_problem problem;
};

struct progress {
    bool on_terminal, shown;
    int descriptor;
    uint64_t total_bytes; /* of the file, which may be compressed; 0: not known */
    uint64_t next_bytes;
    int64_t next_ns;
};

/* A terminal gets one line that changes; a log gets a line now and then. */
static void show_progress(struct progress *progress, uint64_t bytes)
{
    if (bytes < progress->next_bytes)
        return;
    progress->next_bytes = bytes + BYTES_BETWEEN_CLOCKS;
    int64_t now = clock_now().mono_ns;
    if (now < progress->next_ns)
        return;
    progress->next_ns = now + (progress->on_terminal ? NS_PER_S / 5 : 2 * NS_PER_S);
    progress->shown = true;
    fprintf(stderr, "%ssdimon: read %" PRIu64 " MB", progress->on_terminal ? "\r" : "",
            bytes / 1000000);
    if (progress->total_bytes)
        fprintf(stderr, ", %.0f%%",
                100.0 * (double)lseek(progress->descriptor, 0, SEEK_CUR) /
                    (double)progress->total_bytes);
    fputs(progress->on_terminal ? "" : "\n", stderr);
}

static void read_all(struct analyze_options *options, struct capture *capture)
{
    struct progress progress = {.on_terminal = isatty(STDERR_FILENO),
                                .descriptor = fileno(options->file),
                                .total_bytes = S_ISREG(options->identity.st_mode)
                                                   ? (uint64_t)options->identity.st_size
                                                   : 0};
    if (!options->values[PROGRESS])
        progress.next_ns =
            clock_now().mono_ns + (progress.on_terminal ? NS_PER_S / 2 : 2 * NS_PER_S);
    struct capture_piece piece;
    while (capture_next(capture, &piece, &options->problem)) {
        analysis_add(&options->analysis, &piece);
        show_progress(&progress, capture_bytes_read(capture));
    }
    analysis_finish(&options->analysis);
    if (progress.shown && progress.on_terminal)
        fputs("\r\033[K", stderr);
}

/* Names each kind of traffic once, with the first flow of it. */
static void explain_no_stream(const struct analyze_options *options)
{
    const struct analysis *analysis = &options->analysis;
    char found[800] = "";
    for (int traffic = TRAFFICS - 1; traffic >= 0; traffic--) {
        const struct analysis_flow *flow = NULL;
        for (size_t i = 0; !flow && i < analysis->flow_count; i++)
            if ((int)analysis->flows[i].traffic == traffic)
                flow = &analysis->flows[i];
        size_t used = strlen(found);
        if (flow)
            text_format(found + used, sizeof found - used, "%s%s (to %s)", used ? "; " : "",
                        traffic_names[traffic],
                        udp_end_format(&flow->flow.to, flow->flow.ip_version).text);
    }
    if (analysis->encoding != SDI_ST2022)
        log_line("%s holds no line of SDI as %s", options->name,
                 file_type_names[analysis->encoding]);
    else
        log_line("%s holds no ST 2022-6. It has %s", options->name,
                 *found ? found : "no UDP at all");
}

static const struct analysis_stream *chosen_stream(const struct analyze_options *options)
{
    uint64_t number = 0;
    for (size_t i = 0; i < options->analysis.flow_count; i++)
        if (options->analysis.flows[i].stream && ++number == options->stream)
            return options->analysis.flows[i].stream;
    return NULL;
}

static bool write_file(const char *path, const uint8_t *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(bytes, 1, size, file) == size;
    if ((file && fclose(file) != 0) || !written) {
        log_line("cannot write %s: %s", path, strerror(errno));
        return false;
    }
    return true;
}

static bool write_thumbnail(const struct analyze_options *options)
{
    const struct analysis_stream *stream = chosen_stream(options);
    struct sdi_thumbnail thumbnail;
    if (!stream || !sdi_receiver_thumbnail(stream->receiver, &thumbnail)) {
        log_line("no thumbnail: stream %" PRIu64 " %s", options->stream,
                 stream ? "ends without a picture in 4:2:2 YCbCr" : "does not exist");
        return false;
    }
    size_t size;
    uint8_t *png = thumbnail_png(&thumbnail, &size);
    bool written = write_file(options->values[THUMBNAIL], png, size);
    free(png);
    return written;
}

static int report(const struct analyze_options *options)
{
    const struct analysis *analysis = &options->analysis;
    if (options->problem.text[0])
        log_line("%s %s", options->name, options->problem.text);
    if (analysis->packets_left_out)
        log_line("%" PRIu64 " packets were left out: the limits are %d streams and %d other flows",
                 analysis->packets_left_out, ANALYSIS_MAX_STREAMS, ANALYSIS_MAX_OTHER_FLOWS);
    if (!analysis->stream_count ||
        (analysis->encoding != SDI_ST2022 && !analysis->flows[0].stream->status.lines)) {
        explain_no_stream(options);
        return EXIT_FAILURE;
    }
    if (options->values[JSON]) {
        json_t *json = alloc_check(signal_report_json(analysis, options->problem.text));
        json_dumpf(json, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
        json_decref(json);
        putchar('\n');
    } else {
        signal_report_print(analysis);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        log_line("cannot write the report: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    if (options->values[THUMBNAIL] && !write_thumbnail(options))
        return EXIT_FAILURE;
    bool passes = !options->values[STRICT] || signal_is_clean(analysis, options->problem.text);
    passes &= !options->expected || signal_has_format(analysis, options->expected);
    return passes ? EXIT_SUCCESS : EXIT_CHECK_FAILED;
}

static bool is_the_input(const struct analyze_options *options, const char *path)
{
    struct stat other;
    return path && stat(path, &other) == 0 && other.st_dev == options->identity.st_dev &&
           other.st_ino == options->identity.st_ino;
}

static int analyze(struct analyze_options *options)
{
    fstat(fileno(options->file), &options->identity);
    if (is_the_input(options, options->values[THUMBNAIL]))
        return cli_misuse(&cli_analyze, "The thumbnail would overwrite %s.", options->name);
    struct capture *capture =
        capture_open(fileno(options->file), options->encoding, &options->problem);
    if (!capture) {
        log_line("%s %s", options->name, options->problem.text);
        return EXIT_FAILURE;
    }
    options->analysis.encoding = capture_encoding(capture);
    int status;
    if (options->analysis.encoding == SDI_ST2022 && options->values[FORMAT]) {
        status = cli_misuse(&cli_analyze, "--format is for raw files: ST 2022-6 names its own.");
    } else {
        read_all(options, capture);
        status = report(options);
    }
    analysis_free(&options->analysis);
    capture_close(capture);
    return status;
}

static int run(const struct cli_arguments *arguments)
{
    struct analyze_options options = {
        .values = arguments->values, .encoding = SDI_ENCODINGS, .stream = 1};
    struct sdi_claim *claim = &options.analysis.claim;
    if (!arguments->operand_count)
        return cli_misuse(&cli_analyze, "Name the FILE to analyse, or - for standard input.");
    if (!option_file_type(&cli_analyze, options.values[AS], &options.encoding) ||
        !option_format(&cli_analyze, options.values[FORMAT], &claim->format) ||
        !option_format(&cli_analyze, options.values[EXPECT], &options.expected) ||
        !option_number(&cli_analyze, "--stream", options.values[STREAM], 1, ANALYSIS_MAX_STREAMS,
                       &options.stream))
        return EXIT_USAGE;
    if (options.values[STREAM] && !options.values[THUMBNAIL])
        return cli_misuse(&cli_analyze, "--stream chooses the picture for --thumbnail.");
    const char *mistake = options.values[PROGRAMME] ? programme_parse(options.values[PROGRAMME],
                                                                      &options.analysis.programme)
                                                    : NULL;
    if (mistake)
        return cli_misuse(&cli_analyze, "--programme cannot be '%s'. %s", options.values[PROGRAMME],
                          mistake);
    if (claim->format)
        claim->fractional = sdi_answer_of(claim->format->rate.fractional);

    bool piped = strcmp(arguments->operands[0], "-") == 0;
    options.name = piped ? "standard input" : arguments->operands[0];
    options.file = piped ? stdin : fopen(options.name, "rb");
    if (!options.file) {
        log_line("cannot open %s: %s", options.name, strerror(errno));
        return EXIT_FAILURE;
    }
    int status = analyze(&options);
    fclose(options.file);
    return status;
}

const struct cli_command cli_analyze = {
    .name = "analyze",
    .operands = "FILE",
    .max_operands = 1,
    .summary = "Check a capture of ST 2022-6 or ST 2110-40, or a file of words or serial bits",
    .options = {[JSON] = {"json", NULL, "Print JSON"},
                [THUMBNAIL] = {"thumbnail", "FILE", "Write a small picture, as PNG"},
                [STREAM] = {"stream", "N", "of this stream; the first by default"},
                [AS] = {"as", "TYPE", "pcap, words, packed or serial; told from the content"},
                [FORMAT] = {"format", "FORMAT",
                            "What a raw file holds, since it shows no bit rate"},
                [PROGRESS] = {"progress", NULL, "Show progress at once, not only on a long file"},
                [STRICT] = {"strict", NULL, "Exit with 3 if any stream has an error"},
                [EXPECT] = {"expect", "FORMAT", "Exit with 3 unless every stream is this format"},
                [PROGRAMME] = {"programme", "CHANNELS",
                               "Measure the loudness of these audio channels, such as 1-2"}},
    .run = run,
};
