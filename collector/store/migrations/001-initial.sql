-- Times are milliseconds since 1970. Flags are 0 or 1. Words in braces are filled in by each back end.

CREATE TABLE projects (
    id {serial key},
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    settings TEXT NOT NULL
);
CREATE TABLE project_keys (
    project BIGINT NOT NULL,
    key TEXT NOT NULL,
    created BIGINT NOT NULL,
    PRIMARY KEY (project, key)
);

CREATE TABLE accounts (
    id {serial key},
    email TEXT UNIQUE,
    name TEXT NOT NULL,
    password TEXT,
    owner BIGINT NOT NULL
);
CREATE TABLE members (
    project BIGINT NOT NULL,
    account BIGINT NOT NULL,
    role TEXT NOT NULL,
    PRIMARY KEY (project, account)
);
-- Sign-ins, one-time links and invitations, by the hash of their secret.
CREATE TABLE passes (
    hash {bytes} PRIMARY KEY,
    kind TEXT NOT NULL,
    account BIGINT,
    project BIGINT,
    role TEXT,
    expires BIGINT NOT NULL
);
CREATE TABLE tokens (
    id {serial key},
    project BIGINT NOT NULL,
    hash {bytes} NOT NULL UNIQUE,
    name TEXT NOT NULL,
    scopes TEXT NOT NULL,
    created BIGINT NOT NULL
);
CREATE TABLE salts (day BIGINT PRIMARY KEY, salt {bytes} NOT NULL);

CREATE TABLE groups (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    merged_into BIGINT,
    status TEXT NOT NULL DEFAULT 'open',
    count BIGINT NOT NULL DEFAULT 0,
    first_seen BIGINT,
    last_seen BIGINT,
    regressed BIGINT NOT NULL DEFAULT 0,
    regressed_in TEXT,
    decided BIGINT NOT NULL DEFAULT 0,
    resolved_in TEXT,
    resolved_after BIGINT NOT NULL DEFAULT 0,
    -- The newest release that had the bug, unless a person named the release of the fix.
    resolved_over TEXT,
    snooze_until BIGINT,
    snooze_count BIGINT,
    assignee BIGINT,
    vital_at BIGINT NOT NULL DEFAULT 0,
    spiked_at BIGINT NOT NULL DEFAULT 0,
    title TEXT NOT NULL DEFAULT '',
    culprit TEXT NOT NULL DEFAULT '',
    reason TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (project, id)
) {clustered};
CREATE INDEX groups_snoozed ON groups (project, snooze_until) WHERE snooze_until IS NOT NULL;
CREATE INDEX groups_merged ON groups (project, merged_into) WHERE merged_into IS NOT NULL;
CREATE TABLE activity (
    id {serial},
    project BIGINT NOT NULL,
    group_id BIGINT NOT NULL,
    time BIGINT NOT NULL,
    author TEXT NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    UNIQUE (project, group_id, id)
);

CREATE TABLE variants (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    group_id BIGINT NOT NULL DEFAULT 0,
    pinned BIGINT NOT NULL DEFAULT 0,
    release TEXT NOT NULL DEFAULT '',
    count BIGINT NOT NULL DEFAULT 0,
    first_seen BIGINT,
    last_seen BIGINT,
    PRIMARY KEY (project, id)
) {clustered};
CREATE INDEX variants_by_group ON variants (project, group_id);
CREATE INDEX variants_by_release ON variants (project, release);
CREATE TABLE variant_details (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    created BIGINT NOT NULL,
    identity TEXT NOT NULL,
    fault TEXT NOT NULL,
    PRIMARY KEY (project, id)
);
-- Variants that share a link may be one bug.
CREATE TABLE variant_links (
    project BIGINT NOT NULL,
    link BIGINT NOT NULL,
    created BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    PRIMARY KEY (project, link, created, variant)
) {clustered};
-- The file names, debug ids and origins whose arrival would tell more about a variant.
CREATE TABLE variant_needs (
    project BIGINT NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    variant BIGINT NOT NULL,
    PRIMARY KEY (project, kind, name, variant)
) {clustered};
CREATE TABLE stale_variants (
    project BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    marks BIGINT NOT NULL DEFAULT 1,
    PRIMARY KEY (project, variant)
) {clustered};
CREATE TABLE novelty (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    new_variants BIGINT NOT NULL,
    new_groups BIGINT NOT NULL,
    PRIMARY KEY (project, day)
);

-- Reports as JSON lines, compressed together. A removed report leaves an empty line.
CREATE TABLE batches (
    id {serial},
    project BIGINT NOT NULL,
    payload {bytes} NOT NULL,
    UNIQUE (project, id)
);
-- What is committed but not yet added to the roll-ups.
CREATE TABLE pending (
    id {serial},
    project BIGINT NOT NULL,
    entries {bytes} NOT NULL,
    UNIQUE (project, id)
);
CREATE TABLE report_ids (
    project BIGINT NOT NULL,
    hash BIGINT NOT NULL,
    day BIGINT NOT NULL,
    PRIMARY KEY (project, hash)
) {clustered};
CREATE TABLE unsorted_ids (id {serial key}, ids {bytes} NOT NULL);
CREATE TABLE eras (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    reports BIGINT NOT NULL,
    first_number BIGINT NOT NULL,
    last_number BIGINT NOT NULL,
    PRIMARY KEY (project, id)
) {clustered};
CREATE TABLE reports (
    project BIGINT NOT NULL,
    number BIGINT NOT NULL,
    era BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    slice BIGINT NOT NULL,
    time BIGINT NOT NULL,
    count BIGINT NOT NULL,
    user_hash BIGINT,
    PRIMARY KEY (project, number)
) {clustered};
CREATE INDEX reports_by_variant ON reports (project, era, variant, number);
CREATE INDEX reports_by_user ON reports (project, era, user_hash, number) WHERE user_hash IS NOT NULL;

CREATE TABLE facets (
    project BIGINT NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    first_seen BIGINT NOT NULL,
    PRIMARY KEY (project, name, value)
) {clustered};
-- A slice is one combination of facet values.
CREATE TABLE slices (
    project BIGINT NOT NULL,
    id BIGINT NOT NULL,
    key BIGINT NOT NULL,
    count BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (project, id),
    UNIQUE (project, key)
) {clustered};
CREATE TABLE slice_facets (
    project BIGINT NOT NULL,
    name TEXT NOT NULL,
    slice BIGINT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (project, name, slice)
) {clustered};
-- `span` is a bucket's length in hours, or 0 for all time; `bucket` is its first hour.
CREATE TABLE counts (
    project BIGINT NOT NULL,
    span BIGINT NOT NULL,
    bucket BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    slice BIGINT NOT NULL,
    count BIGINT NOT NULL,
    PRIMARY KEY (project, span, bucket, variant, slice)
) {clustered};
CREATE TABLE visitors (
    project BIGINT NOT NULL,
    span BIGINT NOT NULL,
    bucket BIGINT NOT NULL,
    variant BIGINT NOT NULL,
    slice BIGINT NOT NULL,
    sketch {bytes} NOT NULL,
    PRIMARY KEY (project, span, bucket, variant, slice)
) {clustered};
CREATE TABLE visits (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    release TEXT NOT NULL,
    environment TEXT NOT NULL,
    browser TEXT NOT NULL,
    started BIGINT NOT NULL,
    errored BIGINT NOT NULL,
    PRIMARY KEY (project, day, release, environment, browser)
) {clustered};
CREATE TABLE outcomes (
    project BIGINT NOT NULL,
    day BIGINT NOT NULL,
    outcome TEXT NOT NULL,
    reason TEXT NOT NULL,
    count BIGINT NOT NULL,
    PRIMARY KEY (project, day, outcome, reason)
) {clustered};

CREATE TABLE channels (
    id {serial},
    project BIGINT NOT NULL,
    kind TEXT NOT NULL,
    target TEXT NOT NULL,
    secret TEXT NOT NULL,
    events TEXT NOT NULL,
    due BIGINT NOT NULL DEFAULT 0,
    failures BIGINT NOT NULL DEFAULT 0,
    last_error TEXT,
    digested BIGINT NOT NULL,
    UNIQUE (project, id)
);
CREATE TABLE alerts (
    id {serial},
    project BIGINT NOT NULL,
    channel BIGINT NOT NULL,
    event TEXT NOT NULL,
    group_id BIGINT,
    created BIGINT NOT NULL,
    UNIQUE (project, channel, id)
);

CREATE TABLE artifacts (
    project BIGINT NOT NULL,
    file_name TEXT NOT NULL,
    release TEXT NOT NULL,
    name TEXT NOT NULL,
    debug_id TEXT NOT NULL,
    fetched BIGINT NOT NULL,
    is_map BIGINT NOT NULL,
    map_name TEXT,
    checksum TEXT,
    size BIGINT NOT NULL,
    problem TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (project, file_name, release, name, debug_id, fetched)
);
CREATE INDEX artifacts_by_debug_id ON artifacts (project, debug_id);
CREATE INDEX artifacts_by_age ON artifacts (project, created);
CREATE TABLE contents (
    project BIGINT NOT NULL,
    checksum TEXT NOT NULL,
    content {bytes} NOT NULL,
    PRIMARY KEY (project, checksum)
);
-- Parts of uploads in progress. `uploader` names the credential, as the project is not known yet.
CREATE TABLE chunks (
    uploader TEXT NOT NULL,
    checksum TEXT NOT NULL,
    created BIGINT NOT NULL,
    size BIGINT NOT NULL,
    content {bytes} NOT NULL,
    PRIMARY KEY (uploader, checksum)
);
