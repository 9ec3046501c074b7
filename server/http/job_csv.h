/* The list of jobs as CSV. It is streamed page by page, so its length costs no memory. */
#pragma once

#include "server/http/request.h"
#include "server/store/pages.h"

/* Up to `most` jobs from the start of the page on, with no scan folded. */
void reply_jobs_as_csv(struct request *request, const struct page_request *page, long most);
