#include "core/hal/regs/bus/sigbus_guard.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>

static _Thread_local sigjmp_buf *volatile escape;
static pthread_once_t installed = PTHREAD_ONCE_INIT;

static void on_bus_error(int number)
{
    if (escape)
        siglongjmp(*escape, 1);
    signal(number, SIG_DFL);
    raise(number);
}

static void install(void)
{
    struct sigaction action = {.sa_handler = on_bus_error};
    sigaction(SIGBUS, &action, NULL);
}

bool hal_guard_bus_errors(void (*access)(void *context), void *context)
{
    pthread_once(&installed, install);
    sigjmp_buf here;
    if (sigsetjmp(here, 0) != 0) {
        escape = NULL;
        /* Unblocked here, so that no poll pays a system call to save the mask. */
        sigset_t bus_error;
        sigemptyset(&bus_error);
        sigaddset(&bus_error, SIGBUS);
        pthread_sigmask(SIG_UNBLOCK, &bus_error, NULL);
        return false;
    }
    escape = &here;
    access(context);
    escape = NULL;
    return true;
}
