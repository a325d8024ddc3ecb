#include "daemon/notify/transport/chat.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/notify/message.h"

/* As an Adaptive Card, this much text stays under the 28 KB that Teams takes. */
enum { MAX_TEXT_BYTES = 4000 };

static size_t text_size(json_t *message)
{
    char *lines = message_lines(message);
    size_t size = strlen(lines) + strlen("\n\n");
    free(lines);
    return size;
}

bool chat_batch_has_room(const struct notifier_setup *setup, json_t *batch, json_t *next)
{
    (void)setup;
    size_t size = text_size(next), i;
    json_t *message;
    json_array_foreach (batch, i, message)
        size += text_size(message);
    return size <= MAX_TEXT_BYTES;
}
