/* Molecules as a force field describes them, with every parameter looked up. The units are those of
 * a job in angstrom_kelvin: Å, energies in K, elementary charges, g/mol and radians. */
#pragma once

#include "worker/model/cmap.h"

#include <stddef.h>
#include <stdint.h>

constexpr uint32_t MAX_TOPOLOGY_ATOMS = 100'000; /* in the system, and in all molecule types */
constexpr uint32_t MAX_INTERACTIONS = 2'000'000; /* likewise, exclusions included */
constexpr uint32_t MAX_MOLECULE_ATOMS = 10'000;
constexpr uint32_t MAX_LJ_TYPES = 1000;

/* For people to read. A longer one is cut. */
struct label {
    char text[32];
};

struct atom {
    struct label name, type, residue;
    int atomic_number; /* 0 if the file gives none */
    uint32_t lj_type;
    double charge;
    double mass; /* 0 for a virtual site, and only for that */
};

/* c12 / r^12 − c6 / r^6 */
struct lj_pair {
    double c6, c12;
};

/* The atoms are i, j, k, l and m. A dihedral angle φ is 0 for cis, with IUPAC's sign. */
enum interaction_kind {
    HARMONIC_BONDS,     /* k (r − r0)² / 2 */
    QUARTIC_BONDS,      /* k (r² − r0²)² / 4 */
    HARMONIC_ANGLES,    /* k (θ − θ0)² / 2 */
    COSINE_ANGLES,      /* k (cos θ − cos θ0)² / 2 */
    UREY_BRADLEY,       /* k (r − r0)² / 2, between the two ends of an angle */
    PERIODIC_DIHEDRALS, /* k (1 + cos(n φ − phase)), proper or improper */
    RYCKAERT_BELLEMANS, /* Σ c[n] cosⁿ(φ − π) */
    HARMONIC_IMPROPERS, /* k (φ − φ0)² / 2 */
    CMAP_DIHEDRALS,     /* a table over the dihedrals ijkl and jklm */
    LISTED_PAIRS,       /* 1-4 pairs, which count whether or not they are excluded */

    CHEMICAL_BONDS, /* whatever holds them; like the exclusions sorted, each once, with i < j */
    EXCLUSIONS,     /* the molecule's pairs that have no ordinary non-bonded energy */
    CONSTRAINTS,
    SETTLES, /* a rigid water, oxygen first */

    /* Virtual sites, by GROMACS's names and parameters. The site is i, and the others are atoms. */
    VSITE_WEIGHTS, /* one atom's share in a site that is a weighted mean; a site's lie together */
    VSITE_2FD,
    VSITE_3FD,
    VSITE_3FAD,
    VSITE_3OUT,
    VSITE_4FDN,
    INTERACTION_KINDS
};

/* So many atoms take part in one of this kind. */
int interaction_atoms(enum interaction_kind kind);

constexpr int MAX_INTERACTION_ATOMS = 5;
constexpr int MAX_PARAMETERS = 6;

struct interaction {
    uint32_t atom[MAX_INTERACTION_ATOMS]; /* counted within the molecule */
    union {
        double parameter[MAX_PARAMETERS]; /* in GROMACS's order */
        struct {
            double rest, k;
        } spring;
        struct {
            double phase, k, multiplicity;
        } periodic;
        struct {
            struct lj_pair lj;
            double charge_product; /* already scaled */
        } pair;
        struct {
            double oh, hh;
        } settle;
        double length; /* of a constraint */
        double weight;
        uint32_t cmap; /* its place among the topology's */
    };
};

bool same_parameters(const struct interaction *a, const struct interaction *b);

struct interaction_list {
    struct interaction *item;
    uint32_t count;
};

struct molecule_type {
    struct label name;
    struct atom *atoms;
    uint32_t atom_count;
    struct interaction_list list[INTERACTION_KINDS];
};

/* Molecules of one type that follow each other. */
struct molecule_block {
    uint32_t type, count;
};

/* A zeroed one is empty. Its atoms are numbered block after block, as in a file of coordinates. */
struct topology {
    struct molecule_type *types;
    uint32_t type_count;
    struct molecule_block *blocks;
    uint32_t block_count;
    struct lj_pair *lj; /* see topology_lj */
    uint32_t lj_type_count;
    struct cmap *cmaps;
    uint32_t cmap_count;
};

static inline struct lj_pair topology_lj(const struct topology *topology, uint32_t a, uint32_t b)
{
    return topology->lj[a * topology->lj_type_count + b];
}

/* Whether it has a Lennard-Jones term with any type. */
bool topology_type_repels(const struct topology *topology, uint32_t type);

/* Whether each pair of types has both terms or neither. */
bool has_sigma_and_epsilon(const struct topology *topology);

/* The whole system as one molecule, which the caller frees. */
struct molecule_type topology_merged(const struct topology *topology);

uint32_t topology_atom_count(const struct topology *topology);
void topology_free(struct topology *topology);

void molecule_add(struct molecule_type *type, enum interaction_kind kind, struct interaction added);
size_t molecule_interaction_count(const struct molecule_type *type);
double molecule_charge(const struct molecule_type *type);
void molecule_free(struct molecule_type *type);

/* Brings the chemical bonds and the exclusions into their order. */
void molecule_sort_pairs(struct molecule_type *type);

/* One of the system's molecules. Start from {}, and topology_next_molecule visits each in turn. */
struct molecule {
    const struct molecule_type *type;
    uint32_t first_atom;
    uint32_t block, copy;
};

bool topology_next_molecule(const struct topology *topology, struct molecule *molecule);
