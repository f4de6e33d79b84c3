//! An entity whose key is its parent's, and a reference to it that copies that parent's key.

use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Author {
    id: usize,
}

#[derive(Clone, Serialize, Entity)]
pub struct Wallet {
    #[edcyt(key, references(Author))]
    author_id: usize,
    bank: String,
    is_open: bool,
}

#[derive(Clone, Serialize, Entity)]
pub struct Tip {
    id: usize,
    #[edcyt(references(Author))]
    author_id: usize,
    #[edcyt(references(Wallet), copy(Author: id))]
    wallet_id: usize,
    note: String,
}

#[derive(Default)]
struct Jar {
    authors: Vec<Author>,
    wallets: Vec<Wallet>,
    tips: Vec<Tip>,
}

#[crud]
impl Jar {
    #[crud(create(Author))]
    fn sign_up(&mut self) -> usize {
        self.authors.push(Author { id: self.authors.len() });
        self.authors.len() - 1
    }

    #[crud(read(Author))]
    fn author(&self, id: usize) -> Option<&Author> {
        self.authors.get(id)
    }

    #[crud(create(Wallet: is_open = true))]
    fn open_wallet(&mut self, author_id: usize, bank: String) -> bool {
        let is_new = self.author(author_id).is_some() && self.wallet(author_id).is_none();
        self.wallets.extend(is_new.then_some(Wallet { author_id, bank, is_open: true }));
        is_new
    }

    #[crud(read(Wallet))]
    fn wallet(&self, author_id: usize) -> Option<&Wallet> {
        self.wallets.iter().find(|wallet| wallet.author_id == author_id)
    }

    #[crud(create(Tip))]
    fn tip(&mut self, author_id: usize, note: String) -> Option<usize> {
        self.author(author_id)?;
        self.tips.push(Tip { id: self.tips.len(), author_id, wallet_id: author_id, note });
        Some(self.tips.len() - 1)
    }

    #[crud(read(Tip), only(Wallet: is_open = true))]
    fn payable_tips(&self) -> Vec<&Tip> {
        self.tips.iter().filter(|tip| self.wallet(tip.wallet_id).is_some_and(|wallet| wallet.is_open)).collect()
    }

    #[crud(read(Tip))]
    fn receipt(&self, id: usize) -> Option<&Tip> {
        self.tips.get(id)
    }
}

#[edcyt::fixture]
fn jar() -> Jar {
    Jar::default()
}
