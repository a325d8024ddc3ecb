/* The files that a device's measurements name, such as those of hwmon and IIO. A thread reads each
 * once a second, since a driver or a filesystem can make a read wait for any length of time.
 *
 * Ownership: a thread that hangs outlives hal_sensor_files_free(), and frees the rest when it
 * returns. Threading: these functions are for the device's thread, and never wait for a file. */
#pragma once

#include "core/hal/regs/map/map.h"

struct hal_sensor_files;

/* For the spec's channels as they are now; NULL if they name no file. It takes `before`, which may
 * be NULL, and keeps its values if the files are the same. */
struct hal_sensor_files *hal_sensor_files_for(const struct hal_device_spec *spec,
                                              struct hal_sensor_files *before);
void hal_sensor_files_free(struct hal_sensor_files *files);

/* Call about once a second. Starts the thread, or another beside one that hangs. */
void hal_sensor_files_keep_reading(struct hal_sensor_files *files);

/* The number in the file of one of a channel's measurements, or NAN while that is not known. */
double hal_sensor_files_number(struct hal_sensor_files *files, size_t channel, size_t measurement);
