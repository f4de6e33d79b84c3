//! Many-to-many links, a graph that must stay free of cycles, and references that must agree.

use std::collections::{BTreeMap, BTreeSet};

use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Serialize, Entity)]
pub struct Issue {
    id: u32,
    #[edcyt(embeds(Label: name))]
    labels: Vec<String>,
}

#[derive(Serialize, Entity)]
pub struct Label {
    id: u32,
    #[edcyt(unique)]
    name: String,
}

#[derive(Entity)]
pub struct Labelling {
    #[edcyt(key, references(Issue), on_delete = cascade)]
    issue_id: u32,
    #[edcyt(key, references(Label), on_delete = restrict)]
    label_id: u32,
}

#[derive(Entity)]
pub struct Blocker {
    #[edcyt(key, references(Issue), on_delete = cascade)]
    from: u32,
    #[edcyt(key, references(Issue), on_delete = cascade)]
    to: u32,
}

#[derive(Default)]
struct Tracker {
    issues: BTreeSet<u32>,
    labels: BTreeMap<u32, String>,
    labellings: BTreeSet<(u32, u32)>,
    blockers: BTreeSet<(u32, u32)>,
    boards: BTreeSet<u32>,
    sprints: BTreeMap<u32, Sprint>,
    cards: BTreeMap<u32, Card>,
    goals: BTreeMap<u32, u32>,
    serial: u32,
}

#[crud]
impl Tracker {
    #[crud(create(Issue))]
    fn open(&mut self) -> u32 {
        let id = self.next();
        self.issues.insert(id);
        id
    }

    #[crud(delete(Issue))]
    fn erase(&mut self, id: u32) -> bool {
        self.labellings.retain(|(issue, _)| *issue != id);
        self.blockers.retain(|(from, to)| *from != id && *to != id);
        self.issues.remove(&id)
    }

    #[crud(read(Issue))]
    fn issue(&self, id: u32) -> Option<Issue> {
        let labels = self.labels_of(id).into_iter().map(|label| self.labels[&label].clone()).collect();
        self.issues.contains(&id).then_some(Issue { id, labels })
    }

    #[crud(create(Label))]
    fn define(&mut self, name: String) -> Option<u32> {
        let id = self.label_named(&name).is_none().then(|| self.next())?;
        self.labels.insert(id, name);
        Some(id)
    }

    #[crud(read(Label: id, name))]
    fn labels(&self) -> &BTreeMap<u32, String> {
        &self.labels
    }

    #[crud(create(Labelling))]
    fn label(&mut self, issue_id: u32, label_name: &str) -> bool {
        self.issues.contains(&issue_id)
            && self.label_named(label_name).is_some_and(|id| self.labellings.insert((issue_id, id)))
    }

    #[crud(delete(Labelling))]
    fn unlabel(&mut self, issue_id: u32, label_name: &str) -> bool {
        self.label_named(label_name).is_some_and(|id| self.labellings.remove(&(issue_id, id)))
    }

    #[crud(read(Labelling: label_id))]
    fn labels_of(&self, issue: u32) -> Vec<u32> {
        self.labellings.iter().filter(|(of, _)| *of == issue).map(|(_, label)| *label).collect()
    }

    #[crud(create(Blocker))]
    fn block(&mut self, from: u32, to: u32) -> bool {
        self.issues.contains(&from)
            && self.issues.contains(&to)
            && !self.leads(to, from)
            && self.blockers.insert((from, to))
    }

    #[crud(delete(Blocker))]
    fn unblock(&mut self, key: (u32, u32)) -> bool {
        self.blockers.remove(&key)
    }

    #[crud(read(Blocker: from, to))]
    fn blockers(&self) -> &BTreeSet<(u32, u32)> {
        &self.blockers
    }

    fn leads(&self, from: u32, to: u32) -> bool {
        from == to || self.blockers.iter().any(|(start, end)| *start == from && self.leads(*end, to))
    }

    fn label_named(&self, name: &str) -> Option<u32> {
        self.labels.iter().find(|(_, known)| *known == name).map(|(id, _)| *id)
    }

    fn next(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }
}

#[derive(Entity)]
pub struct Board {
    id: u32,
    is_open: bool,
}

#[derive(Clone, Serialize, Entity)]
pub struct Sprint {
    id: u32,
    #[edcyt(references(Board))]
    board_id: u32,
}

#[derive(Clone, Serialize, Entity)]
pub struct Card {
    id: u32,
    #[edcyt(references(Board))]
    board_id: u32,
    #[edcyt(references(Sprint), same(Board), on_delete = set_null)]
    sprint_id: Option<u32>,
}

#[derive(Serialize, Entity)]
pub struct Goal {
    id: u32,
    #[edcyt(references(Sprint))]
    sprint_id: u32,
    #[edcyt(references(Board), copy(Sprint: board_id))]
    board_id: u32,
}

#[crud]
impl Tracker {
    /// The guard is on a parent that only a copy refers to.
    #[crud(create(Goal), when(Board: is_open = true))]
    fn add_goal(&mut self, sprint_id: u32) -> u32 {
        let id = self.next();
        self.goals.insert(id, sprint_id);
        id
    }

    #[crud(read(Goal))]
    fn goal(&self, id: u32) -> Option<Goal> {
        self.goals.get(&id).map(|&sprint_id| Goal { id, sprint_id, board_id: self.sprints[&sprint_id].board_id })
    }

    #[crud(create(Board: is_open = true))]
    fn add_board(&mut self) -> u32 {
        let id = self.next();
        self.boards.insert(id);
        id
    }

    #[crud(read(Board: id))]
    fn has_board(&self, id: u32) -> bool {
        self.boards.contains(&id)
    }

    #[crud(create(Sprint))]
    fn add_sprint(&mut self, board_id: u32) -> u32 {
        let id = self.next();
        self.sprints.insert(id, Sprint { id, board_id });
        id
    }

    #[crud(read(Sprint))]
    fn sprints(&self, board: u32) -> Vec<&Sprint> {
        self.sprints.values().filter(|sprint| sprint.board_id == board).collect()
    }

    #[crud(create(Card))]
    fn add_card(&mut self, board_id: u32, sprint_id: Option<u32>) -> u32 {
        assert!(sprint_id.is_none_or(|sprint| self.sprints[&sprint].board_id == board_id), "outside `same`");
        let id = self.next();
        self.cards.insert(id, Card { id, board_id, sprint_id });
        id
    }

    #[crud(update(Card: sprint_id = Some(sprint)), when(Sprint: board_id = old.board_id))]
    fn schedule(&mut self, id: u32, sprint: u32) -> Option<()> {
        let card = self.cards.get_mut(&id).filter(|card| self.sprints[&sprint].board_id == card.board_id)?;
        card.sprint_id = Some(sprint);
        Some(())
    }

    #[crud(update(Card: board_id, sprint_id = None))]
    fn transfer(&mut self, id: u32, board_id: u32) -> Option<()> {
        self.cards.get_mut(&id).map(|card| (card.board_id, card.sprint_id) = (board_id, None))
    }

    #[crud(read(Card))]
    fn card(&self, id: u32) -> Option<Card> {
        self.cards.get(&id).cloned()
    }
}

#[edcyt::fixture]
fn tracker() -> Tracker {
    Tracker::default()
}
