#include "api/http/tls.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/alloc.h"

enum { MAX_CHAIN = 16, MAX_FILE_BYTES = 1 << 20 };

struct identity {
    struct identity *older; /* a handshake under way may still use it */
    gnutls_pcert_st chain[MAX_CHAIN];
    unsigned length;
    gnutls_privkey_t key;
};

struct stamp {
    ino_t inode;
    off_t size;
    struct timespec changed;
};

static struct {
    const char *paths[2];
    struct stamp stamps[2];
    struct identity *current;
    void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2)));
} served;

static bool is_readable_file(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode) && about.st_size <= MAX_FILE_BYTES;
}

/* Only whole credentials check that the key is the certificate's. */
const char *tls_check(const char *certificate, const char *key)
{
    if (!is_readable_file(certificate) || !is_readable_file(key))
        return "One of them is missing, or is not a plain file of up to 1 MiB.";
    gnutls_certificate_credentials_t credentials;
    int result = gnutls_certificate_allocate_credentials(&credentials);
    if (result >= 0) {
        result = gnutls_certificate_set_x509_key_file(credentials, certificate, key,
                                                      GNUTLS_X509_FMT_PEM);
        gnutls_certificate_free_credentials(credentials);
    }
    return result < 0 ? gnutls_strerror(result) : NULL;
}

static void free_identities(struct identity *identity)
{
    for (struct identity *older; identity; identity = older) {
        older = identity->older;
        for (unsigned i = 0; i < identity->length; i++)
            gnutls_pcert_deinit(&identity->chain[i]);
        gnutls_privkey_deinit(identity->key);
        free(identity);
    }
}

static const char *read_identity(void)
{
    const char *problem = tls_check(served.paths[0], served.paths[1]);
    if (problem)
        return problem;
    struct identity *identity = alloc_zeroed(1, sizeof *identity);
    gnutls_datum_t text = {0};
    unsigned length = MAX_CHAIN;
    int result = gnutls_pcert_list_import_x509_file(identity->chain, &length, served.paths[0],
                                                    GNUTLS_X509_FMT_PEM, NULL, NULL, 0);
    identity->length = result < 0 ? 0 : length;
    result = result < 0 ? result : gnutls_privkey_init(&identity->key);
    result = result < 0 ? result : gnutls_load_file(served.paths[1], &text);
    if (result >= 0) {
        result = gnutls_privkey_import_x509_raw(identity->key, &text, GNUTLS_X509_FMT_PEM, NULL, 0);
        gnutls_memset(text.data, 0, text.size);
        gnutls_free(text.data);
    }
    if (result < 0) {
        free_identities(identity);
        return gnutls_strerror(result);
    }
    identity->older = served.current;
    served.current = identity;
    return NULL;
}

static bool files_changed(void)
{
    bool changed = false;
    for (size_t i = 0; i < COUNT_OF(served.paths); i++) {
        struct stat about = {0};
        stat(served.paths[i], &about);
        struct stamp *stamp = &served.stamps[i];
        changed |= stamp->inode != about.st_ino || stamp->size != about.st_size ||
                   stamp->changed.tv_sec != about.st_ctim.tv_sec ||
                   stamp->changed.tv_nsec != about.st_ctim.tv_nsec;
        *stamp = (struct stamp){about.st_ino, about.st_size, about.st_ctim};
    }
    return changed;
}

const char *tls_load(const char *certificate, const char *key, void (*log)(const char *format, ...))
{
    served.paths[0] = certificate;
    served.paths[1] = key;
    served.log = log;
    files_changed();
    return read_identity();
}

void tls_free(void)
{
    free_identities(served.current);
    served.current = NULL;
}

int tls_present(gnutls_session_t session, const gnutls_datum_t *authorities, int authority_count,
                const gnutls_pk_algorithm_t *algorithms, int algorithm_count,
                gnutls_pcert_st **chain, unsigned *length, gnutls_privkey_t *key)
{
    (void)session;
    (void)authorities;
    (void)authority_count;
    (void)algorithms;
    (void)algorithm_count;
    if (files_changed()) {
        const char *problem = read_identity();
        served.log(problem ? "the old certificate stays in use: %s" : "%s is read again",
                   problem ? problem : served.paths[0]);
    }
    *chain = served.current->chain;
    *length = served.current->length;
    *key = served.current->key;
    return 0;
}
