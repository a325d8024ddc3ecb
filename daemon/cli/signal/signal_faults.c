#include "daemon/cli/signal/signal_faults.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/cli/signal/signal_options.h"

enum { BER, LOSS, REORDER, DUPLICATE, CRC, TRS, SILENT, PHASE, DROPOUT };
enum { USUAL_DROPOUT_MS = 10 };

static const char *const names[] = {"ber", "loss",   "reorder", "duplicate", "crc",
                                    "trs", "silent", "phase",   "dropout"};

static bool read_chance(const char *name, const char *text, double limit, double *chance)
{
    char *end;
    *chance = strtod(text, &end);
    if (*end == '%') {
        *chance /= 100;
        end++;
    }
    if (end != text && !*end && *chance >= 0 && *chance <= limit)
        return true;
    cli_misuse(&cli_generate, "%s takes a chance from 0 to %g, such as %s=1e-4, not '%s'.", name,
               limit, name, text);
    return false;
}

static bool read_audio_fault(int fault, const char *value, struct sdi_tone *tone)
{
    if (!tone->channels) {
        cli_misuse(&cli_generate, "The fault %s goes with --audio.", names[fault]);
        return false;
    }
    uint64_t number = fault == DROPOUT                       ? USUAL_DROPOUT_MS
                      : fault == PHASE && tone->channels > 1 ? 2
                                                             : 1;
    if (!option_number(&cli_generate, names[fault], value, 1,
                       fault == DROPOUT ? SDI_MAX_DROPOUT_MS : tone->channels, &number))
        return false;
    if (fault == DROPOUT)
        tone->dropout_ms = (unsigned)number;
    else
        *(fault == SILENT ? &tone->silent : &tone->inverted) |= (uint16_t)(1U << (number - 1));
    return true;
}

static bool read_fault(char *item, struct sdi_signal *signal, struct sdi_damage *damage)
{
    double *const chances[] = {&damage->bit_errors, &damage->loss, &damage->reordering,
                               &damage->duplication};
    int fault = 0;
    if (!option_choice(&cli_generate, "fault", NAMES(names), text_trim(strsep(&item, "=")), &fault))
        return false;
    const char *value = item ? text_trim(item) : NULL;
    if (fault < CRC)
        return read_chance(names[fault], value ? value : "", fault == BER ? 0.01 : 0.5,
                           chances[fault]);
    if (fault >= SILENT)
        return read_audio_fault(fault, value, &signal->tone);
    uint64_t lines = 1;
    if (!option_number(&cli_generate, names[fault], value, 0, SDI_MAX_FAULTY_LINES, &lines))
        return false;
    *(fault == CRC ? &signal->bad_crc_lines : &signal->lost_trs_lines) = (unsigned)lines;
    return true;
}

bool signal_faults_parse(const char *list, struct sdi_signal *signal, struct sdi_damage *damage)
{
    char *copy = alloc_string(list), *rest = copy;
    bool good = true;
    while (good && rest)
        good = read_fault(strsep(&rest, ","), signal, damage);
    free(copy);
    return good;
}
