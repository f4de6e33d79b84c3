//! A change that a business rule may refuse.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Wallet {
    id: u64,
    balance: u32,
}

#[crud(create(Wallet))]
fn open_wallet(wallets: &mut Table<Wallet>, balance: u32) -> u64 {
    wallets.insert(|id| Wallet { id, balance })
}

#[crud(update(Wallet: balance = old.balance - amount), may_refuse)]
fn spend(wallets: &mut Table<Wallet>, id: u64, amount: u32) -> bool {
    let left = wallets.get(id).and_then(|wallet| wallet.balance.checked_sub(amount));
    left.is_some_and(|left| wallets.edit(id, |wallet| wallet.balance = left))
}

#[crud(read(Wallet))]
fn wallet(wallets: &Table<Wallet>, id: u64) -> Option<Wallet> {
    wallets.get(id)
}

#[edcyt::fixture]
fn wallets() -> Table<Wallet> {
    Table::new()
}
