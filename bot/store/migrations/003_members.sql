-- What members have told the bot. A row appears when it is first needed.
CREATE TABLE members (
    person TEXT PRIMARY KEY REFERENCES people (id) ON DELETE CASCADE,
    consent TEXT CHECK (consent IN ('start', 'stop')),
    paused_until REAL,
    timezone TEXT,
    balance REAL,
    introduced INTEGER NOT NULL DEFAULT 0,
    -- The minute in which their latest messages came, and how many, for the rate limit.
    burst_began REAL,
    burst_count INTEGER NOT NULL DEFAULT 0,
    burst_warned INTEGER NOT NULL DEFAULT 0
);

-- When someone last typed `stop` or `forget me`, in case an earlier `start` arrives after it.
CREATE TABLE withdrawals (
    fingerprint TEXT PRIMARY KEY,
    typed REAL NOT NULL
) WITHOUT ROWID;

CREATE TABLE topics (
    person TEXT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    topic TEXT NOT NULL,
    kind TEXT NOT NULL CHECK (kind IN ('like', 'dislike')),
    PRIMARY KEY (person, topic)
) WITHOUT ROWID;

CREATE TABLE relations (
    person TEXT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    kind TEXT NOT NULL CHECK (kind IN ('friend', 'avoid', 'partner')),
    other TEXT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    PRIMARY KEY (person, kind, other)
) WITHOUT ROWID;
CREATE INDEX relations_by_other ON relations (other);

CREATE TABLE busy_times (
    person TEXT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    busy TEXT NOT NULL,
    PRIMARY KEY (person, busy)
) WITHOUT ROWID;

CREATE TABLE calendars (
    person TEXT PRIMARY KEY REFERENCES people (id) ON DELETE CASCADE,
    address TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('new', 'read', 'failing')),
    due REAL NOT NULL
);

CREATE TABLE calendar_times (
    person TEXT NOT NULL REFERENCES calendars (person) ON DELETE CASCADE,
    starts REAL NOT NULL,
    ends REAL NOT NULL
);
CREATE INDEX calendar_times_by_person ON calendar_times (person);
