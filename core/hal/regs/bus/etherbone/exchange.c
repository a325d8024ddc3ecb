#include "core/hal/regs/bus/etherbone/exchange.h"

#include <errno.h>
#include <string.h>
#include <sys/random.h>

#include "core/base/text.h"

#define MIN_TIMEOUT_NS (10 * NS_PER_MS)
#define MAX_TIMEOUT_NS (100 * NS_PER_MS)
#define GIVE_UP_NS (500 * NS_PER_MS)

enum {
    MIN_TRIES = 5,      /* so that a stall of this process is not blamed on the board */
    MAX_AT_A_TIME = 64, /* packets taken in one call, so that a flood cannot hold up the loop */
    TAG_STEP = 4,       /* a tag is an address to the board */
    RECENT_TAGS = 4096
};

void etherbone_exchange_init(struct etherbone_exchange *exchange, struct hal_bus *bus)
{
    *exchange = (struct etherbone_exchange){.bus = bus};
    etherbone_link_init(&exchange->link, bus->spec->address);
    /* Replies that are meant for another process, or an earlier one, may come here too. */
    uint32_t tag;
    if (getrandom(&tag, sizeof tag, GRND_NONBLOCK) != (ssize_t)sizeof tag)
        tag = (uint32_t)(uintptr_t)exchange;
    exchange->next_tag = tag - tag % TAG_STEP;
}

bool etherbone_exchange_open(struct etherbone_exchange *exchange)
{
    exchange->asking = exchange->heard = false;
    if (etherbone_link_open(&exchange->link))
        return true;
    TEXT_SET(exchange->bus->fault, "cannot open (%s): %s", strerror(errno),
             exchange->bus->spec->address);
    return false;
}

int64_t etherbone_timeout_ns(const struct etherbone_exchange *exchange)
{
    int64_t timeout_ns = MIN_TIMEOUT_NS + 2 * exchange->round_trip_ns;
    return timeout_ns < MAX_TIMEOUT_NS ? timeout_ns : MAX_TIMEOUT_NS;
}

void etherbone_exchange_write(struct etherbone_exchange *exchange, uint32_t offset, uint32_t word)
{
    struct etherbone_packet packet;
    etherbone_put_write(&packet, (uint32_t)exchange->bus->spec->offset + offset, word);
    etherbone_link_send(&exchange->link, &packet);
}

static void send_request(struct etherbone_exchange *exchange, struct etherbone_request question)
{
    if (exchange->sent++ > 0) {
        exchange->bus->lost_reply = true;
        if (!exchange->heard)
            etherbone_link_listen_on_same_port(&exchange->link);
    }
    if (question.word)
        etherbone_exchange_write(exchange, question.offsets[0], *question.word);
    struct etherbone_packet packet;
    etherbone_put_read(&packet, exchange->next_tag, (uint32_t)exchange->bus->spec->offset,
                       question.offsets, question.count);
    exchange->next_tag += TAG_STEP;
    etherbone_link_send(&exchange->link, &packet);
}

static bool receive_answer(struct etherbone_exchange *exchange, size_t count,
                           struct etherbone_reply *reply)
{
    for (int i = 0; i < MAX_AT_A_TIME; i++) {
        uint8_t bytes[ETHERBONE_MAX_BYTES + 1]; /* so that one too long cannot pass for whole */
        ssize_t size = etherbone_link_receive(&exchange->link, bytes, sizeof bytes);
        if (size < 0)
            break;
        if (!etherbone_take_reply(bytes, (size_t)size, reply)) {
            exchange->garbled = true;
            continue;
        }
        uint32_t place = reply->tag - exchange->first_tag;
        bool ours = place % TAG_STEP == 0 && place / TAG_STEP < exchange->sent;
        if (ours && reply->count == count)
            return true;
        exchange->garbled |= ours;
        /* A second answer to an old question: the network may have had it read twice. */
        if (exchange->next_tag - reply->tag <= RECENT_TAGS * TAG_STEP)
            exchange->bus->lost_reply = true;
    }
    return false;
}

void etherbone_idle(struct etherbone_exchange *exchange)
{
    struct etherbone_reply reply;
    etherbone_link_connect(&exchange->link);
    receive_answer(exchange, 0, &reply); /* no reply has 0 words */
}

static enum hal_transfer give_up(struct etherbone_exchange *exchange)
{
    const char *trouble = exchange->link.trouble, *address = exchange->bus->spec->address;
    if (exchange->garbled)
        trouble = "its packets are not replies to these reads";
    if (*trouble)
        TEXT_SET(exchange->bus->fault, "no answer (%s): %s", trouble, address);
    else
        TEXT_SET(exchange->bus->fault, "no answer: %s", address);
    exchange->asking = false;
    return HAL_FAILED;
}

enum hal_transfer etherbone_exchange_read(struct etherbone_exchange *exchange,
                                          struct etherbone_request question, uint32_t *words,
                                          int64_t now_ns)
{
    if (!exchange->asking) {
        exchange->asking = true;
        exchange->garbled = false;
        exchange->first_tag = exchange->next_tag;
        exchange->tries = exchange->sent = 0;
        exchange->began_ns = now_ns;
    }
    bool connected = etherbone_link_connect(&exchange->link);
    struct etherbone_reply reply;
    if (exchange->sent > 0 && receive_answer(exchange, question.count, &reply)) {
        if (reply.tag == exchange->first_tag && !question.word) /* that may lie until a poll */
            exchange->round_trip_ns += (now_ns - exchange->began_ns - exchange->round_trip_ns) / 8;
        memcpy(words, reply.words, question.count * sizeof *words);
        exchange->link.trouble[0] = '\0';
        exchange->heard = true;
        exchange->asking = false;
        return HAL_DONE;
    }

    bool first = exchange->tries == 0 || (connected && exchange->sent == 0);
    if (!first && now_ns - exchange->tried_ns < etherbone_timeout_ns(exchange))
        return HAL_PENDING;
    if (!first && exchange->tries >= MIN_TRIES && now_ns - exchange->began_ns >= GIVE_UP_NS)
        return give_up(exchange);
    exchange->tries++;
    exchange->tried_ns = now_ns;
    if (connected)
        send_request(exchange, question);
    return HAL_PENDING;
}
