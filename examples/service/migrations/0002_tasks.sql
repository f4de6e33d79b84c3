CREATE TABLE tasks (
    id         uuid PRIMARY KEY,
    project_id uuid NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    title      text NOT NULL,
    due_on     date,
    labels     text[] NOT NULL DEFAULT '{}',
    done       boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE INDEX tasks_project ON tasks (project_id);
