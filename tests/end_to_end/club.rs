//! A small correct application. The variable `FAULT` plants faults in it, separated by commas.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex};
use std::{env, future, process, thread};

use edcyt::{Entity, crud};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

fn planted(fault: &str) -> bool {
    static FAULTS: LazyLock<String> = LazyLock::new(|| env::var("FAULT").unwrap_or_default());
    FAULTS.split(',').any(|one| one == fault)
}

/// Panics, hangs or aborts, if `panic_in_<place>` or its like is planted.
fn misbehave(place: &str) {
    assert!(!planted(&format!("panic_in_{place}")), "trouble in {place}");
    while planted(&format!("hang_in_{place}")) {
        thread::park();
    }
    if planted(&format!("abort_in_{place}")) {
        process::abort();
    }
}

#[derive(Clone, Serialize, Entity)]
pub struct Member {
    id: u64,
    #[edcyt(unique)]
    name: String,
    address: Address,
    #[edcyt(unchecked, values = (1..4).map(|n| format!("hunter2\"{n}")))]
    password: String,
}

#[derive(Clone, Serialize, Deserialize)]
struct Address {
    #[serde(deserialize_with = "town")]
    town: String,
    floor: Option<u8>,
}

fn town<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    // Types are also tried out before any case runs. A case's thread has its name.
    if thread::current().name().is_some_and(|name| name.contains('/')) {
        misbehave("deserialize");
    }
    String::deserialize(deserializer)
}

#[derive(Clone, Serialize, Entity)]
pub struct Note {
    id: u64,
    #[edcyt(references(Member), on_delete = cascade)]
    member_id: u64,
    text: String,
    #[edcyt(values = 1..=5)]
    stars: u8,
}

trait Gate {
    fn is_open(&self) -> bool {
        true
    }
}

impl Gate for () {}

struct Card(Member);

impl Serialize for Card {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        misbehave("serialize");
        self.0.serialize(serializer)
    }
}

#[derive(Default)]
struct Club {
    members: BTreeMap<u64, Member>,
    notes: BTreeMap<u64, Note>,
    last_id: u64,
}

/// State that outlives a case, as a shared pool does.
static POOL: Mutex<()> = Mutex::new(());
static CONNECTIONS: AtomicUsize = AtomicUsize::new(0);
static RENAMES: AtomicUsize = AtomicUsize::new(0);

fn connect() -> Result<(), String> {
    drop(POOL.lock().unwrap());
    let is_gone = planted("store_goes_away") && CONNECTIONS.fetch_add(1, Relaxed) >= 60;
    if is_gone { Err("connection refused".to_owned()) } else { Ok(()) }
}

#[crud]
impl Club {
    #[crud(create(Member))]
    fn join(&mut self, name: &str, address: Address, password: String) -> Result<u64, String> {
        connect()?;
        if planted("password_in_error") {
            return Err(format!("{password} is too weak"));
        }
        assert!(!planted("password_in_panic"), "{password:?} is too weak");
        self.ensure_free(name, 0)?;
        self.last_id += 1;
        self.members.insert(self.last_id, Member { id: self.last_id, name: name.to_owned(), address, password });
        Ok(self.last_id)
    }

    #[crud(update(Member: name))]
    fn rename(&mut self, id: u64, name: &str) -> Result<(), String> {
        connect()?;
        misbehave("rename");
        if planted("poisoned_lock") {
            let _held = POOL.lock();
            panic!("trouble under the lock");
        }
        self.ensure_free(name, id)?;
        let member = self.members.get_mut(&id).ok_or("no such member")?;
        let is_lost = planted("lost_rename") || (planted("first_rename_lost") && RENAMES.fetch_add(1, Relaxed) == 0);
        if !is_lost {
            member.name = if planted("lost_quote") { name.replace('\'', "") } else { name.to_owned() };
        }
        Ok(())
    }

    #[crud(update(Member: address))]
    async fn relocate(&mut self, id: u64, address: Address) -> Option<()> {
        if planted("pending_forever") {
            future::pending::<()>().await;
        }
        let member = self.members.get_mut(&id)?;
        if !planted("lost_move") {
            member.address = address;
        }
        Some(())
    }

    #[crud(delete(Member))]
    fn leave(&mut self, id: u64) -> bool {
        self.notes.retain(|_, note| note.member_id != id || planted("orphans"));
        self.members.remove(&id).is_some()
    }

    #[crud(read(Member), best)]
    fn member(&self, id: u64) -> Result<Member, String> {
        connect()?;
        Ok(self.members.get(&id).ok_or("no such member")?.clone())
    }

    #[crud(read(Member), view = |cards| { misbehave("view"); cards })]
    fn cards(&self) -> Vec<Card> {
        let copies = if planted("rows_twice") { 2 } else { 1 };
        self.members.values().flat_map(|member| vec![member.clone(); copies]).map(Card).collect()
    }

    #[crud(read(Member: id))]
    fn member_ids(&self) -> Vec<u64> {
        let strangers = if planted("million_rows") { 1_000..1_001_000 } else { 0..0 };
        self.members.keys().copied().chain(strangers).collect()
    }

    #[crud(create(Note))]
    fn post(&mut self, member_id: u64, text: String, stars: u8, log: &mut dyn Write) -> Option<u64> {
        writeln!(log, "posting").ok()?;
        (self.members.contains_key(&member_id) || planted("post_for_nobody")).then_some(())?;
        self.last_id += 1;
        self.notes.insert(self.last_id, Note { id: self.last_id, member_id, text, stars });
        Some(self.last_id)
    }

    #[crud(read(Note))]
    fn note(&self, id: u64, gate: &(dyn Gate + Send)) -> Option<&Note> {
        self.notes.get(&id).filter(|_| gate.is_open())
    }

    fn ensure_free(&self, name: &str, id: u64) -> Result<(), String> {
        let is_taken = self.members.values().any(|other| other.name == name && other.id != id);
        if is_taken { Err("the name is taken".to_owned()) } else { Ok(()) }
    }
}

impl Drop for Club {
    fn drop(&mut self) {
        misbehave("drop");
    }
}

#[edcyt::fixture]
fn club() -> Result<Club, String> {
    misbehave("fixture");
    if planted("failing_fixture") { Err("no database at this address".to_owned()) } else { Ok(Club::default()) }
}

#[edcyt::fixture]
fn log() -> Box<dyn Write> {
    Box::new(io::sink())
}

#[edcyt::fixture]
fn gate() -> Box<dyn Gate + Send> {
    Box::new(())
}

#[edcyt::reopen]
fn restart(mut old: Club) -> Club {
    if planted("notes_in_memory") {
        old.notes.clear();
    }
    old
}
