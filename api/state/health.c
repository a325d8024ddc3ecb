#include "api/state/health.h"

struct health health_of(const struct api_state *api)
{
    struct moment now = api->options.clock();
    struct health health = {
        .stalled = snapshot_copy_any_stalled(&api->channels.copy, api->options.plant, now)};
    store_failure(api->options.store, now, health.history_failure);
    return health;
}

json_t *health_problems(const struct health *health)
{
    json_t *problems = json_array();
    if (health->stalled)
        json_array_append_new(problems, json_string("polling has stalled"));
    if (*health->history_failure)
        json_array_append_new(problems, json_string(health->history_failure));
    return problems;
}
