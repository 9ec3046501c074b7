/* Server-sent events. All streams read from one ring of recent events, each at its own pace. One
 * that has fallen off the ring's end is told to `reset`, so a slow reader costs no memory. */
#include "server/http/handlers.h"

#include "common/memory.h"
#include "server/dispatch/queue.h"
#include "server/http/holds.h"
#include "server/http/parameters.h"
#include "server/http/record_json.h"
#include "server/http/reply.h"
#include "server/http/stream.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { RING_SIZE = 2048, PIECE_BYTES = 8 << 10, HEARTBEAT_SECONDS = 15 };

static struct event {
    long job;
    char *text;
} ring[RING_SIZE];

/* Numbering starts from the clock, so that an id from before a restart is out of range. */
static long first_number, next_number;

struct reader {
    struct request *request;
    long job; /* or 0 for all */
    long next_number;
    double last_spoken;
};

static void publish(long job, enum job_change change)
{
    static const char *const names[] = {
        [CHANGE_STATE] = "state", [CHANGE_PROGRESS] = "progress", [CHANGE_DELETED] = "deleted"};
    struct buffer text = {0};
    buffer_printf(&text, "id: %ld\nevent: %s\ndata: ", next_number, names[change]);
    if (!records_visit_span((struct span){job, 1}, append_record, &text))
        buffer_printf(&text, "{\"id\":\"%ld\"}", job);
    if (store_check() == STORE_OK) {
        struct event *event = &ring[next_number++ % RING_SIZE];
        free(event->text);
        *event = (struct event){job, format_text("%s\n\n", text.data)};
    }
    buffer_free(&text);
    holds_wake(TOPIC_EVENTS);
}

static void job_changed(long job, enum job_change change, bool restarted)
{
    if (!job_is_preview(job))
        publish(job, change);
    if (restarted && !queue_holds(job))
        holds_wake(job);
}

void events_open(void)
{
    static struct queue_observer observer = {.job_changed = job_changed};
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    first_number = next_number = now.tv_sec * 1000000 + now.tv_nsec / 1000;
    queue_observe(&observer);
}

static void gather(struct reader *reader, struct buffer *text)
{
    if (reader->next_number < first_number || reader->next_number < next_number - RING_SIZE ||
        reader->next_number > next_number) {
        reader->next_number = next_number;
        buffer_printf(text, "id: %ld\nevent: reset\ndata: {}\n\n", next_number - 1);
    }
    while (reader->next_number < next_number && text->size < PIECE_BYTES) {
        const struct event *event = &ring[reader->next_number++ % RING_SIZE];
        if (!reader->job || reader->job == event->job)
            buffer_append(text, event->text, strlen(event->text));
    }
    if (!text->size && loop_now() >= reader->last_spoken + HEARTBEAT_SECONDS)
        buffer_printf(text, ":\n\n");
}

static enum flow write_events(void *context, struct buffer *text)
{
    struct reader *reader = context;
    if (reader->request->hold.over)
        return FLOW_ENDS;
    if (!text->size)
        gather(reader, text);
    if (text->size)
        reader->last_spoken = loop_now();
    else
        hold_suspend(reader->request, reader->last_spoken + HEARTBEAT_SECONDS - loop_now());
    return FLOW_GOES_ON;
}

void answer_events(struct request *request)
{
    struct job_status status;
    long *job = &request->subject.first;
    if (!request_id(request, "job", job) || (*job && !find_job(request, &status)) ||
        !hold_begin(request, TOPIC_EVENTS))
        return;
    const char *last = request_header(request, "Last-Event-ID");
    struct reader *reader = allocate(1, sizeof *reader);
    reader->request = request;
    reader->job = *job;
    reader->next_number = last ? id_from_text(last, strlen(last)) + 1 : next_number;
    /* With an id from the start, a client can resume even if it saw no event. */
    char *start = format_text("retry: 2000\nid: %ld\n\n", reader->next_number - 1);
    reply_stream(request, "text/event-stream", start,
                 (struct stream_source){write_events, free, reader});
    free(start);
    reply_header(request, "X-Accel-Buffering", "no");
}
