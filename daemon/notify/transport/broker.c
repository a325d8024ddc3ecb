#include "daemon/notify/transport/broker.h"

#include <errno.h>
#include <mosquitto.h>
#include <netdb.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "daemon/notify/message.h"

enum { AT_LEAST_ONCE = 1, KEEP_ALIVE_S = 10, SLICE_MS = 20, MAX_UNACKNOWLEDGED = 256 };

static const char *topic_of(const struct notifier *notifier)
{
    return ((const struct broker_settings *)notifier->setup->settings)->topic;
}

static void on_connect(struct mosquitto *client, void *context, int code)
{
    (void)client;
    struct broker *broker = context;
    broker->answered = true;
    broker->refusal = code;
}

static void on_publish(struct mosquitto *client, void *context, int id)
{
    (void)client, (void)id;
    ((struct broker *)context)->unacknowledged--;
}

static void start_library(void)
{
    mosquitto_lib_init();
}

void broker_open(struct notifier *notifier)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)notifier;
    pthread_once(&once, start_library);
}

void broker_close(struct notifier *notifier)
{
    struct broker *broker = notifier->state;
    mosquitto_destroy(broker->client);
    *broker = (struct broker){.connections = broker->connections};
}

static bool check(struct notifier *notifier, int code)
{
    const struct broker *broker = notifier->state;
    if (broker->refusal)
        notifier_fail(notifier, "%s", mosquitto_connack_string(broker->refusal));
    else if (code == MOSQ_ERR_SUCCESS)
        return true;
    else if (code == MOSQ_ERR_ERRNO)
        notifier_fail_errno(notifier, errno);
    else if (code == MOSQ_ERR_TIMEOUT || code == MOSQ_ERR_KEEPALIVE)
        notifier_fail(notifier, "no answer in time");
    else
        notifier_fail(notifier, "%s", mosquitto_strerror(code));
    broker_close(notifier);
    return false;
}

/* mosquitto_loop() uses select(), which cannot take a high descriptor. */
static bool poll_socket(struct notifier *notifier, int wait_ms)
{
    struct mosquitto *client = ((struct broker *)notifier->state)->client;
    short events = mosquitto_want_write(client) ? POLLIN | POLLOUT : POLLIN;
    struct pollfd watched = {mosquitto_socket(client), events, 0};
    poll(&watched, 1, wait_ms);
    int code = notifier_is_late(notifier) ? MOSQ_ERR_TIMEOUT : mosquitto_loop_read(client, 1);
    if (code == MOSQ_ERR_SUCCESS)
        code = mosquitto_loop_write(client, 1);
    if (code == MOSQ_ERR_SUCCESS)
        code = mosquitto_loop_misc(client);
    /* In a TLS handshake the library takes a dead socket for one that is not ready yet. */
    if (code == MOSQ_ERR_SUCCESS && watched.revents & POLLHUP)
        code = MOSQ_ERR_CONN_LOST;
    return check(notifier, code);
}

static json_t *status_of(const struct notifier *notifier, const char *status)
{
    return json_pack("{so ss}", "site", message_string(notifier->options->plant->site), "status",
                     status);
}

static int set_will(struct notifier *notifier, struct mosquitto *client)
{
    json_t *offline = status_of(notifier, "offline");
    char *topic = alloc_printf("%s/status", topic_of(notifier)), *will = message_dump(offline);
    int code = mosquitto_will_set(client, topic, (int)strlen(will), will, AT_LEAST_ONCE, true);
    json_decref(offline);
    free(topic);
    free(will);
    return code;
}

/* The library sets TLS up during its first connection, with no lock of its own. The name is tried
 * beforehand, so that one which takes long to fail holds up no other notifier. */
static int connect_with_tls(struct mosquitto *client, const struct notifier_setup *setup)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    struct addrinfo *found;
    if (getaddrinfo(setup->host, NULL, NULL, &found) != 0)
        return MOSQ_ERR_EAI;
    freeaddrinfo(found);
    int code = setup->ca_file ? mosquitto_tls_set(client, setup->ca_file, NULL, NULL, NULL, NULL)
                              : mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    if (code)
        return MOSQ_ERR_TLS;
    pthread_mutex_lock(&lock);
    code = mosquitto_connect_async(client, setup->host, setup->port, KEEP_ALIVE_S);
    pthread_mutex_unlock(&lock);
    return code;
}

static int start_connecting(struct notifier *notifier)
{
    const struct notifier_setup *setup = notifier->setup;
    struct broker *broker = notifier->state;
    /* Always the same id, so that a dead connection's will cannot come after the new status. */
    char *id = alloc_printf("%s/%s", topic_of(notifier), setup->id);
    struct mosquitto *client = broker->client = mosquitto_new(id, true, broker);
    free(id);
    if (!client)
        return MOSQ_ERR_ERRNO;
    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_publish_callback_set(client, on_publish);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    int code = set_will(notifier, client);
    if (code == MOSQ_ERR_SUCCESS && setup->username)
        code = mosquitto_username_pw_set(client, setup->username, setup->password);
    if (code == MOSQ_ERR_SUCCESS && setup->scheme == SCHEME_MQTTS)
        return connect_with_tls(client, setup);
    return code ? code : mosquitto_connect_async(client, setup->host, setup->port, KEEP_ALIVE_S);
}

bool broker_connect(struct notifier *notifier)
{
    struct broker *broker = notifier->state;
    if (broker->client)
        return poll_socket(notifier, 0);
    if (!check(notifier, start_connecting(notifier)))
        return false;
    while (!broker->answered)
        if (!poll_socket(notifier, SLICE_MS))
            return false;
    broker->connections++;
    return broker_publish(notifier, "status", status_of(notifier, "online"), true);
}

bool broker_publish(struct notifier *notifier, const char *subtopic, json_t *payload, bool retain)
{
    struct broker *broker = notifier->state;
    char *topic = alloc_printf("%s/%s", topic_of(notifier), subtopic);
    char *text = message_dump(payload);
    broker->unacknowledged++;
    bool good = check(notifier, mosquitto_publish(broker->client, NULL, topic, (int)strlen(text),
                                                  text, AT_LEAST_ONCE, retain));
    json_decref(payload);
    free(topic);
    free(text);
    /* The library searches its queue for each message, so that is kept short. */
    return good && (broker->unacknowledged < MAX_UNACKNOWLEDGED || broker_flush(notifier));
}

bool broker_flush(struct notifier *notifier)
{
    const struct broker *broker = notifier->state;
    while (broker->unacknowledged)
        if (!poll_socket(notifier, SLICE_MS))
            return false;
    return true;
}
