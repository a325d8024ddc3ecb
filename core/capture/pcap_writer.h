/* Writes datagrams as a pcap file of Ethernet frames, between addresses that are reserved for
 * documentation: from 192.0.2.1 to the group 233.252.0.1, port 20000.
 *
 * Ownership: it borrows the FILE, where any write error shows. Threading: one thread. */
#pragma once

#include <stdint.h>
#include <stdio.h>

enum { PCAP_WRITER_MAX_BYTES = 1472 };

struct pcap_writer;

struct pcap_writer *pcap_writer_open(FILE *file);
void pcap_writer_add(struct pcap_writer *writer, const uint8_t *bytes, size_t size,
                     int64_t time_ns);
void pcap_writer_close(struct pcap_writer *writer);
