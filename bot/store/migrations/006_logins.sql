-- Links to the review page, and the sessions that they were exchanged for.
CREATE TABLE logins (
    fingerprint BLOB PRIMARY KEY, -- a hash of the secret, so that a copy of the store opens nothing
    kind TEXT NOT NULL CHECK (kind IN ('link', 'session')),
    person TEXT REFERENCES people (id) ON DELETE CASCADE, -- NULL for the admin at the command line
    expires REAL NOT NULL
) WITHOUT ROWID;
CREATE INDEX logins_by_person ON logins (person);
