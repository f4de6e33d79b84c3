//! Faults in a store whose tenant comes from a fixture, and which has another tenant's rows from the start.

use edcyt::{Entity, crud};
use serde::Serialize;

use crate::{is_planted, summary, test};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    OpensATakenName,
    RenamesToATakenName,
    FindsAnotherTopic,
    RefusesEveryTopic,
}

#[derive(Serialize, Entity)]
struct Channel {
    id: usize,
    tenant: u32,
    #[edcyt(unique(tenant))]
    name: String,
    topic: String,
}

struct Tenant(u32);

struct Chat(Vec<Channel>);

#[crud]
impl Chat {
    #[crud(create(Channel), args(tenant = |tenant: &Tenant| tenant.0))]
    fn open(&mut self, tenant: u32, name: String, topic: String) -> Option<usize> {
        (self.is_free(tenant, &name) || is_planted(Fault::OpensATakenName)).then(|| {
            self.0.push(Channel { id: self.0.len(), tenant, name, topic });
            self.0.len() - 1
        })
    }

    #[crud(update(Channel: name))]
    fn rename(&mut self, id: usize, name: String) -> Option<()> {
        let is_allowed = self.is_free(self.0.get(id)?.tenant, &name) || is_planted(Fault::RenamesToATakenName);
        is_allowed.then(|| self.0[id].name = name)
    }

    #[crud(update(Channel: topic), may_refuse)]
    fn discuss(&mut self, id: usize, topic: String) -> Option<()> {
        (!is_planted(Fault::RefusesEveryTopic)).then(|| self.0[id].topic = topic)
    }

    #[crud(read(Channel))]
    fn channels(&self) -> &[Channel] {
        &self.0
    }

    #[crud(read(Channel))]
    fn any_about(&self, topic: &str) -> Option<&Channel> {
        self.0.iter().find(|channel| channel.topic == topic || is_planted(Fault::FindsAnotherTopic))
    }

    fn is_free(&self, tenant: u32, name: &str) -> bool {
        self.0.iter().all(|channel| channel.tenant != tenant || channel.name != name)
    }
}

#[edcyt::fixture]
fn chat() -> Chat {
    Chat(vec![Channel { id: 0, tenant: 1, name: "general".to_owned(), topic: "welcome".to_owned() }])
}

#[edcyt::fixture]
fn tenant() -> Tenant {
    Tenant(2)
}

#[test]
fn the_correct_chat_passes() {
    assert_eq!(test::<Channel, Fault>(&[]).failures, []);
}

#[test]
fn a_value_is_taken_within_a_scope_that_args_gives() {
    for (fault, function) in [(Fault::OpensATakenName, "open"), (Fault::RenamesToATakenName, "rename")] {
        let summary = summary::<Channel, _>(fault);
        assert!(summary.contains(&format!("`Chat::{function}` that must change nothing")), "{summary}");
    }
}

#[test]
fn a_seed_row_with_another_value_is_no_answer_while_the_object_is_there() {
    assert!(summary::<Channel, _>(Fault::FindsAnotherTopic).contains("`Chat::any_about`"));
}

#[test]
fn a_change_that_never_succeeds_is_repeated_by_the_whole_test() {
    let failure = test::<Channel, _>(&[Fault::RefusesEveryTopic]).failures.remove(0);
    assert!(failure.summary.starts_with("No call of `Chat::discuss` succeeded"), "{}", failure.summary);
    assert_eq!(failure.command, "the whole test");
}
