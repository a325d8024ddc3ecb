/* A capture or a raw file, played in a loop at the speed of its signal. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/capture/capture.h"
#include "core/capture/recognise.h"
#include "core/hal/stream/feed.h"

enum { BYTES_BETWEEN_PAUSES = 256 << 10 };

struct player {
    int descriptor;
    char *name;
    struct feed *feed; /* once the encoding is known */
    bool has_flow;
    enum sdi_encoding encoding;
    struct udp_flow flow; /* a capture's first of ST 2022-6 */
};

static void *open_player(const char *path, char fault[FAULT_SIZE])
{
    struct stat about;
    /* A device node is not even opened, since that can disturb its device. */
    bool other_kind = stat(path, &about) == 0 && !S_ISREG(about.st_mode);
    int descriptor = other_kind ? -1 : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) {
        text_format(fault, FAULT_SIZE, "%s: %s",
                    other_kind ? "it is not a plain file" : strerror(errno), path);
        return NULL;
    }
    struct player *player = alloc_zeroed(1, sizeof *player);
    *player =
        (struct player){.descriptor = descriptor,
                        .name = alloc_string(strrchr(path, '/') ? strrchr(path, '/') + 1 : path),
                        .encoding = SDI_ENCODINGS};
    return player;
}

static void close_player(void *state)
{
    struct player *player = state;
    if (player->feed)
        feed_destroy(player->feed);
    close(player->descriptor);
    free(player->name);
    free(player);
}

static bool is_wanted(struct player *player, const struct datagram *datagram)
{
    if (player->encoding != SDI_ST2022)
        return true;
    if (!player->has_flow &&
        recognise_traffic(datagram, &(struct flow_memory){0}) == TRAFFIC_ST2022_6) {
        player->flow = datagram->flow;
        player->has_flow = true;
    }
    return player->has_flow && memcmp(&player->flow, &datagram->flow, sizeof player->flow) == 0;
}

/* Returns whether to play it again. An end that is cut off is an end like any other. */
static bool play_once(struct sampler *sampler, struct player *player, struct capture *capture)
{
    struct feed *feed = player->feed;
    struct capture_piece piece;
    struct capture_problem problem = {""};
    bool fed = false;
    for (uint64_t pause_at = 0; capture_next(capture, &piece, &problem);) {
        if (is_wanted(player, &piece.datagram)) {
            feed_take(feed, piece.datagram.bytes, piece.datagram.size);
            fed = true;
        } else if (player->has_flow && recognise_fec_port(&piece.datagram.flow, &player->flow)) {
            sdi_receiver_feed_fec(feed_receiver(feed), piece.datagram.bytes, piece.datagram.size);
        }
        if (capture_bytes_read(capture) < pause_at)
            continue;
        pause_at = capture_bytes_read(capture) + BYTES_BETWEEN_PAUSES;
        if (!feed_pace(feed))
            return false;
    }
    sdi_receiver_finish(feed_receiver(feed));
    if (!fed)
        sampler_fail(sampler, "%s holds no SDI; 'sdimon analyze' says what it does hold",
                     player->name);
    return fed && feed_pace(feed);
}

static void play(struct sampler *sampler, void *state)
{
    struct player *player = state;
    for (bool again = true; again;) {
        struct capture_problem problem = {""};
        lseek(player->descriptor, 0, SEEK_SET);
        struct capture *capture = capture_open(player->descriptor, player->encoding, &problem);
        if (!capture) {
            sampler_fail(sampler, "%s %s", player->name, problem.text);
            return;
        }
        player->encoding = capture_encoding(capture);
        if (!player->feed)
            player->feed = feed_create(sampler, player->encoding);
        again = play_once(sampler, player, capture);
        capture_close(capture);
    }
}

const struct sampler_kind file_input = {{.name = "file",
                                         .address_example = "capture.pcap",
                                         .address_is_path = true,
                                         .unshared = true,
                                         STREAM_KIND_MEMBERS},
                                        open_player,
                                        play,
                                        close_player};
