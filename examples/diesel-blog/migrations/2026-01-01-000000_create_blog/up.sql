CREATE TABLE authors (
    id     INTEGER PRIMARY KEY NOT NULL,
    handle TEXT NOT NULL UNIQUE
);

CREATE TABLE posts (
    id        INTEGER PRIMARY KEY NOT NULL,
    author_id INTEGER NOT NULL REFERENCES authors (id) ON DELETE CASCADE,
    title     TEXT NOT NULL,
    summary   TEXT,
    published BOOLEAN NOT NULL DEFAULT FALSE
);
