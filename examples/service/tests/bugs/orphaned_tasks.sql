-- A migration lost the foreign key, and the cascade with it.
ALTER TABLE tasks DROP CONSTRAINT tasks_project_id_fkey;
