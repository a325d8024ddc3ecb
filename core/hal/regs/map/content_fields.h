/* The keys of a map's [content] section: what a board tells of the audio and data in its signal.
 *
 * Ownership and threading: constants. */
#pragma once

#include "core/model/signal/content.h"

enum hal_content_field {
    HAL_AUDIO_CHANNELS,
    HAL_AUDIO_PAIRS,
    HAL_AUDIO_GROUPS,
    HAL_AUDIO_SILENT,
    HAL_AUDIO_DATA,
    HAL_FIRST_SERVICE, /* whether each enum content_service is there */
    HAL_AFD_CODE = HAL_FIRST_SERVICE + CONTENT_SERVICES,
    HAL_AFD_WIDE,
    /* The rest change all the time, and are read once a second. */
    HAL_TIMECODE_VALUE,
    HAL_FIRST_PEAK,
    HAL_CONTENT_FIELDS = HAL_FIRST_PEAK + AUDIO_CHANNELS
};
