-- A hash of the id of each message received, so that a redelivery is dropped.
CREATE TABLE received (
    fingerprint BLOB PRIMARY KEY
) WITHOUT ROWID;

-- Messages that are yet to be handled.
CREATE TABLE inbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    sender TEXT NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    time REAL NOT NULL,
    reply_to TEXT,
    profile TEXT -- JSON
);
CREATE INDEX inbox_by_sender ON inbox (sender);

-- A message that waits for its sender to say which event they meant.
CREATE TABLE questions (
    person TEXT PRIMARY KEY REFERENCES people (id) ON DELETE CASCADE,
    text TEXT NOT NULL,
    events TEXT NOT NULL, -- JSON
    expires REAL NOT NULL
);

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    key TEXT NOT NULL UNIQUE,
    recipient TEXT NOT NULL,
    kind TEXT NOT NULL,
    event INTEGER REFERENCES events (id) ON DELETE SET NULL,
    content TEXT, -- JSON; erased once the message is no longer pending
    state TEXT NOT NULL DEFAULT 'pending' CHECK (state IN ('pending', 'sent', 'failed')),
    created REAL NOT NULL,
    reply INTEGER NOT NULL,
    due REAL NOT NULL,
    expires REAL,
    needed_by REAL, -- sent in quiet hours, if those last beyond this
    in_doubt_since REAL, -- the start of an attempt that may have arrived
    attempts INTEGER NOT NULL DEFAULT 0,
    failures INTEGER NOT NULL DEFAULT 0,
    error TEXT
);
CREATE INDEX outbox_pending ON outbox (reply DESC, id) WHERE state = 'pending';
CREATE INDEX outbox_by_recipient ON outbox (recipient, state);
CREATE INDEX outbox_by_event ON outbox (event, recipient);

-- What a connector, or the bot itself, keeps between runs.
CREATE TABLE memory (
    owner TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (owner, key)
) WITHOUT ROWID;
