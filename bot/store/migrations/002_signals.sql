-- Signals count only while their batch is live. So a sync can write a large batch in many short
-- transactions, and then put it in the place of the old one in a single step.
CREATE TABLE batches (
    id INTEGER PRIMARY KEY,
    origin TEXT NOT NULL,
    scope TEXT NOT NULL,
    digest TEXT NOT NULL,
    live INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX batches_by_scope ON batches (live, scope, origin);

CREATE TABLE friendships (
    batch INTEGER NOT NULL,
    person INTEGER NOT NULL REFERENCES people (number) ON DELETE CASCADE,
    other INTEGER NOT NULL REFERENCES people (number) ON DELETE CASCADE,
    mutual INTEGER NOT NULL
);
CREATE INDEX friendships_by_batch ON friendships (batch);
CREATE INDEX friendships_by_person ON friendships (person);
CREATE INDEX friendships_by_other ON friendships (other);

-- One row for each pair, kind and day.
CREATE TABLE interactions (
    batch INTEGER NOT NULL,
    person INTEGER NOT NULL REFERENCES people (number) ON DELETE CASCADE,
    other INTEGER NOT NULL REFERENCES people (number) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    amount REAL NOT NULL,
    time INTEGER
);
CREATE INDEX interactions_by_batch ON interactions (batch);
CREATE INDEX interactions_by_person ON interactions (person);
CREATE INDEX interactions_by_other ON interactions (other);

-- Of the kind 'post', a row is one word, with how often the person used it that day.
CREATE TABLE interests (
    batch INTEGER NOT NULL,
    person INTEGER NOT NULL REFERENCES people (number) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    phrase TEXT NOT NULL,
    weight REAL NOT NULL,
    time INTEGER
);
CREATE INDEX interests_by_batch ON interests (batch);
CREATE INDEX interests_by_person ON interests (person);

CREATE TABLE attendance (
    batch INTEGER NOT NULL,
    person INTEGER NOT NULL REFERENCES people (number) ON DELETE CASCADE,
    event TEXT NOT NULL,
    title TEXT NOT NULL,
    time INTEGER
);
CREATE INDEX attendance_by_batch ON attendance (batch);
CREATE INDEX attendance_by_person ON attendance (person);

-- Where each source goes on from.
CREATE TABLE cursors (
    origin TEXT NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (name, origin)
) WITHOUT ROWID;

-- Who was admitted or erased between syncs, so that a community in memory can catch up.
CREATE TABLE roster_changes (
    mark INTEGER PRIMARY KEY AUTOINCREMENT,
    person INTEGER NOT NULL UNIQUE
);

CREATE TABLE sync_state (
    only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
    revision INTEGER NOT NULL DEFAULT 0,
    started REAL,
    origin TEXT,
    outcome TEXT,
    detail TEXT
);
INSERT INTO sync_state (only_row) VALUES (1);
