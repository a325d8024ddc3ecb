#include "core/model/request.h"

#include <string.h>

#define SWEEP_TAKES                                                                                \
    (HAL_ONE(HAL_FIRST) | HAL_ONE(HAL_LAST) | HAL_ONE(HAL_DWELL_MS) | HAL_ONE(HAL_CONFIDENCE))

const struct hal_command_kind hal_command_kinds[HAL_COMMAND_TYPES] = {
    [HAL_RESET_RX] = {"reset_rx", HAL_PULSES, HAL_RX, 0, 0},
    [HAL_RESET_RX_TRANSCEIVER] = {"reset_rx_transceiver", HAL_PULSES, HAL_RX, 0, 0},
    [HAL_SET_RX_RATES] = {"set_rx_rates", HAL_SETS, HAL_RX, HAL_ONE(HAL_RATES), 0},
    [HAL_FORCE_RX_RATE] = {"force_rx_rate", HAL_SETS, HAL_RX, HAL_ONE(HAL_FORCED_RATE), 0},
    [HAL_SET_SYNC_SWITCH] = {"set_sync_switch", HAL_SETS, HAL_RX, HAL_ONE(HAL_SYNC_SWITCH), 0},
    [HAL_SET_EQUALIZER] = {"set_equalizer", HAL_SETS, HAL_RX, HAL_ONE(HAL_EQUALIZER), 0},
    [HAL_SET_CABLE_EQUALIZER] = {"set_cable_equalizer", HAL_SETS, HAL_RX,
                                 HAL_ONE(HAL_CABLE_EQUALIZER), 0},
    [HAL_SWEEP_EQUALIZER] = {"sweep_equalizer", HAL_SWEEPS, HAL_RX, SWEEP_TAKES, HAL_SET_EQUALIZER},
    [HAL_SWEEP_CABLE_EQUALIZER] = {"sweep_cable_equalizer", HAL_SWEEPS, HAL_RX, SWEEP_TAKES,
                                   HAL_SET_CABLE_EQUALIZER},
    [HAL_RESET_TX] = {"reset_tx", HAL_PULSES, HAL_TX, 0, 0},
    [HAL_SET_TX_FORMAT] = {"set_tx_format", HAL_SETS, HAL_TX,
                           HAL_ONE(HAL_STANDARD) | HAL_ONE(HAL_LEVEL_3G) | HAL_ONE(HAL_FORMAT), 0},
    [HAL_SET_TX_CLOCK] = {"set_tx_clock", HAL_SETS, HAL_TX, HAL_ONE(HAL_FRACTIONAL), 0},
    [HAL_SET_TX_DRIVER] = {"set_tx_driver", HAL_SETS, HAL_TX,
                           HAL_ONE(HAL_SWING) | HAL_ONE(HAL_PRE_EMPHASIS) |
                               HAL_ONE(HAL_POST_EMPHASIS),
                           0},
    [HAL_SET_TX_PATTERN] = {"set_tx_pattern", HAL_SETS, HAL_TX, HAL_ONE(HAL_PATTERN), 0},
    [HAL_SET_TX_INSERTION] = {"set_tx_insertion", HAL_SETS, HAL_TX,
                              HAL_ONE(HAL_INSERT_CRC) | HAL_ONE(HAL_INSERT_LINE_NUMBERS) |
                                  HAL_ONE(HAL_INSERT_EDH) | HAL_ONE(HAL_INSERT_VPID) |
                                  HAL_ONE(HAL_OVERWRITE_VPID) | HAL_ONE(HAL_VPID),
                              0},
    [HAL_SET_LOOPBACK] = {"set_loopback", HAL_SETS, HAL_RX, HAL_ONE(HAL_LOOPBACK), 0},
    [HAL_SET_PASSTHROUGH] = {"set_passthrough", HAL_SETS, HAL_TX, HAL_ONE(HAL_PASSTHROUGH), 0},
    [HAL_READ_ATTRIBUTE] = {"read_attribute", HAL_USES_PORT, HAL_BOTH, 0, 0},
    [HAL_SET_ATTRIBUTE] = {"set_attribute", HAL_USES_PORT, HAL_BOTH, HAL_ONE(HAL_VALUE), 0},
};

bool hal_request_equal(const struct hal_request *a, const struct hal_request *b)
{
    return a->type == b->type && a->force == b->force &&
           !hal_settings_differ(&a->given, &b->given) && strcmp(a->attribute, b->attribute) == 0;
}

enum hal_setting hal_swept_setting(enum hal_command_type sweep)
{
    return __builtin_ctz(hal_command_kinds[hal_command_kinds[sweep].trials].takes);
}
