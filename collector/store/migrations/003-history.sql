-- Format 3: what keeps an upload, a group's page and a search for a user from reading a project's whole history.

DROP INDEX variants_by_group;
CREATE INDEX variants_by_group ON variants (project, group_id, release);
CREATE INDEX variants_by_release ON variants (project, release);

-- A Bloom filter of the users whose reports a past day keeps. A day without a row may have anyone.
CREATE TABLE day_users (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    bloom {bytes} NOT NULL,
    PRIMARY KEY (project, day)
);
