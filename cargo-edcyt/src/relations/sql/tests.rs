use edcyt_runtime::matrix::Place;

use super::Schema;
use crate::relations::relation::Unread;

fn apply(script: &str) -> (Vec<String>, Vec<Unread>) {
    let mut schema = Schema::default();
    schema.apply(script, &Place { file: "up.sql".into(), line: 1 });
    let (relations, unread) = schema.finish();
    let spelt = relations.iter().map(|found| format!("{} {} {:?}", found.spelt(), found.parent, found.action.unwrap()));
    (spelt.collect(), unread)
}

#[track_caller]
fn keys(script: &str) -> Vec<String> {
    let (keys, unread) = apply(script);
    assert_eq!(unread, []);
    keys
}

#[test]
fn each_dialect_is_recognised() {
    let postgres = r#"CREATE TABLE public."Pets" (id BIGSERIAL, tags TEXT[] DEFAULT '{}'::text[],
        "ownerId" UUID REFERENCES public.owners ON DELETE SET NULL DEFERRABLE INITIALLY DEFERRED);"#;
    assert_eq!(keys(postgres), ["Pets.ownerId owners SetNull"]);
    let sqlite = "create table [pets] (id integer primary key autoincrement, owner references owners) strict";
    assert_eq!(keys(sqlite), ["pets.owner owners Restrict"]);
    let mysql =
        "# pets\nCREATE TABLE `pets` (`id` INT UNSIGNED AUTO_INCREMENT, `o` INT COMMENT 'it\\'s', KEY `k` (`o`),
        CONSTRAINT `f` FOREIGN KEY (`o`) REFERENCES `owners` (`id`) ON DELETE CASCADE) ENGINE=InnoDB;";
    assert_eq!(keys(mysql), ["pets.o owners Cascade"]);
}

#[test]
fn a_constraint_is_dropped_by_the_name_that_its_database_gave_it() {
    let script = "CREATE TABLE t (a INT REFERENCES p, b INT REFERENCES p, c INT CONSTRAINT mine REFERENCES p);
        ALTER TABLE t RENAME TO u;
        ALTER TABLE u DROP CONSTRAINT t_a_fkey, ADD FOREIGN KEY (a) REFERENCES q ON DELETE CASCADE;
        ALTER TABLE u DROP FOREIGN KEY t_ibfk_2;
        ALTER TABLE u RENAME CONSTRAINT mine TO ours;
        ALTER TABLE u DROP CONSTRAINT ours;";
    assert_eq!(keys(script), ["u.a q Cascade"]);
}

#[test]
fn keys_follow_renamed_and_dropped_tables_and_columns() {
    let script = "CREATE TABLE t (a INT REFERENCES p, b INT REFERENCES p, c INT REFERENCES gone);
        ALTER TABLE t RENAME COLUMN a TO owner; ALTER TABLE t DROP COLUMN b; RENAME TABLE p TO people;
        DROP TABLE gone CASCADE; CREATE TABLE gone (id INT);
        CREATE TABLE IF NOT EXISTS t (z INT REFERENCES p);
        ALTER TABLE t ADD COLUMN d INT REFERENCES t ON DELETE SET DEFAULT;";
    assert_eq!(keys(script), ["t.owner people Restrict", "t.d t SetDefault"]);
}

#[test]
fn both_ways_to_rebuild_an_sqlite_table_keep_the_keys_to_it() {
    let start = "CREATE TABLE p (id INT); CREATE TABLE c (p_id INT REFERENCES p);";
    for rebuild in [
        "CREATE TABLE new_p (id INT); INSERT INTO new_p SELECT * FROM p; DROP TABLE p; ALTER TABLE new_p RENAME TO p;",
        "ALTER TABLE p RENAME TO old_p; CREATE TABLE p (id INT); DROP TABLE old_p;",
    ] {
        assert_eq!(keys(&format!("{start}{rebuild}")), ["c.p_id p Restrict"]);
    }
}

#[test]
fn the_body_of_a_trigger_is_not_cut_into_statements() {
    let script = "CREATE TRIGGER t AFTER INSERT ON a BEGIN UPDATE b SET n = CASE WHEN n THEN 1 END; DELETE FROM c; END;
        CREATE TABLE c (p INT REFERENCES p);";
    assert_eq!(keys(script), ["c.p p Restrict"]);
    let routine = "CREATE TABLE c (p INT REFERENCES p);\nDELIMITER //
        CREATE PROCEDURE reset() BEGIN IF 1 THEN SELECT 1; END IF; DROP TABLE c; END //\nDELIMITER ;
        CREATE TABLE d (p INT REFERENCES p);";
    assert_eq!(apply(routine).0, ["c.p p Restrict", "d.p p Restrict"]);
}

#[test]
fn a_dump_and_a_guarded_constraint_are_read_and_the_way_down_is_not() {
    let script = "\\connect shop\nCOPY c (p) FROM stdin;\nit's\n\\.
        DO $$ BEGIN ALTER TABLE ONLY c ADD CONSTRAINT f FOREIGN KEY (p) REFERENCES p(id) ON DELETE cascade;
        EXCEPTION WHEN duplicate_object THEN null; END $$;
        -- migrate:down\nDROP TABLE c;";
    assert_eq!(keys(script), ["c.p p Cascade"]);
}

#[test]
fn a_statement_that_fails_is_named_and_costs_no_other() {
    let (keys, unread) = apply("CRATE TABLE a (p INT REFERENCES p);\nCREATE TABLE b (p INT REFERENCES p);\nFROB b;\n'");
    assert_eq!(keys, ["b.p p Restrict"]);
    let found: Vec<_> = unread.iter().map(|unread| (unread.place.line, unread.hides_relation)).collect();
    assert_eq!(found, [(1, true), (3, false), (4, false)]);
    assert!(unread[0].message.starts_with("cannot parse `CRATE TABLE a"), "{}", unread[0].message);
}

#[test]
fn statements_that_cannot_hold_a_key_and_spaces_that_do_not_break_are_no_obstacle() {
    let script = "CREATE VIRTUAL TABLE s USING fts5(a UNINDEXED); ALTER SEQUENCE n OWNED BY c.id;
        CREATE TABLE c (p\u{a0}INT \u{a0}REFERENCES\u{a0}p);";
    assert_eq!(keys(script), ["c.p p Restrict"]);
}

#[test]
fn a_missing_semicolon_hides_nothing() {
    let (_, unread) = apply("INSERT INTO a VALUES (1)\nCREATE TABLE b (p INT REFERENCES p);");
    assert!(unread[0].hides_relation);
}

#[test]
fn the_keys_of_a_table_outlive_a_clause_that_the_parser_does_not_know() {
    let (keys, unread) = apply(
        "CREATE TABLE t (a INT NOT NULL ON CONFLICT FAIL CONSTRAINT n REFERENCES p (id) ON DELETE SET NULL, b, c,
            UNIQUE (a, b) ON CONFLICT IGNORE, FOREIGN KEY (b) REFERENCES q
            CONSTRAINT m FOREIGN KEY (c) REFERENCES r ON DELETE CASCADE);
        ALTER TABLE t DROP CONSTRAINT n;",
    );
    assert_eq!(keys, ["t.b q Restrict", "t.c r Cascade"]);
    assert!(!unread[0].hides_relation && unread[0].message.ends_with("only its foreign keys were read"));
}

#[test]
fn a_misspelt_action_is_not_taken_for_restrict() {
    let (keys, unread) = apply("CREATE TABLE t (a INT REFERENCES p ON DELET CASCADE);");
    assert!(keys.is_empty() && unread[0].hides_relation);
}
