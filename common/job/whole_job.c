#include "common/job/whole_job.h"

void whole_job_read(struct job *job, const struct fields *fields)
{
    const struct map_spec *map = job->maps;
    bool has_crystal = whole_spec_lattice(&job->system.whole);
    if (map_spec_moves(map) || (!has_crystal && map_spec_need(map) != NEEDS_CHOICE))
        fields_refuse(fields, "map", "A whole phase has scaling maps of its own. Leave map out%s.",
                      has_crystal ? ", or give \"identity\" for a crystal without them" : "");
    if (job->map_count > 1)
        fields_refuse(fields, "compare",
                      "A whole phase has no maps to compare. Leave compare out.");
    job->stages = fields_automatic(fields, "stages", 1, MAX_SWEEPS);
    if (job->stages != AUTOMATIC)
        fields_refuse(fields, "stages",
                      "The steps to a whole phase are placed as it runs. Leave stages out.");
    if (json_is_object(fields_get(fields, "samples")))
        fields_refuse(fields, "samples",
                      "Each state on the path serves both directions. Give samples as one number.");
    sampling_read(&job->sampling, fields,
                  (struct sampling_setting){.molecular = job->system.fluid.molecular}, job->maps,
                  1);
    struct fields sampling = fields_child(fields, "sampling");
    if (fields_get(&sampling, "stages_if_needed"))
        fields_refuse(&sampling, "stages_if_needed",
                      "A whole phase always goes in steps. Leave stages_if_needed out.");
    if (job->sampling.chains == AUTOMATIC)
        job->sampling.chains = 1;
}
