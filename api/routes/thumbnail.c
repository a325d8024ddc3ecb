#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/capture/thumbnail_png.h"

static void encode(struct request *request, sqlite3 *unused)
{
    (void)unused;
    size_t size;
    char *png = (char *)thumbnail_png(request->query, &size);
    reply_set(request, MHD_HTTP_OK, response_make(THUMBNAIL_MEDIA_TYPE, png, size));
}

void get_thumbnail(struct request *request)
{
    const struct api_options *options = &request->api->options;
    size_t channel;
    if (!request_channel(request, &channel))
        return;
    const struct channel_status *status =
        &channel_cache_latest(&request->api->channels)->channels[channel];
    struct sdi_thumbnail *thumbnail = request_make_query(request, sizeof *thumbnail);
    if (status->details.flags[HAL_HAS_PICTURE] == SDI_YES &&
        options->picture(options->context, options->plant->handles.of_place[channel], thumbnail))
        request_defer(request, TASK_WITHOUT_HISTORY, encode);
    else
        reply_problem(request, MHD_HTTP_NOT_FOUND,
                      "'%s' has no picture now. Only a stream or a file that is locked has one.",
                      request->id);
}
