//! The letters and roles of steps, as plans write them and as `check --cases` reads them.

use edcyt_runtime::matrix::Effect;
use edcyt_runtime::plan::Role;

/// The `format` of a plan as JSON.
pub const JSON_FORMAT: u32 = 1;

/// The function of a step that restarts the application.
pub const REOPEN: &str = "reopen";

pub const ROLES: [(Role, &str); 5] = [
    (Role::Change, "change"),
    (Role::Check, "check"),
    (Role::Setup, "setup"),
    (Role::Repair, "repair"),
    (Role::Refusal, "refusal"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Change(Effect),
    Read,
}

impl Operation {
    pub const ALL: [Self; 4] =
        [Self::Change(Effect::Create), Self::Read, Self::Change(Effect::Update), Self::Change(Effect::Delete)];

    pub fn verb(self) -> &'static str {
        match self {
            Self::Change(Effect::Create) => "Create",
            Self::Read => "Read",
            Self::Change(Effect::Update) => "Update",
            Self::Change(Effect::Delete) => "Delete",
        }
    }

    pub fn letter(self) -> &'static str {
        &self.verb()[..1]
    }
}

pub fn role_name(role: Role) -> &'static str {
    ROLES.iter().find(|(known, _)| *known == role).map_or("", |(_, name)| name)
}
