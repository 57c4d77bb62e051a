/* Cells and numbers as spreadsheets write them. Cells are found in place and never copied, so that
 * a caller can edit the text round them. */
#pragma once

#include "base/common.h"

typedef struct {
    const char *at, *end;
    char separator;
    bool row_ended; /* by the last cell that was read */
    bool unclosed;  /* that cell opens a quote and never closes it */
} CsvScan;

typedef struct {
    const char *from, *to; /* its content, without quotes and outer spaces */
    const char *end;       /* at the separator or the line break */
} CsvCell;

/* Lines end in LF, CRLF or CR. */
CsvCell csv_next_cell(CsvScan *scan);

typedef struct {
    double value;
    char decimal_mark; /* '.' or ',' where the cell shows which its writer uses, or else 0 */
    /* The mark in a number such as 1,234 or 1.234, or else 0. `value` takes it as a decimal mark,
     * but it may be grouping thousands. */
    char unsure;
} CellNumber;

/* Reads either decimal mark, grouped thousands, a typographic minus and a degree sign. */
bool csv_number(CsvCell cell, CellNumber *number);
