-- Editing a task resets a column that the edit does not name.
CREATE FUNCTION edit_reopens_task() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.done := false;
    RETURN NEW;
END $$;

CREATE TRIGGER bug BEFORE UPDATE OF title ON tasks FOR EACH ROW EXECUTE FUNCTION edit_reopens_task();
