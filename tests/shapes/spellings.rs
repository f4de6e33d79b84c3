//! Values that serde spells in one way in an input and in another in a row, or leaves out.

use std::time::Duration;

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize, Serializer};

mod hex {
    use serde::de::{Deserialize, Deserializer, Error};

    pub fn serialize<S: serde::Serializer>(bytes: &[u8], out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<u8>, D::Error> {
        let text = String::deserialize(input)?;
        let byte = |at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok();
        (0..text.len()).step_by(2).map(byte).collect::<Option<_>>().ok_or_else(|| D::Error::custom("not hex"))
    }
}

fn in_euros<S: Serializer>(cents: &u32, out: S) -> Result<S::Ok, S::Error> {
    out.collect_str(&format_args!("{}.{:02} EUR", cents / 100, cents % 100))
}

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Upload {
    id: usize,
    name: String,
    #[serde(with = "hex")]
    digest: Vec<u8>,
}

mod only_read {
    pub fn deserialize<'de, D: serde::Deserializer<'de>>(input: D) -> Result<u8, D::Error> {
        serde::Deserialize::deserialize(input)
    }
}

#[derive(Deserialize)]
#[serde(remote = "Duration")]
struct Seconds(#[serde(getter = "Duration::as_secs")] u64);

impl From<Seconds> for Duration {
    fn from(seconds: Seconds) -> Self {
        Self::from_secs(seconds.0)
    }
}

/// It is not `Serialize`, so what its `with` names need have no `serialize`.
#[derive(Deserialize, Entity)]
#[edcyt(singleton)]
struct Limits {
    #[serde(with = "only_read")]
    retries: u8,
    #[serde(with = "Seconds")]
    pause: Duration,
}

#[derive(Clone, Serialize, Deserialize, Entity)]
pub struct Feed {
    id: usize,
    title: String,
    #[serde(default = "on", skip_serializing_if = "Clone::clone")]
    enabled: bool,
    #[serde(default = "three", skip_serializing_if = "is_three")]
    retries: u32,
}

fn on() -> bool {
    true
}

fn three() -> u32 {
    3
}

fn is_three(number: &u32) -> bool {
    *number == 3
}

#[derive(Clone, Copy, PartialEq, Serialize)]
enum Urgency {
    Low,
    VeryHigh,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum WireUrgency {
    Low,
    VeryHigh,
}

impl From<WireUrgency> for Urgency {
    fn from(urgency: WireUrgency) -> Self {
        match urgency {
            WireUrgency::Low => Self::Low,
            WireUrgency::VeryHigh => Self::VeryHigh,
        }
    }
}

#[derive(Clone, Serialize, Entity)]
pub struct Chore {
    id: usize,
    urgency: Urgency,
    #[serde(serialize_with = "in_euros")]
    reward: u32,
}

#[derive(Default)]
struct Server(Vec<Upload>, Vec<Feed>, Vec<Chore>);

#[crud]
impl Server {
    #[crud(create(Upload))]
    fn upload(&mut self, name: String, digest: Vec<u8>) -> usize {
        self.0.push(Upload { id: self.0.len(), name, digest });
        self.0.len() - 1
    }

    /// Takes the digest as text.
    #[crud(update(Upload: name))]
    fn save(&mut self, upload: Upload) -> Option<()> {
        self.0.get_mut(upload.id).map(|stored| *stored = upload)
    }

    /// Takes the digest as bytes.
    #[crud(read(Upload))]
    fn with_digest(&self, digest: &[u8]) -> Vec<&Upload> {
        self.0.iter().filter(|upload| upload.digest == digest).collect()
    }

    #[crud(read(Upload: digest))]
    fn digest(&self, id: usize) -> Option<&[u8]> {
        Some(&self.0.get(id)?.digest)
    }

    #[crud(read(Upload))]
    fn download(&self, id: usize) -> Option<&Upload> {
        self.0.get(id)
    }

    #[crud(create(Feed))]
    fn subscribe(&mut self, title: String) -> usize {
        self.1.push(Feed { id: self.1.len(), title, enabled: true, retries: 3 });
        self.1.len() - 1
    }

    #[crud(update(Feed: enabled, retries))]
    fn tune(&mut self, id: usize, enabled: bool, retries: u32) -> Option<()> {
        self.1.get_mut(id).map(|feed| (feed.enabled, feed.retries) = (enabled, retries))
    }

    #[crud(update(Feed: title))]
    fn rename(&mut self, feed: Feed) -> Option<()> {
        self.1.get_mut(feed.id).map(|stored| *stored = feed)
    }

    #[crud(read(Feed))]
    fn feed(&self, id: usize) -> Option<&Feed> {
        self.1.get(id)
    }

    #[crud(create(Chore))]
    fn assign(&mut self, urgency: WireUrgency, reward: u32) -> usize {
        self.2.push(Chore { id: self.2.len(), urgency: urgency.into(), reward });
        self.2.len() - 1
    }

    #[crud(update(Chore: reward), when(Chore: urgency = Urgency::VeryHigh))]
    fn raise(&mut self, id: usize, reward: u32) -> Option<()> {
        self.2.get_mut(id).filter(|chore| chore.urgency == Urgency::VeryHigh).map(|chore| chore.reward = reward)
    }

    #[crud(read(Chore))]
    fn chores(&self, urgency: WireUrgency) -> Vec<&Chore> {
        self.2.iter().filter(|chore| chore.urgency == urgency.into()).collect()
    }

    #[crud(read(Chore))]
    fn chore(&self, id: usize) -> Option<&Chore> {
        self.2.get(id)
    }
}

#[edcyt::fixture]
fn server() -> Server {
    Server::default()
}
