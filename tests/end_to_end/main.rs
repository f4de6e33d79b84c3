//! What a user sees of whole runs: the output, the exit status and the files.

mod club;
mod failures;
mod kept_files;
mod misbehaviour;
mod settings;
#[path = "../support/mod.rs"]
mod support;

use club::{Member, Note};

edcyt::tests!(
    #[ignore = "the other tests run it in a child process"]
    Member,
    Note
);
