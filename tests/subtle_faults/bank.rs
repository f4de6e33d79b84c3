//! Faults that only a particular state shows.

use std::collections::BTreeMap;

use edcyt::{Entity, crud};
use edcyt_runtime::outcome::Verdict;
use serde::Serialize;

use crate::{blamed, is_planted, test};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    FrozenWithdraws,
    ClosesFunded,
    ShallowCascade,
    RenameTakesReserved,
    RenameUnstars,
    FreezesFirstChildOnly,
    DepositIsLost,
}

#[derive(Clone, Serialize, Entity)]
struct Account {
    id: u32,
    #[edcyt(references(Account), on_delete = cascade)]
    parent: Option<u32>,
    #[edcyt(unique, reserved)]
    name: String,
    balance: u64,
    frozen: bool,
    starred: bool,
}

#[derive(Clone, Serialize, Entity)]
struct Card {
    id: u32,
    #[edcyt(references(Account), on_delete = cascade)]
    account_id: u32,
    blocked: bool,
}

#[derive(Default)]
struct Bank {
    accounts: BTreeMap<u32, Account>,
    cards: BTreeMap<u32, Card>,
    closed_names: Vec<String>,
    serial: u32,
}

#[crud]
impl Bank {
    #[crud(create(Account: balance = 0, frozen = false, starred = false))]
    fn open(&mut self, parent: Option<u32>, name: String) -> Option<u32> {
        let has_parent = parent.is_none_or(|parent| self.accounts.contains_key(&parent));
        (has_parent && !self.closed_names.contains(&name) && self.accounts.values().all(|one| one.name != name))
            .then_some(())?;
        self.serial += 1;
        let id = self.serial;
        self.accounts.insert(id, Account { id, parent, name, balance: 0, frozen: false, starred: false });
        Some(id)
    }

    #[crud(update(Account: name))]
    fn rename(&mut self, id: u32, name: String) -> Option<()> {
        let is_reserved = self.closed_names.contains(&name) && !is_planted(Fault::RenameTakesReserved);
        (!is_reserved && self.accounts.values().all(|one| one.name != name)).then_some(())?;
        let keeps_star = !is_planted(Fault::RenameUnstars);
        self.accounts
            .get_mut(&id)
            .map(|account| (account.name, account.starred) = (name, account.starred && keeps_star))
    }

    #[crud(update(Account: starred = !old.starred))]
    fn star(&mut self, id: u32) -> Option<()> {
        self.accounts.get_mut(&id).map(|account| account.starred ^= true)
    }

    #[crud(update(Account: balance = old.balance + u64::from(amount)))]
    fn deposit(&mut self, id: u32, amount: u16) -> Option<()> {
        let amount = if is_planted(Fault::DepositIsLost) { 0 } else { u64::from(amount) };
        self.accounts.get_mut(&id).map(|account| account.balance += amount)
    }

    #[crud(update(Account: balance = old.balance - u64::from(amount)), may_refuse, when(Account: frozen = false))]
    fn withdraw(&mut self, id: u32, amount: u16) -> Option<()> {
        let is_lax = is_planted(Fault::FrozenWithdraws);
        let account = self.accounts.get_mut(&id).filter(|account| !account.frozen || is_lax)?;
        account.balance = account.balance.checked_sub(amount.into())?;
        Some(())
    }

    #[crud(update(Account: frozen = true), influences(Card: blocked = true))]
    fn freeze(&mut self, id: u32) -> Option<()> {
        self.accounts.get_mut(&id)?.frozen = true;
        let most = if is_planted(Fault::FreezesFirstChildOnly) { 1 } else { usize::MAX };
        self.cards.values_mut().filter(|card| card.account_id == id).take(most).for_each(|card| card.blocked = true);
        Some(())
    }

    #[crud(delete(Account), when(Account: balance = 0))]
    fn close(&mut self, id: u32) -> Option<()> {
        self.accounts.get(&id).filter(|account| account.balance == 0 || is_planted(Fault::ClosesFunded))?;
        self.remove(id, if is_planted(Fault::ShallowCascade) { 1 } else { usize::MAX });
        Some(())
    }

    #[crud(read(Account))]
    fn account(&self, id: u32) -> Option<&Account> {
        self.accounts.get(&id)
    }

    #[crud(create(Card: blocked = false))]
    fn issue(&mut self, account_id: u32) -> Option<u32> {
        self.accounts.get(&account_id)?;
        self.serial += 1;
        self.cards.insert(self.serial, Card { id: self.serial, account_id, blocked: false });
        Some(self.serial)
    }

    #[crud(read(Card))]
    fn card(&self, id: u32) -> Option<&Card> {
        self.cards.get(&id)
    }

    fn remove(&mut self, id: u32, depth: usize) {
        self.closed_names.extend(self.accounts.remove(&id).map(|account| account.name));
        self.cards.retain(|_, card| card.account_id != id);
        let children = self.accounts.values().filter(|one| one.parent == Some(id) && depth > 0).map(|one| one.id);
        children.collect::<Vec<_>>().into_iter().for_each(|child| self.remove(child, depth - 1));
    }
}

#[edcyt::fixture]
fn bank() -> Bank {
    Bank::default()
}

#[test]
fn the_correct_bank_passes() {
    assert_eq!(test::<Account, Fault>(&[]).failures, []);
}

#[test]
fn each_fault_is_blamed_on_its_function_alone() {
    for (fault, function) in [
        (Fault::FrozenWithdraws, "Bank::withdraw"),
        (Fault::ClosesFunded, "Bank::close"),
        (Fault::ShallowCascade, "Bank::close"),
        (Fault::RenameTakesReserved, "Bank::rename"),
        (Fault::RenameUnstars, "Bank::rename"),
        (Fault::FreezesFirstChildOnly, "Bank::freeze"),
    ] {
        assert_eq!(blamed(&test::<Account, _>(&[fault])), [function], "{fault:?}");
    }
}

#[test]
fn every_cause_has_a_case_that_it_fails() {
    let outcome = test::<Account, _>(&[Fault::DepositIsLost, Fault::RenameUnstars, Fault::FreezesFirstChildOnly]);
    assert_eq!(outcome.failures.len(), 3, "{:?}", blamed(&outcome));
    for cause in 0..3 {
        assert!(outcome.cases.iter().any(|case| case.verdict == Verdict::Failed(cause)));
    }
}
