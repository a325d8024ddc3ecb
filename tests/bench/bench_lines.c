/* bench_lines RANK BYTES: analyses so many bytes of packed words from standard input with one set
 * of kernels, for an emulator to count the instructions. Prints the set's name, if there is one. */
#include <stdio.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/sdi/rx/receiver.h"

int main(int argc, char **argv)
{
    const struct sdi_kernels *kernels =
        argc == 3 ? sdi_kernels_at(strtoul(argv[1], NULL, 10)) : NULL;
    if (!kernels)
        return EXIT_SUCCESS;
    size_t size = strtoul(argv[2], NULL, 10);
    uint8_t *bytes = alloc_check(malloc(size));
    struct sdi_receiver *receiver = alloc_check(sdi_receiver_create(SDI_PACKED, kernels));
    struct sdi_status status;
    sdi_receiver_feed(receiver, bytes, fread(bytes, 1, size, stdin));
    sdi_receiver_status(receiver, &status);
    sdi_receiver_destroy(receiver);
    free(bytes);
    puts(kernels->name);
    return status.lines && !status.fault_count ? EXIT_SUCCESS : EXIT_FAILURE;
}
