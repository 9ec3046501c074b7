-- The list of jobs is read from these tables: see server/store/pages.c.
-- A job with a negative id is a preview, which is never listed or counted.
--
-- Nothing here calls a function of the daemon's, so any SQLite can check and change the database.
-- The daemon fills in `name` and `words` for each job that lacks a row of job_words.

DROP TRIGGER job_added;
DROP TRIGGER job_changed;
DROP TRIGGER job_relabelled;
DROP VIEW listing_now;
DROP VIEW labels_now;
DROP TABLE listing;
DROP TABLE labels;

-- Every tag that a job has had.
CREATE TABLE tags (id INTEGER PRIMARY KEY, tag TEXT NOT NULL UNIQUE);

CREATE VIEW job_tags AS
SELECT jobs.id AS job, value AS tag
FROM jobs, json_each(CASE WHEN json_valid(jobs.tags) THEN jobs.tags END)
WHERE jobs.id > 0 AND type = 'text';

-- What is filtered and sorted by. The rows are short, so that reading all of them is quick.
CREATE TABLE listing (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    owner TEXT NOT NULL,
    tags BLOB NOT NULL,                   -- their ids between commas; text is slower to search
    state TEXT NOT NULL,
    verdict TEXT NOT NULL,
    delta_f REAL,
    error REAL,
    overlap REAL,
    cpu_seconds REAL NOT NULL,            -- as of the latest result or change of state
    name TEXT                             -- its sort key: see server/store/words.h
);

-- What is searched.
CREATE TABLE job_words (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    words TEXT NOT NULL                   -- see server/store/search.h
);

CREATE VIEW listing_now AS
SELECT id AS job, owner,
    (SELECT CAST(ifnull(',' || group_concat(tags.id) || ',', '') AS BLOB)
     FROM job_tags CROSS JOIN tags USING (tag) WHERE job_tags.job = listed.id) AS tags,
    state, ifnull(json_extract(figures, '$.verdict'), 'none') AS verdict,
    json_extract(figures, '$.delta_f') AS delta_f, json_extract(figures, '$.error') AS error,
    json_extract(figures, '$.overlap') AS overlap, cpu_seconds, NULL AS name
FROM (SELECT *, CASE WHEN json_valid(headline) THEN headline END AS figures FROM jobs) AS listed
WHERE id > 0;

INSERT INTO tags (tag) SELECT DISTINCT tag FROM job_tags;
INSERT INTO listing SELECT * FROM listing_now;

-- Each holds all that is filtered by, so that a page that passes over many jobs reads it alone.
CREATE INDEX listing_by_created ON listing (job, state, verdict, owner, tags);
CREATE INDEX listing_by_name ON listing (name, job, state, verdict, owner, tags);
CREATE INDEX listing_by_delta_f ON listing (delta_f, job, state, verdict, owner, tags);
CREATE INDEX listing_by_error ON listing (error, job, state, verdict, owner, tags);
CREATE INDEX listing_by_overlap ON listing (overlap, job, state, verdict, owner, tags);
CREATE INDEX listing_by_cpu_seconds ON listing (cpu_seconds, job, state, verdict, owner, tags);

-- For a scan's progress, which would otherwise read every job that is still waiting.
CREATE INDEX jobs_under_way ON jobs (id) WHERE progress > 0 AND state IN ('queued', 'running');

CREATE TRIGGER job_added AFTER INSERT ON jobs WHEN new.id > 0 BEGIN
    INSERT OR IGNORE INTO tags (tag) SELECT tag FROM job_tags WHERE job = new.id;
    INSERT INTO listing SELECT * FROM listing_now WHERE job = new.id;
    UPDATE job_counts SET jobs = jobs + 1 WHERE state = new.state;
END;

CREATE TRIGGER job_changed AFTER UPDATE OF state, headline ON jobs WHEN new.id > 0 BEGIN
    UPDATE listing SET (state, verdict, delta_f, error, overlap, cpu_seconds) = (
        SELECT state, verdict, delta_f, error, overlap, cpu_seconds
        FROM listing_now WHERE job = new.id)
    WHERE job = new.id;
    UPDATE job_counts SET jobs = jobs + (state = new.state) - (state = old.state)
    WHERE new.state != old.state;
END;

CREATE TRIGGER job_relabelled AFTER UPDATE OF name, tags ON jobs BEGIN
    INSERT OR IGNORE INTO tags (tag) SELECT tag FROM job_tags WHERE job = new.id;
    REPLACE INTO listing SELECT * FROM listing_now WHERE job = new.id;
    DELETE FROM job_words WHERE job = new.id;
END;
