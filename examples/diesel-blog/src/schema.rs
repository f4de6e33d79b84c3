//! The tables, as `diesel print-schema` writes them.

diesel::table! {
    authors (id) {
        id -> Integer,
        handle -> Text,
    }
}

diesel::table! {
    posts (id) {
        id -> Integer,
        author_id -> Integer,
        title -> Text,
        summary -> Nullable<Text>,
        published -> Bool,
    }
}

diesel::joinable!(posts -> authors (author_id));

diesel::allow_tables_to_appear_in_same_query!(authors, posts);
