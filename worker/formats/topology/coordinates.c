#include "worker/formats/topology/coordinates.h"

#include "common/memory.h"
#include "worker/formats/topology/units.h"

#include <ctype.h>
#include <stdlib.h>

constexpr double FARTHEST = 1e4; /* which 32 bits still resolve to 1e-5 Å */
constexpr size_t GRO_POSITION_COLUMN = 20;
constexpr size_t PDB_POSITION_COLUMN = 30;
constexpr size_t AMBER_WIDTH = 12;

void coordinates_free(struct coordinates *coordinates)
{
    free(coordinates->positions);
    free(coordinates->names);
    *coordinates = (struct coordinates){};
}

static void add_atom(struct coordinates *coordinates, struct text name, struct vector position)
{
    uint32_t count = coordinates->count;
    APPEND(coordinates->names, count, label_of(name));
    APPEND(coordinates->positions, coordinates->count, position);
}

/* A number that does not end with its columns has been shifted, and would be read in part. */
static bool take_column(struct line *line, size_t width, const char *what, double *value)
{
    const char *start = line->rest.begin;
    struct text field = take_columns(line, width);
    return expect_number(line, field, what, value) &&
           (field.end == start + width ||
            refuse_line(line, "The value of %s is out of its columns, or cut off.", what));
}

static bool take_position(struct line *line, size_t width, double unit, struct vector *position)
{
    struct vector read;
    if (!take_column(line, width, "x", &read.x) || !take_column(line, width, "y", &read.y) ||
        !take_column(line, width, "z", &read.z))
        return false;
    *position = scaled(unit, read);
    return length_squared(*position) <= FARTHEST * FARTHEST ||
           refuse_line(line, "The atom lies beyond the limit of %g Å from the origin.", FARTHEST);
}

static bool check_box(struct coordinates *coordinates, const struct line *line)
{
    const struct vector *box = coordinates->box;
    coordinates->has_box = box[0].x || box[1].y || box[2].z;
    bool is_sound =
        box[0].x >= 1 && box[1].y >= 1 && box[2].z >= 1 && !box[0].y && !box[0].z && !box[1].z;
    for (int e = 0; e < 3; e++)
        is_sound &= length_squared(box[e]) <= FARTHEST * FARTHEST;
    return !coordinates->has_box || is_sound ||
           refuse_line(line, "These numbers make no box of 1 to %g Å.", FARTHEST);
}

/* From a, b, c, α, β and γ. */
static bool set_box(struct coordinates *coordinates, const double *cell, const struct line *line)
{
    double cosine[3];
    for (int a = 0; a < 3; a++)
        cosine[a] = cell[3 + a] == 90 ? 0 : cos(cell[3 + a] * DEGREE);
    double sine = sqrt(1 - cosine[2] * cosine[2]);
    double x = cosine[1], y = (cosine[0] - cosine[1] * cosine[2]) / sine;
    coordinates->box[0] = (struct vector){cell[0], 0, 0};
    coordinates->box[1] = scaled(cell[1], (struct vector){cosine[2], sine, 0});
    coordinates->box[2] = scaled(cell[2], (struct vector){x, y, sqrt(1 - x * x - y * y)});
    return check_box(coordinates, line);
}

static bool next_line(struct line *line, struct text *unread, const char *what)
{
    return line_advance(line, unread) || refuse_line(line, "The file ends before %s.", what);
}

/* The distance between the decimal points of the first atom gives the width of all. */
static size_t gro_width(struct text numbers)
{
    const char *first = text_before(numbers, '.').end;
    if (first == numbers.end)
        return 0;
    const char *second = text_before((struct text){first + 1, numbers.end}, '.').end;
    return second < numbers.end ? second - first : 0;
}

static bool read_gro_box(struct coordinates *coordinates, struct line *line)
{
    double v[9] = {};
    size_t count = 0;
    for (; count < COUNT_OF(v) && line_has_more(line); count++)
        if (!take_number(line, "the box", &v[count]))
            return false;
    if ((count != 3 && count != 9) || line_has_more(line))
        return refuse_line(line, "The box needs 3 or 9 numbers. Is the number of atoms right?");
    coordinates->box[0] = scaled(NM, (struct vector){v[0], v[3], v[4]});
    coordinates->box[1] = scaled(NM, (struct vector){v[5], v[1], v[6]});
    coordinates->box[2] = scaled(NM, (struct vector){v[7], v[8], v[2]});
    return check_box(coordinates, line);
}

static bool read_gro(struct coordinates *coordinates, int count, struct line *line,
                     struct text unread)
{
    size_t width = 0;
    for (int a = 0; a < count; a++) {
        if (!next_line(line, &unread, "its last atom"))
            return false;
        take_columns(line, 10);
        struct text name = take_columns(line, 5);
        take_columns(line, GRO_POSITION_COLUMN - 15);
        width = width ? width : gro_width(line->rest);
        if (!width)
            return refuse_line(line, "This is no atom's line of a .gro file, which has x, y and z "
                                     "with decimal points from column 21 on.");
        struct vector position;
        if (!take_position(line, width, NM, &position))
            return false;
        add_atom(coordinates, name, position);
    }
    return next_line(line, &unread, "its box") && read_gro_box(coordinates, line);
}

/* After the positions may come velocities, and then a box. Only for one or two atoms can the one
 * be taken for the other. */
static bool read_amber_box(struct coordinates *coordinates, struct line *line, struct text unread)
{
    size_t lines = 0, velocity_lines = (coordinates->count + 1) / 2;
    struct line last = *line;
    while (line_advance(line, &unread))
        if (line_has_more(line)) {
            last = *line;
            lines++;
        }
    if (!lines || (lines == velocity_lines && lines > 1))
        return true;
    if (lines != 1 && lines != velocity_lines + 1)
        return refuse_line(&last, "What follows the positions is neither velocities nor a box. Is "
                                  "the number of atoms right?");
    double cell[] = {0, 0, 0, 90, 90, 90};
    size_t count = 0;
    for (; count < COUNT_OF(cell) && (count != 3 || line_has_more(&last)); count++)
        if (!take_column(&last, AMBER_WIDTH, "the box", &cell[count]))
            return false;
    bool has_angles = count == 6 && fmin(cell[3], fmin(cell[4], cell[5])) >= 30;
    return (lines == velocity_lines && !has_angles) || set_box(coordinates, cell, &last);
}

static bool read_amber(struct coordinates *coordinates, int count, struct line *line,
                       struct text unread)
{
    for (int a = 0; a < count; a++) {
        struct vector position;
        if ((a % 2 == 0 && !next_line(line, &unread, "its last atom")) ||
            !take_position(line, AMBER_WIDTH, 1, &position))
            return false;
        add_atom(coordinates, text_of(""), position);
    }
    return (!line_has_more(line) || refuse_line(line, "There are more atoms than line 2 says.")) &&
           read_amber_box(coordinates, line, unread);
}

/* A cube of 1 Å stands for no box. */
static bool read_pdb_box(struct coordinates *coordinates, struct line *line)
{
    double cell[6];
    take_columns(line, strlen("CRYST1"));
    for (int v = 0; v < 6; v++)
        if (!expect_number(line, take_columns(line, v < 3 ? 9 : 7), "the box", &cell[v]))
            return false;
    return (cell[0] <= 1 && cell[1] <= 1 && cell[2] <= 1) || set_box(coordinates, cell, line);
}

static bool is_pdb_atom(struct text line)
{
    return text_starts(line, "ATOM ") || text_starts(line, "HETATM");
}

static bool read_pdb(struct coordinates *coordinates, struct line *line, struct text unread)
{
    while (line_advance(line, &unread) && !(coordinates->count && text_starts(line->rest, "END"))) {
        if (text_starts(line->rest, "CRYST1") && !read_pdb_box(coordinates, line))
            return false;
        if (!is_pdb_atom(line->rest))
            continue;
        if (coordinates->count == MAX_TOPOLOGY_ATOMS)
            return refuse_line(line, "The file passes the limit of %u atoms.", MAX_TOPOLOGY_ATOMS);
        take_columns(line, 12);
        struct text name = take_columns(line, 4);
        take_columns(line, PDB_POSITION_COLUMN - 16);
        struct vector position;
        if (!take_position(line, 8, 1, &position))
            return false;
        add_atom(coordinates, name, position);
    }
    line->number = 0;
    return coordinates->count ||
           refuse_line(line, "These are no coordinates in a .gro, .pdb, .inpcrd or .rst7 file.");
}

bool coordinates_read(struct text_file file, struct coordinates *coordinates,
                      struct remarks *remarks)
{
    *coordinates = (struct coordinates){};
    struct line start = {.file = file.name, .remarks = remarks}, line = start;
    if (text_starts(file.text, "CDF\1") || text_starts(file.text, "CDF\2") ||
        text_starts(file.text, "\x89HDF"))
        return refuse_line(&start, "This is a NetCDF file. Have AMBER write text (ntxo=1), or "
                                   "convert it with cpptraj's \"trajout FILE restart\".");
    /* All but a PDB file have a title, and then the number of atoms. */
    struct text unread = file.text;
    double number;
    int count;
    line_advance(&line, &unread);
    if (!line_advance(&line, &unread) || !is_number(line_peek(&line), &number))
        return read_pdb(coordinates, &start, file.text);
    if (!take_integer(&line, "the number of atoms", 1, MAX_TOPOLOGY_ATOMS, &count))
        return false;
    bool is_amber = text_size(unread) > AMBER_WIDTH && memchr(unread.begin, '.', 5) != nullptr;
    return is_amber ? read_amber(coordinates, count, &line, unread)
                    : read_gro(coordinates, count, &line, unread);
}

/* Some programs move a name's last digit to its front, and formats cut it short. */
static bool is_same_name(const char *listed, const char *given)
{
    size_t digits = isdigit((unsigned char)*given) && !isdigit((unsigned char)*listed);
    size_t length = strlen(given + digits);
    return !length ||
           !(length + digits < 4 && !digits ? strcasecmp(listed, given)
                                            : strncasecmp(listed, given + digits, length));
}

bool coordinates_fit(const struct coordinates *coordinates, const char *file,
                     const struct topology *topology, struct remarks *remarks)
{
    struct line whole = {.file = file, .remarks = remarks};
    if (coordinates->count != topology_atom_count(topology))
        return refuse_line(&whole, "This has %u atoms, and the topology has %u.",
                           coordinates->count, topology_atom_count(topology));
    for (struct molecule molecule = {}; topology_next_molecule(topology, &molecule);)
        for (uint32_t a = 0; a < molecule.type->atom_count; a++) {
            const char *listed = molecule.type->atoms[a].name.text;
            const char *given = coordinates->names[molecule.first_atom + a].text;
            if (!is_same_name(listed, given)) {
                warn_of_line(&whole, "atom_names",
                             "Atom %u is called %s here, and %s in the topology. Atoms are matched "
                             "by their order alone, so check that it is the same.",
                             molecule.first_atom + a + 1, given, listed);
                return true;
            }
        }
    return true;
}
