#include "core/sdi/content/cea608.h"

#include <libzvbi.h>

/* The second byte of a command whose first is 14h, or 15h in field 2. */
enum {
    RESUME_LOADING = 0x20,
    BACKSPACE = 0x21,
    ROLL_UP_2 = 0x25,
    ROLL_UP_4 = 0x27,
    RESUME_DIRECT = 0x29,
    TEXT_RESTART = 0x2A,
    RESUME_TEXT = 0x2B,
    CARRIAGE_RETURN = 0x2D,
    END_OF_CAPTION = 0x2F,
};
enum { SECOND_CHANNEL = 0x08, FIRST_ADDRESS = 0x40 };

/* NULL unless the field is at CC1. */
static struct transcript *transcript_of(struct cea608 *decoder, const struct cea608_field *field)
{
    bool is_cc1 = field == decoder->fields && !field->second_channel && !field->not_captions;
    return is_cc1 ? &decoder->cc1 : NULL;
}

static void add_character(struct cea608 *decoder, const struct cea608_field *field, unsigned code)
{
    struct transcript *transcript = transcript_of(decoder, field);
    decoder->characters += !field->not_captions && code != ' ';
    if (transcript)
        transcript_add(transcript, vbi_caption_unicode(code, 0));
}

static void take_control(struct cea608 *decoder, struct cea608_field *field, unsigned first,
                         unsigned second)
{
    field->second_channel = first & SECOND_CHANNEL;
    first &= ~(unsigned)SECOND_CHANNEL;
    unsigned command = first == 0x14 || first == 0x15 ? second : 0;
    if (command == TEXT_RESTART || command == RESUME_TEXT)
        field->not_captions = true;
    if (command == RESUME_LOADING || command == RESUME_DIRECT || command == END_OF_CAPTION ||
        (command >= ROLL_UP_2 && command <= ROLL_UP_4))
        field->not_captions = false;

    bool is_extended = (first == 0x12 || first == 0x13) && second >= 0x20 && second < FIRST_ADDRESS;
    struct transcript *transcript = transcript_of(decoder, field);
    if (transcript &&
        (second >= FIRST_ADDRESS || command == CARRIAGE_RETURN || command == END_OF_CAPTION))
        transcript_end_line(transcript);
    /* An extended character replaces the plain one that was sent for older decoders. */
    if (transcript && (is_extended || command == BACKSPACE))
        transcript_backspace(transcript);
    if (is_extended || (first == 0x11 && second >> 4 == 3))
        add_character(decoder, field, first << 8 | second);
    else if (first == 0x11 && second >> 4 == 2) /* a change of style takes a column */
        add_character(decoder, field, ' ');
}

bool cea608_take(struct cea608 *decoder, unsigned field_number, const uint8_t pair[2])
{
    struct cea608_field *field = &decoder->fields[field_number];
    if (!pair[0] && !pair[1]) /* padding, from equipment that gives it no parity */
        return true;
    int first = vbi_unpar8(pair[0]), second = vbi_unpar8(pair[1]);
    if (first < 0 || second < 0)
        return false;
    uint16_t code = (uint16_t)(first << 8 | second);
    if (!code)
        return true;
    bool is_control = first >> 4 == 1, is_repeat = code == field->last_control;
    field->last_control = is_control && !is_repeat ? code : 0;
    if (is_control) {
        if (!is_repeat)
            take_control(decoder, field, (unsigned)first, (unsigned)second);
    } else if (first && first < 0x10) { /* extended data, which only field 2 has */
        field->not_captions |= field_number == 1;
    } else {
        if (first)
            add_character(decoder, field, (unsigned)first);
        if (second >= ' ')
            add_character(decoder, field, (unsigned)second);
    }
    return true;
}
