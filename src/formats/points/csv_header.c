/* A column's name is split into words. Words at its end or in brackets that give a unit, a side of
 * the globe or a system qualify it, and the last of the others says what the column is: so
 * "stop_lat", "GPSLatitude" and "Latitude (°S)" are all latitudes.
 *
 * The first rows are searched for the plain names ("lon", "x"), and only then for the looser ones,
 * so that a file with both keeps the plain pair. A column of WKT comes next, and last of all
 * columns with only spaces between them. */
#include "formats/points/csv_header.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MAX_HEADER_ROW = 100, MAX_HEADER_BYTES = 1 << 16, MAX_COLUMNS = 16384 };
enum { MAX_WORDS = 12, WORD_SIZE = 24 };

typedef enum { X, Y, LON, LAT, GEOMETRY, ROLE_COUNT } Role;
typedef enum { NAMES_PLAIN, NAMES_LOOSE, NAMES_GEOMETRY, NAMES_SPACED, SEARCH_COUNT } Search;

#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The whole name's letters and digits, up to a bracket. */
static const char *const *const PLAIN_NAMES[ROLE_COUNT] = {
    LIST("x", "xm", "xcoord", "pointx"),
    LIST("y", "ym", "ycoord", "pointy"),
    LIST("lon", "lng", "long", "longitude", "londeg", "longitudedeg", "decimallongitude"),
    LIST("lat", "latitude", "latdeg", "latitudedeg", "decimallatitude"),
    (const char *const[]){NULL},
};

/* The last word. */
static const char *const *const LOOSE_NAMES[ROLE_COUNT] = {
    LIST("x", "easting", "eastings", "east", "xcoordinate", "coordx"),
    LIST("y", "northing", "northings", "north", "ycoordinate", "coordy"),
    LIST("lon", "lng", "long", "longitude", "longitud", "longitudine", "gpslongitude", "londd",
         "longdd"),
    LIST("lat", "latitude", "latitud", "latitudine", "gpslatitude", "latdd"),
    LIST("wkt", "ewkt", "geometry", "geom", "shape", "point", "location"),
};

static const struct {
    const char *const *words;
    Crs crs;
    double scale;
} UNITS[] = {
    {LIST("deg", "degree", "degrees", "dd", "dms", "wgs", "4326"), CRS_DEGREES, 1},
    {LIST("rad", "radian", "radians"), CRS_DEGREES, 180 / M_PI},
    {LIST("m", "metre", "metres", "meter", "meters", "3857"), CRS_METRES, 1},
    {LIST("km", "kilometre", "kilometres", "kilometer", "kilometers"), CRS_METRES, 1000},
    {LIST("cm"), CRS_METRES, 0.01},
    {LIST("mm"), CRS_METRES, 0.001},
    {LIST("ft", "foot", "feet"), CRS_METRES, 0.3048},
    {LIST("mi", "mile", "miles"), CRS_METRES, 1609.344},
};

typedef struct {
    char plain[WORD_SIZE];
    char words[MAX_WORDS][WORD_SIZE];
    int count, before_bracket;
} Name;

typedef struct {
    size_t column, times;
    Name name;
} Candidate;

/* What one row would be as a header. */
typedef struct {
    CsvScan scan; /* after it */
    CsvHeader header;
    Candidate roles[ROLE_COUNT];
    size_t minutes[2], seconds[2], side[2];
    bool has_maximum;
} Trial;

static void add_word(Name *name, const char *from, size_t length) {
    if (name->count == MAX_WORDS)
        return;
    for (size_t i = 0; i < MIN(length, WORD_SIZE - 1); i++)
        name->words[name->count][i] = (char)tolower((uint8_t)from[i]);
    name->count++;
}

static bool continues_word(uint8_t before, uint8_t next) {
    return isalnum(next) && !isdigit(before) == !isdigit(next) &&
           !(islower(before) && isupper(next));
}

static Name split_name(CsvCell cell) {
    Name name = {.before_bracket = -1};
    size_t plain_length = 0;
    for (const char *at = cell.from, *end; at < cell.to; at = end) {
        end = at + 1;
        if ((*at == '(' || *at == '[') && name.before_bracket < 0)
            name.before_bracket = name.count;
        /* The last byte of a degree sign, in UTF-8 or Latin-1. */
        if (*at == '\xb0' || *at == '\xba')
            add_word(&name, "deg", 3);
        if (*at == '-' && name.before_bracket >= 0)
            add_word(&name, "minus", 5);
        if (!isalnum((uint8_t)*at))
            continue;
        while (end < cell.to && continues_word((uint8_t)end[-1], (uint8_t)*end))
            end++;
        add_word(&name, at, (size_t)(end - at));
        for (const char *letter = at;
             name.before_bracket < 0 && letter < end && plain_length + 1 < WORD_SIZE; letter++)
            name.plain[plain_length++] = (char)tolower((uint8_t)*letter);
    }
    name.before_bracket = name.before_bracket < 0 ? name.count : name.before_bracket;
    return name;
}

static bool has_word(const Name *name, const char *const *words) {
    for (int i = 0; i < name->count; i++)
        if (text_find(words, name->words[i]) >= 0)
            return true;
    return false;
}

static int unit_of(const char *word) {
    for (int i = 0; i < (int)COUNT_OF(UNITS); i++)
        if (text_find(UNITS[i].words, word) >= 0)
            return i;
    return -1;
}

static bool is_qualifier(const Name *name, int index) {
    const char *word = name->words[index];
    if (isdigit((uint8_t)word[0]))
        return index > 0 &&
               text_find(LIST("wgs", "epsg", "utm", "nad", "etrs"), name->words[index - 1]) >= 0;
    return unit_of(word) >= 0 ||
           text_find(LIST("n", "s", "e", "w", "north", "south", "east", "west", "dec", "decimal",
                          "in", "coord", "coordinate", "epsg", "utm", "nad", "etrs"),
                     word) >= 0;
}

static const char *head_word(const Name *name) {
    int index = name->before_bracket - 1;
    while (index > 0 && is_qualifier(name, index))
        index--;
    return index < 0 ? "" : name->words[index];
}

/* Notes a column such as "lat_min" or "GPSLatitudeRef", which completes a coordinate. */
static void note_companion(Trial *trial, const Name *name) {
    const char *last = name->words[MAX(name->before_bracket - 1, 0)];
    size_t column = trial->header.columns;
    for (int axis = 0; axis < 2; axis++) {
        if (strcmp(name->plain, axis ? "ns" : "ew") == 0)
            trial->side[axis] = column;
        if (name->before_bracket < 2 ||
            text_find(LOOSE_NAMES[LON + axis], name->words[name->before_bracket - 2]) < 0)
            continue;
        trial->has_maximum |= strcmp(last, "max") == 0;
        if (text_find(LIST("min", "minutes"), last) >= 0)
            trial->minutes[axis] = column;
        if (text_find(LIST("sec", "seconds"), last) >= 0)
            trial->seconds[axis] = column;
        if (text_find(LIST("ref", "dir", "direction", "hem", "hemi", "hemisphere", "ns", "ew"),
                      last) >= 0)
            trial->side[axis] = column;
    }
}

static void note_name(Trial *trial, CsvCell cell, Search search) {
    CsvHeader *header = &trial->header;
    /* A key of JSON, such as "geometry":, names no column. */
    Name name =
        memmem(cell.from, (size_t)(cell.to - cell.from), "\":", 2) ? (Name){0} : split_name(cell);
    for (Role role = X; role < ROLE_COUNT; role++) {
        Candidate *candidate = &trial->roles[role];
        bool named = text_find(PLAIN_NAMES[role], name.plain) >= 0 ||
                     (search != NAMES_PLAIN && text_find(LOOSE_NAMES[role], head_word(&name)) >= 0);
        /* Of several that could hold WKT, the one whose name is likeliest does. */
        if (named && role == GEOMETRY && candidate->times &&
            text_find(LOOSE_NAMES[role], head_word(&name)) >=
                text_find(LOOSE_NAMES[role], head_word(&candidate->name)))
            continue;
        if (named)
            *candidate = (Candidate){header->columns, candidate->times + 1, name};
    }
    note_companion(trial, &name);
    header->other_system |= text_find(LIST("utm", "utmzone"), name.plain) >= 0;
    uint64_t number = 1;
    if (strncmp(name.plain, "height", 6) == 0 &&
        (!name.plain[6] || text_to_unsigned(name.plain + 6, &number)) && number <= MAX_COLUMNS)
        header->last_height = MAX(header->last_height, number);
}

static bool has_pair(const Trial *trial, Role first) {
    return trial->roles[first].times && trial->roles[first + 1].times;
}

/* NumPy and gnuplot write the header as a comment, whose mark would count as a column. */
static const char *after_comment_mark(const char *at) {
    size_t length = strspn(at, "#%/");
    return at[length] == ' ' ? at + length : at;
}

/* Whether the row names coordinates. */
static bool try_row(const CsvScan *at, char separator, Search search, Trial *trial) {
    *trial = (Trial){.scan = {.at = separator == ' ' ? after_comment_mark(at->at) : at->at,
                              .separator = separator}};
    CsvScan *scan = &trial->scan;
    scan->end = at->at + MIN(at->end - at->at, MAX_HEADER_BYTES);
    for (int axis = 0; axis < 2; axis++)
        trial->minutes[axis] = trial->seconds[axis] = trial->side[axis] = NO_COLUMN;
    for (; !scan->row_ended && trial->header.columns < MAX_COLUMNS; trial->header.columns++) {
        CsvCell cell = csv_next_cell(scan);
        note_name(trial, cell, search);
        trial->header.end = cell.end;
        if (cell.from < cell.to)
            trial->header.named_columns = trial->header.columns + 1;
    }
    bool whole = scan->row_ended && (scan->at < scan->end || scan->end == at->end);
    scan->end = at->end;
    return whole && (has_pair(trial, X) || has_pair(trial, LON) ||
                     (search == NAMES_GEOMETRY && trial->roles[GEOMETRY].times));
}

/* A loose name can match across the true separator, so the one that gives most columns counts. */
static bool try_separators(const CsvScan *at, Search search, Trial *trial) {
    bool found = false;
    size_t most_columns = 0;
    for (const char *separator = search == NAMES_SPACED ? " " : ",;\t|"; *separator; separator++) {
        Trial tried;
        bool names = try_row(at, *separator, search, &tried);
        if (search == NAMES_PLAIN ? names && !found : tried.header.columns > most_columns) {
            *trial = tried;
            found = names;
            most_columns = tried.header.columns;
        }
    }
    return found;
}

static bool names_other_system(const Name *name) {
    for (int i = 0; i + 1 < name->count; i++)
        if (strcmp(name->words[i], "epsg") == 0 && !crs_from_name(name->words[i + 1]))
            return true;
    return has_word(name, LIST("utm"));
}

/* "Longitude (W)" counts westwards. "Longitude (E/W)" and "Longitude (W is negative)" do not. */
static bool counts_backwards(const Name *name, int axis) {
    return has_word(name, axis ? LIST("s", "south") : LIST("w", "west")) &&
           !has_word(name, axis ? LIST("n", "north") : LIST("e", "east")) &&
           !has_word(name, LIST("minus", "neg", "negative"));
}

/* The name from its head word on, so that "south_gate_lat" has no side and "m_lon" no unit. */
static Name qualifiers_of(const Name *name) {
    Name rest = {0};
    for (int i = 0; i < name->count; i++)
        if (rest.count || name->words[i] == head_word(name))
            add_word(&rest, name->words[i], strlen(name->words[i]));
    return rest;
}

static void adopt_axes(Trial *trial, Role first) {
    CsvHeader *header = &trial->header;
    int units[2] = {-1, -1};
    header->crs = first == LON ? CRS_DEGREES : CRS_UNKNOWN;
    for (int axis = 0; axis < 2; axis++) {
        const Candidate *candidate = &trial->roles[first + axis];
        Name qualifiers = qualifiers_of(&candidate->name);
        for (int i = 1; i < qualifiers.count && units[axis] < 0; i++)
            units[axis] = unit_of(qualifiers.words[i]);
        /* Beside a bare "lat", or with a "lat_max", "lat_min" is a minimum. */
        bool in_parts = first == LON && units[axis] >= 0 && !trial->has_maximum;
        header->axes[axis] = (CsvAxis){PLAIN_NAMES[first + axis][0],
                                       candidate->column,
                                       in_parts ? trial->minutes[axis] : NO_COLUMN,
                                       in_parts ? trial->seconds[axis] : NO_COLUMN,
                                       first == LON ? trial->side[axis] : NO_COLUMN,
                                       1,
                                       counts_backwards(&qualifiers, axis)};
        header->other_system |= names_other_system(&candidate->name);
    }
    header->other_system &= first == X;
    for (int axis = 0; axis < 2; axis++) {
        int unit = units[units[axis] < 0 ? !axis : axis];
        if (unit >= 0 && (!header->crs || header->crs == UNITS[unit].crs)) {
            header->crs = UNITS[unit].crs;
            header->axes[axis].scale = UNITS[unit].scale;
        }
    }
}

static bool adopt(Trial *trial, bool prefers_metres, Error *error) {
    bool metres = has_pair(trial, X), degrees = has_pair(trial, LON);
    trial->header.geometry = metres || degrees ? NO_COLUMN : trial->roles[GEOMETRY].column;
    if (!metres && !degrees)
        return true;
    Role first = degrees && !(metres && prefers_metres) ? LON : X;
    for (Role role = first; role < first + 2; role++)
        if (trial->roles[role].times > 1)
            return FAIL(error, ERROR_INVALID, "row %u: %zu columns could be %s; rename one",
                        trial->header.row, trial->roles[role].times, PLAIN_NAMES[role][0]);
    adopt_axes(trial, first);
    return true;
}

/* Whether the row names a column of WKT and the next holds a point. No later row is the header
 * then, whatever words its cells hold. */
static bool heads_wkt_rows(CsvScan rows) {
    Trial trial;
    if (!try_separators(&rows, NAMES_GEOMETRY, &trial))
        return false;
    CsvCell cell = {0};
    for (size_t column = 0; column <= trial.roles[GEOMETRY].column; column++) {
        if (column > 0 && trial.scan.row_ended)
            return false;
        cell = csv_next_cell(&trial.scan);
    }
    return cell.from < cell.to && memmem(cell.from, (size_t)(cell.to - cell.from), "POINT", 5);
}

bool csv_find_header(CsvScan *scan, bool prefers_metres, CsvHeader *header, Error *error) {
    for (Search search = NAMES_PLAIN; search < SEARCH_COUNT; search++) {
        CsvScan rows = *scan;
        for (uint32_t row = 1; row <= MAX_HEADER_ROW && rows.at < rows.end; row++) {
            Trial trial;
            if (!try_separators(&rows, search, &trial)) {
                if (heads_wkt_rows(rows))
                    break;
                csv_next_cell(&rows); /* the whole line, while there is no separator */
                continue;
            }
            trial.header.row = row;
            bool ok = adopt(&trial, prefers_metres, error);
            *scan = trial.scan;
            *header = trial.header;
            return ok;
        }
    }
    const char *start = scan->at + strspn(scan->at, " \t\r\n");
    int shown = (int)MIN(strcspn(start, "\r\n{"), 80);
    if (strstr(start, "\"coordinates\":") || strstr(start, "\"points\":"))
        return FAIL(error, ERROR_INVALID,
                    "the body holds JSON, but starts with \"%.*s\"; send the JSON alone", shown,
                    start);
    return FAIL(error, ERROR_INVALID,
                "no header names the columns lon and lat, x and y, or WKT, in the first %d rows; "
                "the body starts with \"%.*s\"",
                MAX_HEADER_ROW, shown, start);
}
