#include "core/hal/regs/cores/aja_models.h"

#include "core/base/alloc.h"

/* From libajantv2's NTV2DeviceCanDoSDIErrorChecks(), NTV2DeviceHasBiDirectionalSDI() and
 * ReadSDIInVPID(). */
static const struct {
    uint32_t first_id, last_id;
    unsigned traits;
} models[] = {
    {0x10266400, 0x10266400, AJA_VPID_BYTE1_HIGHEST},              /* Kona LHi */
    {0x10322950, 0x10322950, AJA_BIDIRECTIONAL},                   /* Kona 3G Quad */
    {0x10402100, 0x10402100, AJA_BIDIRECTIONAL},                   /* Corvid 24 */
    {0x10478300, 0x10478300, AJA_BIDIRECTIONAL},                   /* Io 4K */
    {0x10518400, 0x10518400, AJA_BIDIRECTIONAL},                   /* Kona 4 */
    {0x10538200, 0x10538200, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Corvid 88 */
    {0x10565400, 0x10565400, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Corvid 44 */
    {0x10646700, 0x10646701, AJA_BIDIRECTIONAL},                   /* Kona IP for ST 2022 */
    {0x10646705, 0x10646706, AJA_BIDIRECTIONAL},                   /* Kona IP for ST 2110 */
    {0x10710800, 0x10710800, AJA_BIDIRECTIONAL},                   /* Io 4K Plus */
    {0x10710851, 0x10710851, AJA_BIDIRECTIONAL},                   /* Io IP for ST 2110 */
    {0x10756600, 0x10756600, AJA_ERROR_BLOCK},                     /* Kona 1 */
    {0x10798400, 0x10798400, AJA_BIDIRECTIONAL},                   /* Kona 5 */
    {0x10798401, 0x10798402, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Kona 5 for 8K */
    {0x10798403, 0x10798410, AJA_BIDIRECTIONAL},                   /* other Kona 5 firmware */
    {0x10798420, 0x10798420, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Kona 5 8K MV TX */
    {0x10832400, 0x10832403, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Corvid 44 12G */
    {0x10920600, 0x10920600, AJA_BIDIRECTIONAL},                   /* Io X3 */
    {0x10922400, 0x10922407, AJA_BIDIRECTIONAL},                   /* Soji */
    {0x10922499, 0x10922499, AJA_BIDIRECTIONAL},                   /* Soji diagnostics */
    {0x10958500, 0x10958501, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Kona XM, Kona X */
    {0x10958511, 0x10958511, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Kona X, four channels */
    {0x11056500, 0x11056500, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Corvid 88 Gen 3 */
    {0x11059700, 0x11059700, AJA_BIDIRECTIONAL | AJA_ERROR_BLOCK}, /* Corvid 44 Gen 3 */
    {0x534F4654, 0x534F4654, AJA_BIDIRECTIONAL},                   /* the SDK's software card */
};

unsigned aja_model_traits(uint32_t board_id)
{
    for (size_t i = 0; i < COUNT_OF(models); i++)
        if (board_id >= models[i].first_id && board_id <= models[i].last_id)
            return models[i].traits;
    return 0;
}
