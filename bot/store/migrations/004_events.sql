CREATE TABLE series (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    host TEXT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    wish TEXT NOT NULL, -- JSON
    place TEXT NOT NULL,
    duration REAL NOT NULL,
    zone TEXT NOT NULL,
    recurrence TEXT NOT NULL,
    auto_send INTEGER NOT NULL,
    paused INTEGER NOT NULL,
    upcoming REAL NOT NULL,
    due REAL
);

CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uid TEXT NOT NULL,
    host TEXT REFERENCES people (id) ON DELETE SET NULL,
    series INTEGER REFERENCES series (id) ON DELETE SET NULL,
    stage TEXT NOT NULL,
    created REAL NOT NULL,
    wish TEXT NOT NULL, -- JSON
    duration REAL NOT NULL,
    zone TEXT NOT NULL,
    place TEXT NOT NULL,
    note TEXT NOT NULL,
    tone TEXT NOT NULL,
    passed_over TEXT NOT NULL, -- JSON
    redraft TEXT, -- JSON
    exhausted INTEGER NOT NULL,
    renewed REAL,
    -- These two follow from the rest, and let the daemon find its work by index.
    search TEXT,
    due REAL
);
CREATE INDEX events_by_host ON events (host, stage);
CREATE INDEX events_by_search ON events (search) WHERE search IS NOT NULL;
CREATE INDEX events_by_due ON events (due) WHERE due IS NOT NULL;

CREATE TABLE event_times (
    event INTEGER NOT NULL REFERENCES events (id) ON DELETE CASCADE,
    starts REAL NOT NULL,
    PRIMARY KEY (event, starts)
) WITHOUT ROWID;
CREATE INDEX event_times_by_start ON event_times (starts);

-- The key is why nobody is asked twice for one event.
CREATE TABLE invitations (
    event INTEGER NOT NULL REFERENCES events (id) ON DELETE CASCADE,
    person TEXT NOT NULL REFERENCES people (id) ON DELETE CASCADE,
    state TEXT NOT NULL,
    since REAL NOT NULL,
    newcomer INTEGER NOT NULL,
    asked REAL,
    delivered REAL,
    answered REAL,
    patience REAL,
    deadline REAL,
    nudge REAL,
    reminder REAL,
    votes TEXT NOT NULL, -- JSON
    unreported INTEGER NOT NULL,
    calendar_files INTEGER NOT NULL,
    on_calendar INTEGER NOT NULL,
    rating INTEGER,
    PRIMARY KEY (event, person)
);
CREATE INDEX invitations_by_person ON invitations (person);
CREATE INDEX invitations_by_asked ON invitations (asked, person);

CREATE TABLE timeline (
    event INTEGER NOT NULL REFERENCES events (id) ON DELETE CASCADE,
    time REAL NOT NULL,
    what TEXT NOT NULL,
    person TEXT REFERENCES people (id) ON DELETE CASCADE
);
CREATE INDEX timeline_by_event ON timeline (event);
CREATE INDEX timeline_by_person ON timeline (person);
