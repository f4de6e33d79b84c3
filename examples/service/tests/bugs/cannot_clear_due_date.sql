-- A null is taken to mean no change.
CREATE FUNCTION cannot_clear_due_date() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.due_on := coalesce(NEW.due_on, OLD.due_on);
    RETURN NEW;
END $$;

CREATE TRIGGER bug BEFORE UPDATE ON tasks FOR EACH ROW EXECUTE FUNCTION cannot_clear_due_date();
