-- Who belongs to the community, as its platform or its files tell.
CREATE TABLE people (
    number INTEGER PRIMARY KEY AUTOINCREMENT,  -- what signals refer to; never used twice
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL DEFAULT '',
    handle TEXT NOT NULL DEFAULT '',
    timezone TEXT,
    opted_in INTEGER NOT NULL DEFAULT 0,
    present INTEGER NOT NULL DEFAULT 1,
    origin TEXT NOT NULL DEFAULT '',  -- a platform or 'files'; empty until a sync lists them
    attributes TEXT NOT NULL DEFAULT '{}',  -- JSON, from the platform
    file_attributes TEXT NOT NULL DEFAULT '{}',
    id_key TEXT NOT NULL DEFAULT '',  -- the keys are without case and accents
    handle_key TEXT NOT NULL DEFAULT '',
    name_key TEXT NOT NULL DEFAULT ''
);
CREATE INDEX people_by_id_key ON people (id_key);
CREATE INDEX people_by_handle_key ON people (handle_key);
CREATE INDEX people_by_name_key ON people (name_key);

-- All that `forget me` leaves of a person: a hash of their id, so that a sync goes on skipping them.
CREATE TABLE forgotten (
    fingerprint TEXT PRIMARY KEY
) WITHOUT ROWID;
