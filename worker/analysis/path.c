#include "worker/analysis/path.h"

size_t path_index(const struct path *path, const struct lambda *lambda)
{
    size_t s = 0;
    while (s < path_size(path) && !lambda_equal(&path->lambda[s], lambda))
        s++;
    return s;
}

unsigned path_changes(const struct path *path, size_t step)
{
    unsigned changes = 0;
    for (size_t i = 0; i < path->components; i++)
        changes |= (unsigned)(path->lambda[step].value[i] != path->lambda[step + 1].value[i]) << i;
    return changes;
}

unsigned path_changes_at(const struct path *path, size_t state)
{
    return (state ? path_changes(path, state - 1) : 0) |
           (state + 1 < path->states ? path_changes(path, state) : 0);
}
