/* What the files that implement points.h share. */
#pragma once

#include "formats/points/points.h"

bool point_file_add(PointFile *file, FilePoint point, Error *error);
void point_file_append_number(const PointFile *file, double value, int digits, Buffer *out);

/* Whether every point could be a longitude and a latitude. */
bool point_file_fits_degrees(const PointFile *file);

bool points_read_json(PointFile *file, Error *error);
bool points_read_csv(PointFile *file, Error *error);
bool points_read_gpx(PointFile *file, Error *error);

/* Appends what replaces a point's span of the text. */
void points_write_gpx_height(const PointFile *file, const FilePoint *point, float height,
                             Buffer *out);
