-- A simulation as its user gave it, with later changes to its labels and limits, but without what
-- was filled in. Jobs from before this format have no row.
CREATE TABLE submissions (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    document TEXT NOT NULL
);

ALTER TABLE scans ADD COLUMN deleted_jobs INTEGER NOT NULL DEFAULT 0;

UPDATE scans SET deleted_jobs = job_count - (
    SELECT count(*) FROM jobs WHERE jobs.id >= first_job AND jobs.id < first_job + job_count);

CREATE TRIGGER job_left_scan AFTER DELETE ON jobs WHEN old.scan IS NOT NULL BEGIN
    UPDATE scans SET deleted_jobs = deleted_jobs + 1 WHERE id = old.scan;
END;
