#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"

static json_t *pair_json(const struct plant *plant, const struct pair_setup *pair,
                         const struct snapshot_copy *latest, struct moment now)
{
    static const enum sdi_answer is_up[] = {[LEG_UP] = SDI_YES, [LEG_DOWN] = SDI_NO};
    struct pair_leg legs[PAIR_LEGS];
    snapshot_copy_pair(latest, plant, pair, now, legs);
    json_t *object = json_pack("{ss ss ss sb so}", "id", pair->id, "name", pair->name, "state",
                               pair_state_names[pair_state_of(&legs[0], &legs[1])], "required",
                               legs[0].required || legs[1].required, "formats_differ",
                               render_answer(pair_formats_differ(&legs[0], &legs[1])));
    for (enum pair_role role = 0; role < PAIR_LEGS; role++)
        json_object_set_new(object, pair_role_names[role],
                            json_pack("{ss so ss?}", "channel",
                                      plant->channels[pair->legs[role]].setup.id, "up",
                                      render_answer(is_up[legs[role].health]), "format",
                                      sdi_format_name(legs[role].format)));
    return object;
}

void get_pairs(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    const struct snapshot_copy *latest = channel_cache_latest(&request->api->channels);
    struct moment now = request->api->options.clock();
    json_t *pairs = json_array();
    for (size_t i = 0; i < plant->pair_count; i++)
        json_array_append_new(pairs, pair_json(plant, &plant->pairs[i], latest, now));
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "pairs", pairs));
}
