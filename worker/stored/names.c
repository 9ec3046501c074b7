#include "worker/stored/names.h"

#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 1, 2))) static struct name name_of(const char *format, ...)
{
    struct name name;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name.text, sizeof name.text, format, arguments);
    va_end(arguments);
    return name;
}

struct name step_folder(int step)
{
    return name_of(STEP_FOLDER, step);
}

struct name name_in(struct name folder, const char *name)
{
    return name_of("%s%s", folder.text, name);
}

struct name chain_name(struct name folder, const char *family, int state, long chain)
{
    return name_of("%s%s%d/%03ld", folder.text, family, state, chain);
}

struct name work_name(struct name folder, bool pilot, size_t map, int state, long chain)
{
    return chain_name(folder, name_of("%s" BLOBS_WORK "%02zu/", pilot ? BLOBS_PILOT : "", map).text,
                      state, chain);
}

struct name piece_name(struct name prefix, long first_sample)
{
    return name_of("%s/%012ld", prefix.text, first_sample);
}

struct name path_name(int phase)
{
    return name_of(BLOBS_PATH "%d", phase);
}

struct name chains_folder(int phase, bool on_path)
{
    return name_of(BLOBS_WINDOW_CHAIN "%d/%s/", phase, on_path ? "path" : "end");
}

struct name sums_folder(int phase)
{
    return name_of(BLOBS_SUMS "%d/", phase);
}

struct name window_name(struct name folder, long window, long chain)
{
    return name_of("%s%04ld/%04ld", folder.text, window, chain);
}
