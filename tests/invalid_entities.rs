//! Options on fields that compile, but make no sense together.

use edcyt::Entity;
use edcyt_runtime::registry::Application;
use edcyt_runtime::registry::declared::Declarations;

#[derive(Entity)]
struct Team {
    id: u32,
}

#[derive(Entity)]
struct Room {
    id: u32,
}

#[derive(Entity)]
struct Project {
    id: u32,
    #[edcyt(references(Team))]
    team_id: u32,
}

#[derive(Entity)]
struct Task {
    id: u32,
    #[edcyt(references(Project))]
    project_id: u32,
    #[edcyt(references(Team), copy(Project: team_id))]
    team_id: u32,
}

#[derive(Entity)]
struct Booking {
    id: u32,
    #[edcyt(references(Room), on_delete = set_null)]
    room_id: u32,
    #[edcyt(references(Team))]
    guests: Vec<u32>,
    #[edcyt(references(Project), same(Room))]
    project_id: u32,
    #[edcyt(count(Task))]
    tasks: u32,
}

#[test]
fn each_is_refused_by_name_and_the_sound_ones_are_not() {
    let problems = Application::assemble(Declarations::submitted()).problems;
    let messages: Vec<_> = problems.iter().map(|problem| problem.message.as_str()).collect();
    assert_eq!(
        messages,
        [
            "`Booking.room_id`: `set_null` needs a field that can be null.",
            "`Booking.guests`: a reference holds one key, not a list of them.",
            "`Booking.project_id`: `same(Room)` needs both this object and its parent to belong to a `Room`.",
            "`Booking.tasks`: no reference relates `Task` to `Booking`.",
        ]
    );
}
