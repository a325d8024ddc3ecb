#include "core/monitor/batch/restore.h"

#include "core/base/text.h"

/* A second round retries a failure, and has the VPID back that a change of standard may need. */
enum { ROUNDS = 2 };

uint32_t restore_scope(const struct hal_request *request)
{
    if (request->type != HAL_SET_TX_FORMAT && request->type != HAL_SET_TX_CLOCK)
        return request->given.known;
    return hal_command_kinds[HAL_SET_TX_FORMAT].takes | hal_command_kinds[HAL_SET_TX_DRIVER].takes |
           HAL_ONE(HAL_FRACTIONAL) | HAL_ONE(HAL_VPID);
}

static uint32_t missing(const struct restore *restore, const struct batch_host *host)
{
    const struct hal_settings *now = &host->statuses[restore->channel].details.settings;
    return restore->target.known & hal_settings_differ(&restore->target, now);
}

static struct hal_request request_for(const struct restore *restore, const struct batch_host *host,
                                      enum hal_command_type type)
{
    uint32_t taken = hal_command_kinds[type].takes;
    for (enum hal_setting setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (hal_setting_lack(&host->plant->channels[restore->channel].hardware, setting).text[0])
            taken &= ~HAL_ONE(setting);
    return (struct hal_request){type, .given = hal_settings_only(&restore->target, taken)};
}

bool restore_tick(struct restore *restore, const struct batch_host *host,
                  const struct batch_sender *sender)
{
    while (!sent_command_is_busy(&restore->sent, host)) {
        if (restore->sent.failure[0])
            TEXT_SET(restore->failure, "%s", restore->sent.failure);
        if (restore->tried == ROUNDS * HAL_COMMAND_TYPES || host->out_of_time)
            return true;
        uint32_t wanted = missing(restore, host);
        wanted |= restore->tried < HAL_COMMAND_TYPES ? restore->commanded : 0;
        struct hal_request request =
            request_for(restore, host, restore->tried++ % HAL_COMMAND_TYPES);
        if (request.given.known & wanted)
            sent_command_start(&restore->sent, host, sender, restore->channel, &request, true);
    }
    return false;
}

bool restore_is_whole(const struct restore *restore, const struct batch_host *host,
                      char why[NOTE_SIZE])
{
    struct hal_settings lost = hal_settings_only(&restore->target, missing(restore, host));
    const char *cause = restore->failure[0] ? restore->failure
                        : host->out_of_time ? "the daemon stopped"
                                            : "it changed again";
    if (lost.known)
        text_format(why, NOTE_SIZE, "%s is not back (%s)", hal_settings_text(&lost).text, cause);
    return !lost.known;
}
