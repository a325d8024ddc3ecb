#include "core/monitor/batch/cable_plan.h"

#include "core/base/text.h"
#include "core/monitor/batch/restore.h"
#include "core/sdi/vpid.h"

enum { TRANSFER_SDR = 0, TRANSFER_UNSPECIFIED = 3 };

#define REFUSE(plan, why, ...) ((plan)->outcome = (why), TEXT_SET((plan)->refusal, __VA_ARGS__))

struct hal_request cable_marker_for(uint32_t vpid)
{
    struct hal_request request = {.type = HAL_SET_TX_INSERTION};
    uint32_t marked = sdi_vpid_with_transfer(vpid, TRANSFER_UNSPECIFIED);
    hal_set(&request.given, HAL_VPID,
            marked != vpid ? marked : sdi_vpid_with_transfer(vpid, TRANSFER_SDR));
    return request;
}

static struct hal_request request_of(enum hal_command_type type, enum hal_setting setting,
                                     uint32_t value)
{
    struct hal_request request = {.type = type};
    hal_set(&request.given, setting, value);
    return request;
}

/* Notes the present value of what a request may change. */
static void remember(struct cable_plan *plan, const struct batch_host *host, size_t channel,
                     const struct hal_request *request)
{
    const struct signal_details *details = &host->statuses[channel].details;
    struct hal_settings *before = hal_command_kinds[request->type].side == HAL_TX
                                      ? &plan->transmitter_before
                                      : &plan->receiver_before;
    *before = hal_settings_only(&details->settings, before->known | restore_scope(request));
    uint32_t unknown = request->given.known & ~before->known;
    if (unknown)
        REFUSE(plan, SUBMIT_OBSTRUCTED,
               "The '%s' of '%s' is not known, and so could not be put back. Set it first.",
               hal_setting_kinds[__builtin_ctz(unknown)].name, host_channel_id(host, channel));
}

static void add_setup(struct cable_plan *plan, const struct batch_host *host,
                      struct forecast *forecast, struct hal_request request)
{
    if (plan->outcome != SUBMIT_PLANNED || !request.given.known)
        return;
    struct outlook outlook = forecast_command(forecast, host, &request, &plan->consent);
    if (outlook.outcome != SUBMIT_PLANNED)
        REFUSE(plan, outlook.outcome, "%s", outlook.refusal);
    if (!outlook.writes)
        return;
    if (!plan->needs_force[0])
        TEXT_SET(plan->needs_force, "%s", outlook.needs_force);
    remember(plan, host, forecast->channel, &request);
    plan->setup[plan->setup_count++] =
        (struct cable_setup){forecast->channel, request, outlook.before, outlook.after};
}

static bool can_mark(const struct cable_plan *plan, const struct batch_host *host,
                     const struct forecast *forecast)
{
    return host->statuses[plan->receiver].details.reads_vpid &&
           !hal_setting_lack(&host->plant->channels[plan->transmitter].hardware, HAL_VPID)
                .text[0] &&
           sdi_vpid_decode(forecast->settings.of[HAL_VPID]).payload;
}

/* Without its checks a sound cable would fail, and without the VPID the mark would not be sent. */
static struct hal_request insertion_for(const struct hal_settings *settings, bool marks)
{
    uint32_t needed = settings->of[HAL_STANDARD] == SDI_SD
                          ? HAL_ONE(HAL_INSERT_EDH)
                          : HAL_ONE(HAL_INSERT_CRC) | HAL_ONE(HAL_INSERT_LINE_NUMBERS);
    needed |= marks ? HAL_ONE(HAL_INSERT_VPID) | HAL_ONE(HAL_OVERWRITE_VPID) : 0;
    struct hal_request request = {.type = HAL_SET_TX_INSERTION};
    for (enum hal_setting setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (needed & HAL_ONE(setting) && !hal_setting_or(settings, setting, true))
            hal_set(&request.given, setting, true);
    return request;
}

/* A reset proves nothing if it stops anything else that could be what the receiver sees. */
static void plan_proof(struct cable_plan *plan, const struct batch_host *host,
                       struct forecast *forecast)
{
    struct hal_request request = plan->proof == PROOF_VPID
                                     ? cable_marker_for(forecast->settings.of[HAL_VPID])
                                     : (struct hal_request){.type = HAL_RESET_TX};
    struct outlook outlook = forecast_command(forecast, host, &request, &plan->consent);
    if (!outlook.disturbs_only_its_transmitter ||
        (plan->proof == PROOF_INTERRUPTION && plan->transmitter == plan->receiver))
        REFUSE(plan, SUBMIT_UNSUPPORTED,
               "It could not be shown that '%s' is fed by '%s'. That takes a VPID that the one "
               "sets and the other reads, or a reset of that transmitter alone.",
               host_channel_id(host, plan->receiver), host_channel_id(host, plan->transmitter));
    else
        remember(plan, host, plan->transmitter, &request);
    if (!plan->needs_force[0])
        TEXT_SET(plan->needs_force, "%s", outlook.needs_force);
}

static void check_receiver(struct cable_plan *plan, const struct batch_host *host)
{
    const struct channel_status *status = &host->statuses[plan->receiver];
    const char *id = host_channel_id(host, plan->receiver);
    if (!(hal_channel_sides(&host->plant->channels[plan->receiver].hardware) & HAL_RX))
        REFUSE(plan, SUBMIT_UNSUPPORTED, "The channel '%s' has no receiver.", id);
    else if (status->watch == WATCH_OFF)
        REFUSE(plan, SUBMIT_NOT_WATCHED, "The channel '%s' has watch = off. Arm it first.", id);
    else if (channel_live_state(status) == STATE_UNREACHABLE)
        REFUSE(plan, SUBMIT_UNREACHABLE, "The device of '%s' is unreachable.", id);
    if (status->protected)
        TEXT_SET(plan->needs_force, "it would disturb '%s', which is protected", id);
    consent_add(&plan->consent, host, plan->receiver);
}

static void check_counter(struct cable_plan *plan, const struct batch_host *host,
                          enum sdi_standard standard)
{
    enum counter counter = cable_counter_for(standard);
    if (host->statuses[plan->receiver].precision[counter] != HAL_EXACT)
        REFUSE(plan, SUBMIT_UNSUPPORTED,
               "The channel '%s' has no exact count of %s errors, so no test could pass.",
               host_channel_id(host, plan->receiver), counter == COUNTER_EDH ? "EDH" : "CRC");
}

void cable_plan_make(struct cable_plan *plan, const struct batch_host *host)
{
    struct forecast forecast;
    plan->outcome = SUBMIT_PLANNED;
    check_receiver(plan, host);
    if (host->statuses[plan->receiver].details.settings.of[HAL_LOOPBACK]) {
        forecast_start(&forecast, host, plan->receiver);
        add_setup(plan, host, &forecast, request_of(HAL_SET_LOOPBACK, HAL_LOOPBACK, false));
    }
    forecast_start(&forecast, host, plan->transmitter);
    if (forecast.settings.of[HAL_PASSTHROUGH])
        add_setup(plan, host, &forecast, request_of(HAL_SET_PASSTHROUGH, HAL_PASSTHROUGH, false));
    if (plan->format)
        add_setup(
            plan, host, &forecast,
            request_of(HAL_SET_TX_FORMAT, HAL_FORMAT, (uint32_t)(plan->format - sdi_formats)));
    plan->format = plan->format ? plan->format : hal_format_sent(&forecast.settings);
    add_setup(plan, host, &forecast, request_of(HAL_SET_TX_PATTERN, HAL_PATTERN, HAL_CHECKFIELD));
    plan->proof = can_mark(plan, host, &forecast) ? PROOF_VPID : PROOF_INTERRUPTION;
    add_setup(plan, host, &forecast, insertion_for(&forecast.settings, plan->proof == PROOF_VPID));
    if (plan->outcome == SUBMIT_PLANNED)
        check_counter(plan, host, forecast.settings.of[HAL_STANDARD]);
    if (plan->outcome == SUBMIT_PLANNED)
        plan_proof(plan, host, &forecast);
}
