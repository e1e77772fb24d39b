-- Who belongs to the community, as its platform or its files tell.
CREATE TABLE people (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL DEFAULT '',
    handle TEXT NOT NULL DEFAULT '',
    timezone TEXT,
    opted_in INTEGER NOT NULL DEFAULT 0,
    present INTEGER NOT NULL DEFAULT 1
);

-- All that `forget me` leaves of a person: a hash of their id, so that a sync goes on skipping them.
CREATE TABLE forgotten (
    fingerprint TEXT PRIMARY KEY
) WITHOUT ROWID;
