-- Titles are cut to fit a column that was once narrower.
CREATE FUNCTION long_title_cut() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.title := left(NEW.title, 80);
    RETURN NEW;
END $$;

CREATE TRIGGER bug BEFORE INSERT OR UPDATE ON tasks FOR EACH ROW EXECUTE FUNCTION long_title_cut();
