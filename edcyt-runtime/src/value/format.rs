//! The forms that a type may demand of its text, with ordinary and awkward values of each.

use super::sampler::Sampler;
use super::time::Clock;
use super::{Value, snake_case};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    Char,
    Email,
    Url,
    Uuid,
    Decimal,
    Time(Clock),
    Ipv4,
    Ipv6,
    Socket,
    Phone,
    Version,
    /// Three capitals, as currencies and airports have.
    Code,
    /// Long, and with every class of character.
    Password,
    /// This many hexadecimal digits. Twenty-six of them are also a ULID.
    Hex(usize),
}

pub(super) const SPECIAL: &str = r#"a'b"c\d%e_f&g<h>i,j;k"#;

impl Format {
    /// In the order in which a type is tried with them: a form comes before those that contain it.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let first = [Self::Plain, Self::Email, Self::Url, Self::Uuid, Self::Decimal];
        let rare = [Self::Ipv4, Self::Ipv6, Self::Socket, Self::Phone, Self::Version, Self::Code, Self::Password];
        let hex = [24, 26, 32, 40, 64].map(Self::Hex);
        first.into_iter().chain(Clock::all().map(Self::Time)).chain(rare).chain(hex).chain([Self::Char])
    }

    /// The form that a name suggests for plain text.
    pub fn suggested_by(name: &str) -> Option<Self> {
        snake_case(name).split(['_', '-']).find_map(|word| match word {
            "email" | "emails" | "mail" => Some(Self::Email),
            "url" | "urls" | "uri" | "href" | "link" | "links" | "website" | "homepage" => Some(Self::Url),
            _ => None,
        })
    }

    pub(super) fn sample(self, sampler: &mut Sampler) -> Value {
        let word = word(sampler);
        let mut number = |below| sampler.random.below(below);
        let mut hex = |digits| (0..digits).map(|_| format!("{:X}", number(16))).collect::<String>();
        Value::Text(match self {
            Self::Plain => word,
            Self::Char => word[2..3].to_owned(),
            Self::Email => format!("{word}@example.com"),
            Self::Url => format!("https://example.com/{word}"),
            Self::Uuid => format!("{}-{}-4{}-A{}-{}", hex(8), hex(4), hex(3), hex(3), hex(12)).to_lowercase(),
            Self::Hex(26) => format!("0{}", hex(25)),
            Self::Hex(digits) => hex(digits).to_lowercase(),
            Self::Decimal => (2 + number(89)).to_string(),
            Self::Time(clock) => return clock.sample(sampler),
            // Addresses and numbers that are set aside for documentation.
            Self::Ipv4 => format!("192.0.2.{}", 1 + number(250)),
            Self::Ipv6 => format!("2001:db8::{:x}", 1 + number(0xfff)),
            Self::Socket => format!("192.0.2.{}:{}", 1 + number(250), 1024 + number(999)),
            Self::Phone => format!("+120255501{:02}", number(100)),
            Self::Version => format!("1.{}.{}", number(90), number(90)),
            Self::Code => word[2..5].to_uppercase(),
            Self::Password => format!("{word}-Z{}!{word}", number(10)),
        })
    }

    pub(super) fn awkward(self) -> Vec<Value> {
        // One more than a `VARCHAR(255)` or a length in one byte can hold, and below most limits that are meant.
        let (long, very_long) = ("longtext".repeat(32), "longtext".repeat(625));
        let texts = match self {
            // No white space but single blanks within the text: many applications trim or collapse it on purpose.
            Self::Plain => {
                let texts = ["", SPECIAL, "e\u{301} \u{1F980} \u{DF}\u{4E2D}", "MiXed CaSe", "007"].map(String::from);
                [texts.to_vec(), vec![long, very_long]].concat()
            }
            Self::Char => ["'", "Q", "\u{1F980}"].map(String::from).to_vec(),
            Self::Email => ["", "o'b+c_d%e&f@example.com", "MiXed.CaSe@example.com"].map(String::from).to_vec(),
            Self::Url => {
                let query = "https://example.com/MiXed/a%20b?c=d_e&f=g#h".to_owned();
                vec![String::new(), query, format!("https://example.com/{long}")[..long.len()].to_owned()]
            }
            Self::Decimal => ["0", "-7", "0.05", "1234.56", "9007199254740993.01"].map(String::from).to_vec(),
            Self::Time(clock) => return clock.awkward(),
            _ => Vec::new(),
        };
        texts.into_iter().map(Value::Text).collect()
    }
}

/// Whether a name suggests a time that an application would refuse if it were yet to come.
pub fn lies_in_the_past(name: &str) -> bool {
    let name = name.to_lowercase();
    ["birth", "born", "dob"].iter().any(|word| name.contains(word))
}

/// Eight letters that can be pronounced, and so compared by eye. None is part of another, as all are equally long.
fn word(sampler: &mut Sampler) -> String {
    let letters = |position: usize| match position {
        0 => b"qxz".as_slice(),
        _ if position % 2 == 1 => b"aeiou",
        _ => b"bdfgjklmnprstvwz",
    };
    (0..8).filter_map(|position| sampler.random.pick(letters(position)).copied().map(char::from)).collect()
}
