#include "core/hal/litex/suggest.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

#include "core/base/text.h"

/* A counter's name is a plural, or says that it counts: "crc_error" may be a flag. */
#define COUNTED(what) "*_" what "@(?(_)err?(or)s|?(?(_)err?(or)?(s))?(_)@(cnt|count|counter))"

const struct litex_signal litex_signals[LITEX_SIGNALS] = {
    {"locked", LITEX_BIT, "*_lock?(ed)"},
    {"carrier_detect", LITEX_BIT, "*_@(carrier?(_detect?(ed))|cd)"},
    {"format_code", LITEX_CODE, "*_@(format|fmt|standard|std)?(_code)"},
    {"vpid", LITEX_WORD, "*_@(vpid|st352|payload_id)?(_data)"},
    {"vpid_valid", LITEX_BIT, "*_@(vpid|st352|payload_id)_@(valid|vld)"},
    {"crc_errors", LITEX_COUNTER, COUNTED("crc")},
    {"edh_errors", LITEX_COUNTER, COUNTED("edh")},
    {"trs_errors", LITEX_COUNTER, COUNTED("trs")},
    {"lock_losses", LITEX_COUNTER,
     "*_@(lock_losses|unlocks|@(lock_loss|lock_lost|unlock)?(_)@(cnt|count|counter))"},
};

/* A clock's, a transmitter's or another link's lock says nothing of an SDI input. */
#define OTHER_THINGS                                                                               \
    "*@(pll|mmcm|dcm|crg|clk|clock|cdr|genlock|_ref_|_tx|tx_|pcie|ethphy|ethmac|sdram|ddrphy)*"

static bool matches(const char *pattern, const char *name)
{
    return fnmatch(pattern, name, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

bool litex_is_like(const struct litex_row *csr, const struct litex_signal *signal)
{
    return csr->read_only && matches(signal->pattern, csr->name) &&
           !matches(OTHER_THINGS, csr->name);
}

static bool differ_only_in_digits(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "0123456789");
        b += strspn(b, "0123456789");
        if (!*a || *a != *b)
            return *a == *b;
    }
}

static const struct litex_row *choose_lock(const struct litex_soc *soc)
{
    const struct litex_row *chosen = NULL;
    for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++) {
        const struct litex_row *csr = &soc->rows[LITEX_CSR][i];
        if (!litex_is_like(csr, litex_signals) || !matches("*sdi*", csr->name))
            continue;
        if (chosen && !differ_only_in_digits(chosen->name, csr->name))
            return NULL;
        chosen = chosen ? chosen : csr;
    }
    return chosen;
}

/* A receiver is a whole block, unless that has several: then it is the names that start as this one
 * does, up to its last number. */
static void find_prefix(const struct litex_soc *soc, const struct litex_row *locked,
                        char prefix[LITEX_NAME_SIZE])
{
    const struct litex_row *block = litex_block_of(soc, locked);
    size_t length = block ? strlen(block->name) : strcspn(locked->name, "_");
    for (size_t at = length; locked->name[at]; at++)
        if (isdigit((unsigned char)locked->name[at]) && locked->name[at + 1] == '_')
            length = at + 1;
    text_format(prefix, LITEX_NAME_SIZE, "%.*s_", (int)length, locked->name);
}

static const struct litex_row *only_one_like(const struct litex_soc *soc,
                                             const struct litex_receiver *receiver,
                                             const struct litex_signal *signal)
{
    const struct litex_row *found = NULL, *block = litex_block_of(soc, receiver->csrs[0]);
    for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++) {
        const struct litex_row *csr = &soc->rows[LITEX_CSR][i];
        if (strncmp(csr->name, receiver->prefix, strlen(receiver->prefix)) != 0 ||
            !litex_is_like(csr, signal) || litex_block_of(soc, csr) != block)
            continue;
        if (found)
            return NULL;
        found = csr;
    }
    unsigned bits = found ? (unsigned)found->size * soc->data_width : 0;
    bool fits[] = {[LITEX_BIT] = bits == soc->data_width,
                   [LITEX_WORD] = bits == 32,
                   [LITEX_CODE] = bits <= 32,
                   [LITEX_COUNTER] = bits <= 64};
    return fits[signal->shape] ? found : NULL;
}

static bool has_twin(const struct litex_soc *soc, const struct litex_row *csr, uint64_t distance)
{
    for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++) {
        const struct litex_row *twin = &soc->rows[LITEX_CSR][i];
        if (twin->address == csr->address + distance)
            return twin->size == csr->size && differ_only_in_digits(twin->name, csr->name);
    }
    return false;
}

static void find_channels(const struct litex_soc *soc, const struct litex_row *locked,
                          struct litex_receiver *receiver)
{
    for (size_t i = 0; i < soc->counts[LITEX_CSR] && receiver->channel_count < LITEX_MAX_CHANNELS;
         i++) {
        const struct litex_row *other = &soc->rows[LITEX_CSR][i];
        bool alike = differ_only_in_digits(other->name, locked->name);
        for (size_t signal = 0; signal < LITEX_SIGNALS && alike; signal++)
            alike = !receiver->csrs[signal] ||
                    has_twin(soc, receiver->csrs[signal], other->address - locked->address);
        if (alike)
            receiver->channels[receiver->channel_count++] = other;
    }
}

struct litex_receiver litex_suggest(const struct litex_soc *soc, const struct litex_row *locked)
{
    locked = locked ? locked : choose_lock(soc);
    struct litex_receiver receiver = {.csrs = {locked}, .base = soc->origin};
    if (!locked)
        return receiver;
    find_prefix(soc, locked, receiver.prefix);
    for (size_t signal = 1; signal < LITEX_SIGNALS; signal++)
        receiver.csrs[signal] = only_one_like(soc, &receiver, &litex_signals[signal]);
    receiver.base = locked->address;
    for (size_t i = soc->counts[LITEX_CSR]; i-- > 0;) {
        const struct litex_row *csr = &soc->rows[LITEX_CSR][i];
        if (strncmp(csr->name, receiver.prefix, strlen(receiver.prefix)) == 0 &&
            litex_block_of(soc, csr) == litex_block_of(soc, locked))
            receiver.base = csr->address;
    }
    find_channels(soc, locked, &receiver);
    return receiver;
}
