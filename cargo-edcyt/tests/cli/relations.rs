use crate::support::{Scratch, assert_has, samples};

fn annotations(output: &str) -> Vec<&str> {
    output.lines().map(str::trim).filter(|line| line.starts_with("#[") || line.contains("(table ")).collect()
}

#[test]
fn migrations_are_applied_in_the_order_of_their_versions() {
    let project = Scratch::with(&[
        ("db/V2__orders.sql", "CREATE TABLE orders (\n  id INT PRIMARY KEY,\n  buyer INT REFERENCES customers\n);"),
        ("db/V10__rename.sql", "ALTER TABLE orders RENAME COLUMN buyer TO customer_id;"),
        ("db/U10__rename.sql", "ALTER TABLE orders RENAME COLUMN customer_id TO buyer;"),
        ("db/11_lines/up.sql", "CREATE TABLE order_lines (order_id INT REFERENCES orders ON DELETE CASCADE);"),
        ("db/11_lines/down.sql", "DROP TABLE order_lines;"),
        ("db/12_coupons.down.sql", "DROP TABLE orders;"),
        ("target/old.sql", "CREATE TABLE stale (id INT REFERENCES orders);"),
    ]);
    let expected = "\
Order (table orders)
    // db/V2__orders.sql:3: Order blocks a delete of Customer
    #[edcyt(references(Customer), on_delete = restrict)] customer_id

OrderLine (table order_lines)
    // db/11_lines/up.sql:1: a delete of Order is I(Order) on OrderLine
    #[edcyt(references(Order), on_delete = cascade)] order_id

Found 2 relations.
";
    assert_eq!(project.run("relations").success().replace('\\', "/"), expected);
}

#[test]
fn diesel_names_the_references_and_the_migrations_add_what_a_delete_does() {
    let schema = "diesel::joinable!(posts -> users (author));\njoinable!(posts -> crate::blogs (r#in));";
    let project = Scratch::with(&[
        ("src/schema.rs", schema),
        ("src/model.rs", "#[derive(Queryable, edcyt::Entity)] #[diesel(table_name = schema::users)] struct Author {}"),
        ("migrations/1/up.sql", "CREATE TABLE posts (author INT REFERENCES users ON DELETE SET NULL);"),
    ]);
    let expected = [
        "Post (table posts)",
        "#[edcyt(references(Author), on_delete = set_null)] author",
        "#[edcyt(references(Blog))] in",
    ];
    assert_eq!(annotations(&project.run("relations .").success()), expected);
}

#[test]
fn each_spelling_of_belongs_to_is_read() {
    let compact = r#"
        #[sea_orm(table_name = "pets")] pub struct Model { #[sea_orm(column_name = "keeper")] owner_id: i32 }
        pub enum Relation {
            #[sea_orm(belongs_to = "super::owner::Entity", from = "Column::OwnerId", to = "super::owner::Column::Id",
                on_delete = "Cascade")] Owner,
            #[sea_orm(has_many = "super::visit::Entity")] Visit,
        }"#;
    let dense = r#"
        #[sea_orm::model] #[sea_orm(table_name = "people")] pub struct Model {
            #[sea_orm(primary_key)] id: i32,
            #[sea_orm(self_ref, relation_enum = "Boss", from = "boss_id", to = "id", on_delete = "SetNull")]
            boss: BelongsTo<Option<Entity>>,
            #[sea_orm(self_ref, via = "friend", from = "A", to = "B")] friends: HasMany<Entity>,
            #[sea_orm(belongs_to, from = "town_id", to = "id")] town: HasOne<super::town::Entity>,
        }"#;
    let expanded = r#"
        use sea_orm::entity::prelude::*;
        impl EntityName for Entity { fn table_name(&self) -> &str { "visits" } }
        impl RelationTrait for Relation { fn def(&self) -> RelationDef { match self {
            Self::Pet => Entity::belongs_to(super::pet::Entity).from(Column::PetId).to(super::pet::Column::Id)
                .on_delete(ForeignKeyAction::Restrict).into(),
        } } }"#;
    let project = Scratch::with(&[("pet.rs", compact), ("owner/mod.rs", dense), ("visit.rs", expanded)]);
    let expected = [
        "Person (table people)",
        "#[edcyt(references(Person), on_delete = set_null)] boss_id",
        "#[edcyt(references(Town))] town_id",
        "Pet (table pets)",
        "#[edcyt(references(Person), on_delete = cascade)] keeper",
        "Visit (table visits)",
        "#[edcyt(references(Pet), on_delete = restrict)] pet_id",
    ];
    assert_eq!(annotations(&project.run("relations").success()), expected);
}

#[test]
fn a_schema_in_a_string_literal_is_read_and_a_message_is_not() {
    let code = r#"fn open() {
        db.execute_batch("PRAGMA foreign_keys = ON;
            CREATE TABLE notes (book INT REFERENCES books ON DELETE CASCADE)").expect("create table failed");
    }"#;
    let output = Scratch::with(&[("lib.rs", code)]).run("relations lib.rs").success();
    assert_has(&output, &["lib.rs:3:", "#[edcyt(references(Book), on_delete = cascade)] book"]);
}

#[test]
fn a_key_that_no_annotation_fits_is_shown_with_the_reason() {
    let sql = "CREATE TABLE p (id INT PRIMARY KEY, code TEXT);
        CREATE TABLE c (code TEXT REFERENCES p (code), a INT, b INT, FOREIGN KEY (a, b) REFERENCES q (a, b));";
    let output = Scratch::with(&[("a.sql", sql)]).run("relations").success();
    assert_has(&output, &["it holds `code`, which is not the parent's key", "c(a, b) refers to Q", "several columns"]);
    assert!(!output.contains("#[edcyt"));
}

#[test]
fn two_databases_that_disagree_are_named() {
    let project = Scratch::with(&[
        ("mysql/1.sql", "CREATE TABLE c (p INT REFERENCES p ON DELETE CASCADE);"),
        ("sqlite/1.sql", "CREATE TABLE c (p INT REFERENCES p);"),
    ]);
    assert_has(&project.run("relations").err, &["sqlite", "`c.p` is declared differently at mysql"]);
}

#[test]
fn what_cannot_be_parsed_is_named_and_fails_the_run_only_if_it_may_hide_a_relation() {
    let harmless = Scratch::with(&[("a.sql", "CREATE TABLE c (p INT REFERENCES p);\nFROB c;")]).run("relations");
    assert_eq!(harmless.status, 0);
    assert_has(&harmless.err, &["warning: a.sql:2: cannot parse `FROB c"]);

    let files = [("a.sql", "\nCRATE TABLE c (p INT REFERENCES p);"), ("b.rs", "joinable!(a => b);")];
    let hiding = Scratch::with(&files).run("relations");
    assert_eq!(hiding.status, 1);
    assert_has(
        &hiding.err,
        &["error: a.sql:2: cannot parse `CRATE TABLE", "error: b.rs:1: cannot parse this `joinable!`"],
    );
}

#[test]
fn a_wrong_path_or_table_is_refused() {
    let project = Scratch::with(&[("docs/a.md", ""), ("a.sql", "CREATE TABLE pets (p INT REFERENCES p);")]);
    assert_has(&project.run("relations nowhere").refusal(), &["nowhere: there is no such file or folder"]);
    assert_has(&project.run("relations docs").refusal(), &["no `.sql` or `.rs` file"]);
    assert_has(&project.run("relations --table pet=Animal").refusal(), &["did you mean `pets`?"]);
}

#[test]
fn a_matrix_is_told_what_it_lacks_and_what_it_contradicts() {
    let schema = "CREATE TABLE readers (id INT PRIMARY KEY, favourite INT REFERENCES books);
        CREATE TABLE books (prequel INT REFERENCES books ON DELETE SET NULL, shelf INT REFERENCES desks);
        CREATE TABLE loans (member_id INT REFERENCES readers ON DELETE CASCADE, book_id INT REFERENCES books ON DELETE CASCADE);
        CREATE TABLE fines (loan_id INT REFERENCES loans);";
    let folder = samples();
    folder.write("schema.sql", schema);
    let parts = [
        "The matrix lacks books.shelf: Book.shelf refers to nothing.",
        "The matrix lacks readers.favourite: Member has no attribute for the column `favourite`.",
        "The matrix contradicts loans.book_id: Loan.book_id has `on_delete = restrict`.",
        "#[edcyt(references(Book), on_delete = cascade)] book_id",
        "no entity for these tables: fines.",
        "6 relations: 2 in agreement, 2 lacking, 1 contradicted, 1 not compared.",
    ];
    assert_has(&folder.run("relations --matrix library.toml --table readers=Member").findings(), &parts);
}

#[test]
fn a_comparison_that_compared_nothing_does_not_pass() {
    let folder = samples();
    for schema in ["CREATE TABLE c (p INT REFERENCES p);", "CREATE TABLE loans (id INT);"] {
        folder.write("schema.sql", schema);
        assert_has(&folder.run("relations --matrix library.toml").findings(), &["0 in agreement"]);
    }
}
