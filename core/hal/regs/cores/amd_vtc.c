/* The words are those that XV_SdiTxSs_VtcSetup() of AMD's bare-metal driver leaves. */
#include "core/hal/regs/cores/amd_vtc.h"

#include <string.h>

#include "core/base/alloc.h"

#define CONTROL_RESET UINT32_C(0x80000000)
enum {
    CONTROL_RUN = 0x7EF06, /* every size from the generator's registers; generate; update */
    ENCODING_422 = 0x02,
    POLARITY_HIGH = 0x3F,
    INTERLACED = 0x40, /* in the encoding; and in the polarity, for the field's */
    NTSC_F1_ACTIVE = 244,
    CLOCK_SETTLES_MS = 50
};

/* In pixels. A row serves its frame rate and the multiples of that; the first that fits is taken.
 * AMD's own table gives 720p24 the line of 720p30, so that row has ST 296's 4125 samples. */
static const struct line_timing {
    unsigned width;
    bool interlaced;
    unsigned rate, front_porch, sync, back_porch;
} lines[] = {{720, true, 30, 19, 62, 57},      {720, true, 25, 12, 63, 69},
             {1280, false, 60, 110, 40, 220},  {1280, false, 50, 440, 40, 220},
             {1280, false, 30, 1760, 40, 220}, {1280, false, 25, 2420, 40, 220},
             {1280, false, 24, 2585, 40, 220}, {1920, true, 30, 88, 44, 148},
             {1920, true, 25, 528, 44, 148},   {1920, true, 24, 371, 88, 371},
             {1920, false, 30, 88, 44, 148},   {1920, false, 25, 528, 44, 148},
             {1920, false, 24, 638, 44, 148},  {2048, true, 30, 66, 20, 66},
             {2048, true, 25, 274, 44, 274},   {2048, true, 24, 329, 44, 329},
             {2048, false, 60, 88, 44, 20},    {2048, false, 30, 66, 20, 66},
             {2048, false, 25, 400, 44, 148},  {2048, false, 24, 510, 44, 148},
             {3840, false, 30, 176, 88, 296},  {3840, false, 25, 1056, 88, 296},
             {3840, false, 24, 1276, 88, 296}, {4096, false, 30, 88, 88, 128},
             {4096, false, 25, 968, 88, 128},  {4096, false, 24, 1020, 88, 296}};

/* In lines of one field. Level B has a whole picture in each of its two fields. */
static const struct field_timing {
    unsigned active;
    bool interlaced;
    unsigned front_porch[2], sync, back_porch;
} fields[] = {{243, true, {1, 2}, 3, 15},   {288, true, {2, 3}, 3, 19},
              {540, true, {2, 3}, 5, 15},   {1080, true, {5, 5}, 10, 30},
              {720, false, {5, 5}, 5, 20},  {1080, false, {4, 4}, 5, 36},
              {2160, false, {8, 8}, 10, 72}};

static const struct line_timing *find_line(const struct sdi_format *format, bool interlaced)
{
    for (const struct line_timing *line = lines; line < lines + COUNT_OF(lines); line++)
        if (line->width == format->width && line->interlaced == interlaced &&
            format->rate.whole % line->rate == 0)
            return line;
    return NULL;
}

static const struct field_timing *find_field(const struct sdi_format *format, bool interlaced)
{
    unsigned active = format->scan == SDI_PROGRESSIVE ? format->height : format->height / 2;
    for (const struct field_timing *field = fields; field < fields + COUNT_OF(fields); field++)
        if (field->active == active && field->interlaced == interlaced)
            return field;
    return NULL;
}

static uint32_t pair(uint32_t low, uint32_t high)
{
    return high << 16 | low;
}

/* Returns false for a raster that the controller cannot make. */
static bool make_words(const struct sdi_format *format, enum sdi_level level,
                       uint32_t pixels_per_clock, uint32_t words[AMD_VTC_REGISTERS])
{
    bool interlaced = format->scan != SDI_PROGRESSIVE || level == SDI_LEVEL_B;
    const struct line_timing *line = find_line(format, interlaced);
    const struct field_timing *field = find_field(format, interlaced);
    if (!line || !field || !pixels_per_clock)
        return false;
    uint32_t pixels = line->width + line->front_porch + line->sync + line->back_porch;
    if (pixels % pixels_per_clock)
        return false;

    /* What the division takes from the sync and the back porch goes to the front porch. */
    uint32_t active = line->width / pixels_per_clock, total = pixels / pixels_per_clock;
    uint32_t sync_end = total - line->back_porch / pixels_per_clock;
    uint32_t sync = sync_end - line->sync / pixels_per_clock;
    uint32_t f1_sync = interlaced ? sync - total / 2 : sync;
    uint32_t vsync[2], vtotal[2];
    for (size_t i = 0; i < 2; i++) {
        uint32_t start = field->active + field->front_porch[i] - 1;
        vsync[i] = pair(start, start + field->sync);
        vtotal[i] = start + field->sync + field->back_porch + 1;
    }
    words[AMD_VTC_CONTROL] = CONTROL_RUN;
    words[AMD_VTC_ACTIVE_SIZE] = pair(active, field->active);
    words[AMD_VTC_ENCODING] = ENCODING_422 | (interlaced ? INTERLACED : 0);
    words[AMD_VTC_POLARITY] = POLARITY_HIGH | (interlaced ? INTERLACED : 0);
    words[AMD_VTC_HSIZE] = total;
    words[AMD_VTC_VSIZE] = pair(vtotal[0], vtotal[1]);
    words[AMD_VTC_HSYNC] = pair(sync, sync_end);
    words[AMD_VTC_F0_VBLANK_H] = words[AMD_VTC_F1_VBLANK_H] = pair(active, active);
    words[AMD_VTC_F0_VSYNC] = vsync[0];
    words[AMD_VTC_F0_VSYNC_H] = pair(sync, sync);
    words[AMD_VTC_F1_VSYNC] = vsync[1];
    words[AMD_VTC_F1_VSYNC_H] = pair(f1_sync, f1_sync);
    words[AMD_VTC_F1_ACTIVE_SIZE] = pair(0, format->height == 486 ? NTSC_F1_ACTIVE : field->active);
    return true;
}

static unsigned count_placed(const struct amd_vtc_signals *signals, const struct hal_values *values)
{
    unsigned placed = hal_has(values, signals->pixels_per_clock);
    for (unsigned i = 0; i < AMD_VTC_REGISTERS; i++)
        placed += hal_has(values, signals->first_register + i);
    return placed;
}

static struct hal_step *add_blind_step(struct hal_procedure *procedure, const char *name)
{
    struct hal_step *step = hal_procedure_add(procedure, HAL_CHANGE, name);
    step->unverified = step->blind = true;
    return step;
}

void amd_vtc_plan(const struct amd_vtc_signals *signals, const struct hal_output *output,
                  const struct hal_settings *before, const struct hal_values *values,
                  struct hal_procedure *procedure)
{
    unsigned placed = count_placed(signals, values);
    if (!placed || !output->format) {
        procedure->note = placed ? "without a 'format', the timing controller is not reprogrammed"
                                 : "the timing controller is not reprogrammed, as the map places "
                                   "none: if the design has one, it keeps the old raster";
        return;
    }
    uint32_t words[AMD_VTC_REGISTERS], old_words[AMD_VTC_REGISTERS];
    uint32_t pixels_per_clock = values->of[signals->pixels_per_clock];
    if (placed <= AMD_VTC_REGISTERS) {
        hal_procedure_refuse(procedure, "the map lacks some of the timing controller's signals");
        return;
    }
    if (!make_words(output->format, output->level, pixels_per_clock, words)) {
        hal_procedure_refuse(procedure, "the timing controller cannot make %s at %u pixels a clock",
                             output->format->name, (unsigned)pixels_per_clock);
        return;
    }
    /* As it cannot be read, an undo writes what the old format needs. */
    bool can_undo = hal_knows(before, HAL_FORMAT) &&
                    make_words(&sdi_formats[before->of[HAL_FORMAT]], before->of[HAL_LEVEL_3G],
                               pixels_per_clock, old_words);
    if (!can_undo)
        memcpy(old_words, words, sizeof words);

    struct hal_step *wait = hal_procedure_add(procedure, HAL_PREPARE, "wait for the video clock");
    hal_step_wait(wait, values, signals->transceiver_ready, 1);
    wait->hold_ms = CLOCK_SETTLES_MS;
    struct hal_step *stop = hal_procedure_add(procedure, HAL_BEGIN, "stop the video bridges");
    hal_step_put(stop, values, signals->bridges, 0);
    struct hal_step *reset = add_blind_step(procedure, "reset the timing controller");
    hal_step_put(reset, values, signals->first_register + AMD_VTC_CONTROL, CONTROL_RESET);
    struct hal_step *program = add_blind_step(procedure, "program the timing controller");
    reset->irreversible = program->irreversible = !can_undo;
    for (unsigned i = AMD_VTC_REGISTERS; i-- > 0;) /* the control word, which starts it, is last */
        hal_step_replace(program, values, signals->first_register + i, words[i], old_words[i]);
    hal_step_put(hal_procedure_end(procedure, stop, "start the video bridges"), values,
                 signals->bridges, values->of[signals->bridges]);
}
