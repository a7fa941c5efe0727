-- Format 3: what keeps an upload, a group's page and a rare filter from reading a project's whole history.

DROP INDEX variants_by_group;
CREATE INDEX variants_by_group ON variants (project, group_id, release);
CREATE INDEX variants_by_release ON variants (project, release);

-- A Bloom filter of a past day's labels, and of the users whose reports it keeps. A day without one may have any.
CREATE TABLE day_filters (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    bloom {bytes} NOT NULL,
    PRIMARY KEY (project, day)
);
