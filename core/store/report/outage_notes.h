/* Gives outages their incidents, and what operators wrote about them.
 *
 * Ownership: the page owns what is added. Threading: the reader's. */
#pragma once

#include "core/store/report/outages.h"

enum { MAX_OUTAGE_NOTES = 16 };

/* For a page that is finished. */
void outage_notes_read(struct outage_page *page, struct channel_reader *reader);
