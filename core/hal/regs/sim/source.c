#include "core/hal/regs/sim/source.h"

#include "core/base/alloc.h"

static enum sdi_standard standard_for(const struct sdi_format *format)
{
    unsigned rate = format->rate.whole;
    if (format->height < 720)
        return SDI_SD;
    if (format->height > 1080)
        return rate > 30 ? SDI_12G : SDI_6G;
    if (format->height == 720 || rate <= 30)
        return SDI_HD;
    return rate > 60 ? SDI_6G : SDI_3G;
}

static uint32_t payload_code(const struct sdi_format *format, const struct sim_transport *transport)
{
    if (transport->standard < standard_for(format))
        return transport->standard == SDI_HD ? 0x87 : 0x97;
    switch (transport->standard) {
    case SDI_SD:
        return 0x81;
    case SDI_HD:
        return format->height == 720 ? 0x84 : 0x85;
    case SDI_3G:
        return transport->level_b ? 0x8A : 0x89;
    case SDI_6G:
        return format->height == 1080 ? 0xC1 : 0xC0;
    default:
        return 0xCE;
    }
}

static uint32_t rate_code(struct sdi_rate rate)
{
    /* whole rate, its code, and the code of its 1/1.001 variant */
    static const unsigned codes[][3] = {{24, 0x3, 0x2}, {25, 0x5, 0},  {30, 0x7, 0x6},
                                        {48, 0x8, 0x4}, {50, 0x9, 0},  {60, 0xB, 0xA},
                                        {96, 0xC, 0x1}, {100, 0xD, 0}, {120, 0xE, 0xF}};
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (codes[i][0] == rate.whole)
            return codes[i][1 + rate.fractional];
    return 0;
}

static uint32_t make_vpid(const struct sdi_format *format, const struct sim_transport *transport)
{
    uint32_t byte1 = payload_code(format, transport);
    uint32_t byte2 = (transport->progressive ? 0x80U : 0) |
                     (format->scan != SDI_INTERLACED ? 0x40U : 0) | rate_code(format->rate);
    uint32_t widescreen = byte1 == 0x85 || byte1 == 0x87 || byte1 == 0x8A ? 0x20 : 0x80;
    uint32_t byte3 = format->width % 2048 == 0 ? 0x40 : widescreen;
    return byte1 | byte2 << 8 | byte3 << 16 | UINT32_C(0x01) << 24;
}

struct sim_transport sim_transport_of(struct sim_signal signal)
{
    const struct sdi_format *format = signal.format;
    if (!format)
        return (struct sim_transport){0};
    unsigned sub_images = format->height > 1080 ? 2 : 1;
    struct sim_transport transport = {
        .standard = standard_for(format),
        .fractional = format->rate.fractional,
        .width = format->width / sub_images,
        .height = format->height / sub_images,
        .progressive = format->scan == SDI_PROGRESSIVE,
        .rate = format->rate.whole,
    };
    if (signal.leg)
        transport.standard = sub_images == 2 ? SDI_3G : SDI_HD;
    transport.level_b = signal.level_b && !signal.leg && transport.standard == SDI_3G;
    if (transport.level_b || (signal.leg && transport.standard == SDI_HD)) {
        transport.progressive = false;
        transport.rate /= 2;
    }
    if (!signal.no_vpid && format->height != 1035) /* which ST 352 has no code for */
        transport.vpid = make_vpid(format, &transport) | (signal.leg ? signal.leg - 1 : 0) << 30;
    if (transport.vpid && signal.vpid)
        transport.vpid = signal.vpid;
    return transport;
}

unsigned sim_legs_of(const struct sdi_format *format)
{
    static const unsigned legs[SDI_STANDARDS] = {[SDI_3G] = 2, [SDI_12G] = 4};
    return format->rate.whole <= 60 ? legs[standard_for(format)] : 0;
}

struct sim_signal sim_signal_sent(struct sim_output output)
{
    enum { PAYLOAD_RATE_AND_WIDTH = 0x40CFFF };
    static const char *const usual[SDI_STANDARDS][2] = {[SDI_SD] = {"625i50", NULL},
                                                        [SDI_HD] = {"1080i50", "1080i59.94"},
                                                        [SDI_3G] = {"1080p50", "1080p59.94"},
                                                        [SDI_6G] = {"2160p25", "2160p29.97"},
                                                        [SDI_12G] = {"2160p50", "2160p59.94"}};
    struct sim_signal signal = {.level_b = output.level_b};
    for (size_t i = 0; i < sdi_format_count && !(output.standard == SDI_SD && output.fractional);
         i++) {
        signal.format = &sdi_formats[i];
        struct sim_transport transport = sim_transport_of(signal);
        if (transport.standard == output.standard && signal.format->height != 1035 &&
            (transport.fractional == output.fractional || output.standard == SDI_SD) &&
            !((transport.vpid ^ output.vpid) & PAYLOAD_RATE_AND_WIDTH))
            return signal;
    }
    const char *name = usual[output.standard][output.fractional];
    signal.format = name ? sdi_format_named(name) : NULL;
    signal.no_vpid = true;
    return signal;
}
