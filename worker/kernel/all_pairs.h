/* The forces and sums of all pairs of slots, each pair once. For the vector kernel alone. */
#pragma once

#include "worker/kernel/pair_terms.h"

enum { FORCES = 1, SUMS = 2 };

/* Two vectors of particles meet lane by lane, so no force needs a sum across lanes. For each lane
 * to meet every other, the hosts are laid out rolled by ROLLS, ..., 1 lanes, and the guests come
 * four times, rolled back by ROLLS more each time. A tile is two of those visits, which share their
 * loads and stores. */
enum { ROLLS = LANES / 4, TILE = 2 };

/* So many hosts stay in the nearest cache. */
enum { HOST_SLOTS = 256 };

struct lane_points {
    words x, y, z;
};

struct host {
    struct lane_points at;
    floats reach;
    struct lane_vectors force;
};

struct guests {
    struct lane_points at;
    floats least_r2; /* infinite in hidden slots */
};

struct tile {
    struct guests guests[TILE];
    struct lane_vectors force[TILE];
    struct terms sums;
};

/* The first half of a tile's pairs with one host. A pair is a longer chain of dependent
 * instructions than a processor can overlap by itself, so the next host's is begun before this
 * ends. */
struct meeting {
    struct lane_vectors offset[TILE];
    floats closeness[TILE];
};

INLINE struct lane_points load_points(const struct slots *slots, size_t slot)
{
    return (struct lane_points){load_words(slots->x + slot), load_words(slots->y + slot),
                                load_words(slots->z + slot)};
}

INLINE struct lane_points rolled_points(struct lane_points at, int by)
{
    return (struct lane_points){rolled_words(at.x, by), rolled_words(at.y, by),
                                rolled_words(at.z, by)};
}

INLINE struct lane_vectors plus_rolled(struct lane_vectors sum, struct lane_vectors more, int by)
{
    return (struct lane_vectors){sum.x + rolled(more.x, by), sum.y + rolled(more.y, by),
                                 sum.z + rolled(more.z, by)};
}

INLINE struct meeting begin_meeting(const struct pairs *pairs, const struct tile *tile,
                                    const struct host *host)
{
    struct meeting meeting;
#pragma GCC unroll 2
    for (int k = 0; k < TILE; k++) {
        const struct lane_points at = tile->guests[k].at;
        struct lane_vectors d = meeting.offset[k] =
            offsets_of(pairs->shape, at.x - host->at.x, at.y - host->at.y, at.z - host->at.z);
        floats r2 = tile->guests[k].least_r2 + d.x * d.x + d.y * d.y + d.z * d.z;
        meeting.closeness[k] = where(r2 < host->reach, pairs->of.sigma2 / r2);
    }
    return meeting;
}

INLINE void end_meeting(struct variant variant, const struct pairs *pairs, struct tile *tile,
                        struct meeting meeting, struct host *host, int wanted)
{
#pragma GCC unroll 2
    for (int k = 0; k < TILE; k++) {
        struct terms terms = pair_terms(variant, pairs, meeting.closeness[k]);
        floats push = pair_push(variant, terms, meeting.closeness[k]);
        if (wanted & FORCES) {
            tile->force[k] = pushed(tile->force[k], push, meeting.offset[k]);
            host->force = pushed(host->force, -push, meeting.offset[k]);
        }
        if (wanted & SUMS) {
            tile->sums.energy += terms.energy;
            tile->sums.virial += terms.virial;
        }
    }
}

/* A vector's pairs with itself are all in its first tile, which has those half a vector apart
 * twice.
 */
INLINE void meet_hosts(struct variant variant, const struct pairs *pairs, struct tile *tile,
                       struct host *host, const struct host *end, bool own_first, int wanted)
{
    struct meeting meeting = begin_meeting(pairs, tile, host);
    meeting.closeness[1] =
        where(lane_numbers() < (own_first ? LANES / 2.0F : LANES), meeting.closeness[1]);
    for (; host + 1 < end; host++) {
        struct meeting next = begin_meeting(pairs, tile, host + 1);
        end_meeting(variant, pairs, tile, meeting, host, wanted);
        meeting = next;
    }
    end_meeting(variant, pairs, tile, meeting, host, wanted);
}

/* The slots from `first` to `end` of one block, laid out. */
struct hosts {
    int block;
    uint32_t first, end;
    struct host rolled[HOST_SLOTS / LANES * ROLLS];
};

INLINE struct host *hosts_at(struct hosts *hosts, uint32_t slot)
{
    return hosts->rolled + (size_t)(slot - hosts->first) / LANES * ROLLS;
}

INLINE void lay_out(struct hosts *hosts, const struct slots *slots)
{
    for (uint32_t slot = hosts->first; slot < hosts->end; slot += LANES)
#pragma GCC unroll 4
        for (int k = 0; k < ROLLS; k++) {
            struct host *host = hosts_at(hosts, slot) + k;
            host->at = rolled_points(load_points(slots, slot), ROLLS - k);
            host->reach = rolled(load_floats(slots->reach + slot), ROLLS - k);
            host->force.x = host->force.y = host->force.z = (floats){0};
        }
}

INLINE void collect_forces(struct hosts *hosts, floats unit, struct slot_vectors force)
{
    for (uint32_t slot = hosts->first; slot < hosts->end; slot += LANES) {
        struct lane_vectors sum = {0};
#pragma GCC unroll 4
        for (int k = 0; k < ROLLS; k++)
            sum = plus_rolled(sum, hosts_at(hosts, slot)[k].force, k - ROLLS);
        add_force(force, slot, unit, sum);
    }
}

INLINE struct guests rolled_guests(struct guests guests, int by)
{
    return (struct guests){rolled_points(guests.at, by), rolled(guests.least_r2, by)};
}

/* The pairs of one vector of guests with the hosts from its own slots on. Returns its force. */
INLINE struct lane_vectors visit(struct variant variant, const struct pairs *pairs,
                                 struct guests guests, uint32_t slot, struct hosts *hosts,
                                 struct terms *sums, int wanted)
{
    struct lane_vectors force = {0};
    bool is_host = slot >= hosts->first;
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
        int back = half * TILE * ROLLS;
        uint32_t first = is_host ? slot + half * LANES : hosts->first;
        struct tile tile = {{rolled_guests(guests, -back), rolled_guests(guests, -back - ROLLS)},
                            .sums = *sums};
        if (first < hosts->end)
            meet_hosts(variant, pairs, &tile, hosts_at(hosts, first), hosts_at(hosts, hosts->end),
                       first == slot, wanted);
        force = plus_rolled(plus_rolled(force, tile.force[0], back), tile.force[1], back + ROLLS);
        *sums = tile.sums;
    }
    return force;
}

/* The pairs of one species with hosts of its own or a later one. */
INLINE void add_pairs(struct variant variant, const struct slots *slots, int species,
                      struct hosts *hosts, struct totals *total, int wanted)
{
    const struct pairs pairs = pairs_between(variant, slots, species, hosts->block);
    const struct cells own = slots->blocks[species];
    const floats unit = (floats){0} + (float)force_unit(&pairs.of, slots->cell.length);
    lay_out(hosts, slots);
    for (uint32_t slot = own.first; slot < own.first + own.count && slot < hosts->end;
         slot += LANES) {
        floats beyond = where(load_floats(slots->reach + slot) < 0, (floats){0} + INFINITY);
        struct guests guests = {load_points(slots, slot), pairs.of.least_r2 + beyond};
        struct terms sums = {0};
        struct lane_vectors pull = visit(variant, &pairs, guests, slot, hosts, &sums, wanted);
        if (wanted & FORCES)
            add_force(slots->force, slot, unit, pull);
        if (wanted & SUMS) {
            total->energy += (double)pairs.of.scale * sum_of(sums.energy);
            total->virial += (double)pairs.of.scale * sum_of(sums.virial);
        }
    }
    if (wanted & FORCES)
        collect_forces(hosts, unit, slots->force);
}

INLINE struct totals all_pairs(struct variant variant, const struct slots *slots, int wanted)
{
    struct totals total = {0};
    struct hosts hosts;
    for (hosts.block = 0; hosts.block < slots->composition.species; hosts.block++) {
        const struct cells *block = &slots->blocks[hosts.block];
        uint32_t end = block->first + block->length;
        for (hosts.first = block->first; hosts.first < end; hosts.first = hosts.end) {
            hosts.end = end - hosts.first < HOST_SLOTS ? end : hosts.first + HOST_SLOTS;
            for (int species = 0; species <= hosts.block; species++)
                if (slots->pair[species][hosts.block].scale)
                    add_pairs(variant, slots, species, &hosts, &total, wanted);
        }
    }
    return total;
}
