//! Guards on a password that no read shows, and a parent that a guard finds by a unique value.

use edcyt::{Entity, crud};

#[derive(Entity)]
pub struct Subscriber {
    id: usize,
    #[edcyt(unique)]
    email: String,
    #[edcyt(unchecked)]
    password: String,
}

#[derive(Entity)]
pub struct Login {
    id: usize,
    #[edcyt(references(Subscriber))]
    subscriber_id: usize,
}

#[derive(Default)]
struct Portal {
    subscribers: Vec<Subscriber>,
    /// Each login's subscriber.
    logins: Vec<usize>,
}

#[crud]
impl Portal {
    #[crud(create(Subscriber))]
    fn subscribe(&mut self, email: String, password: String) -> Option<usize> {
        let id = self.subscribers.len();
        self.subscribers.iter().all(|other| other.email != email).then(|| {
            self.subscribers.push(Subscriber { id, email, password });
            id
        })
    }

    #[crud(update(Subscriber: password = new), when(Subscriber: password = current))]
    fn change_password(&mut self, id: usize, current: &str, new: String) -> Option<()> {
        self.subscribers.get_mut(id).filter(|one| one.password == current).map(|one| one.password = new)
    }

    #[crud(read(Subscriber: email))]
    fn email(&self, id: usize) -> Option<&str> {
        self.subscribers.get(id).map(|one| one.email.as_str())
    }

    #[crud(create(Login), when(Subscriber: email = email, password = password))]
    fn log_in(&mut self, email: &str, password: &str) -> Option<usize> {
        self.logins.push(self.subscribers.iter().find(|one| one.email == email && one.password == password)?.id);
        Some(self.logins.len() - 1)
    }

    #[crud(read(Login: subscriber_id))]
    fn logged_in(&self, id: usize) -> Option<usize> {
        self.logins.get(id).copied()
    }
}

#[edcyt::fixture]
fn portal() -> Portal {
    Portal::default()
}
