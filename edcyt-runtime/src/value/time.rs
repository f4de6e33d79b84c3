//! Dates and times, in the spellings of chrono, jiff and time, without depending on any of them.

use super::Value;
use super::sampler::Sampler;

/// What a time type holds, and how it spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    parts: Parts,
    spelling: Spelling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Parts {
    Date,
    Time,
    Local,
    Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spelling {
    Iso,
    /// The `time` crate's, with its feature `serde-human-readable`.
    Spaced,
    /// The `time` crate's without it.
    Numbers,
}

/// Year, month, day, hour, minute, second, and the offset in minutes.
type Reading = [i64; 7];

impl Clock {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let parts = [Parts::Date, Parts::Time, Parts::Local, Parts::Offset];
        let spellings = [Spelling::Iso, Spelling::Spaced].into_iter();
        spellings.flat_map(move |spelling| parts.map(|parts| Self { parts, spelling }))
    }

    /// The `time` crate's type that asks for a tuple with this `expecting` text.
    pub(super) fn of_tuple(expecting: &str) -> Option<Self> {
        let parts = match expecting.split('`').nth(1)? {
            "Date" => Parts::Date,
            "Time" => Parts::Time,
            "PrimitiveDateTime" | "PlainDateTime" | "UtcDateTime" => Parts::Local,
            "OffsetDateTime" => Parts::Offset,
            _ => return None,
        };
        Some(Self { parts, spelling: Spelling::Numbers })
    }

    /// Whole seconds, which every store keeps, and mostly in the future, as a due date must be.
    pub(super) fn sample(self, sampler: &mut Sampler) -> Value {
        let rank = sampler.rank.min(60) as i64;
        let year = if sampler.past { 1975 + rank / 3 } else { 2035 + rank };
        let mut number = |below| sampler.random.below(below) as i64;
        let hour = if self.parts == Parts::Time { rank.min(22) } else { number(24) };
        self.spell([year, 1 + number(12), 1 + number(28), hour, number(60), number(60), 0])
    }

    pub(super) fn awkward(self) -> Vec<Value> {
        let mut readings = vec![[1969, 12, 31, 23, 59, 59, 0], [2040, 2, 29, 0, 0, 0, 0]];
        if self.parts == Parts::Offset {
            readings.extend([[2041, 1, 1, 1, 15, 0, 330], [2041, 6, 30, 22, 45, 0, -480]]);
        }
        readings.into_iter().map(|reading| self.spell(reading)).collect()
    }

    fn spell(self, [year, month, day, hour, minute, second, offset]: Reading) -> Value {
        let (date, time) = (format!("{year}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}:{second:02}"));
        let zone = format!("{}{:02}:{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 60, offset.abs() % 60);
        Value::Text(match (self.spelling, self.parts) {
            (Spelling::Numbers, parts) => {
                let ordinal = days(year, month, day) - days(year, 1, 0);
                let numbers = [year, ordinal, hour, minute, second, 0, offset / 60, offset % 60, 0];
                let range = match parts {
                    Parts::Date => 0..2,
                    Parts::Time => 2..6,
                    Parts::Local => 0..6,
                    Parts::Offset => 0..9,
                };
                return Value::Tuple(numbers[range].iter().map(|number| Value::Int((*number).into())).collect());
            }
            (_, Parts::Date) => date,
            (Spelling::Iso, Parts::Time) => time,
            (Spelling::Iso, Parts::Local) => format!("{date}T{time}"),
            (Spelling::Iso, Parts::Offset) if offset == 0 => format!("{date}T{time}Z"),
            (Spelling::Iso, Parts::Offset) => format!("{date}T{time}{zone}"),
            (Spelling::Spaced, Parts::Time) => format!("{time}.0"),
            (Spelling::Spaced, Parts::Local) => format!("{date} {time}.0"),
            (Spelling::Spaced, Parts::Offset) => format!("{date} {time}.0 {zone}:00"),
        })
    }
}

/// A point in time. One without an offset is taken to be in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Instant {
    pub nanoseconds: i128,
    pub offset_seconds: i64,
}

impl Instant {
    pub fn parse(value: &Value) -> Option<Self> {
        let small = |item: &Value| match item {
            Value::Int(number) => i32::try_from(*number).ok().map(i64::from),
            _ => None,
        };
        match value {
            Value::Text(text) => Self::parse_text(text),
            Value::Tuple(items) => match items.iter().map(small).collect::<Option<Vec<_>>>()?[..] {
                [year, ordinal, hour, minute, second, nanos, hours, minutes, seconds] => {
                    let clock = [hour, minute, second];
                    Some(Self::new(days(year, 1, ordinal), clock, nanos, hours * 3600 + minutes * 60 + seconds))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn parse_text(text: &str) -> Option<Self> {
        let (date, rest) = text.split_once(['T', 't', ' '])?;
        let (time, zone) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && !":.".contains(c)).unwrap_or(rest.len()));
        let (time, fraction) = time.split_once('.').unwrap_or((time, ""));
        let ([year, month, day], clock) = (numbers(date, '-', 3)?, numbers(time, ':', 3)?);
        let offset = match zone.trim_start().split_at_checked(1) {
            Some(("Z" | "z", "") | ("U", "TC")) => 0,
            None if zone.is_empty() => 0,
            Some((sign @ ("+" | "-"), zone)) => {
                let [hours, minutes, seconds] = numbers(zone, ':', 1)?;
                (hours * 3600 + minutes * 60 + seconds) * if sign == "-" { -1 } else { 1 }
            }
            _ => return None,
        };
        Some(Self::new(days(year, month, day), clock, format!("{fraction:0<9.9}").parse().ok()?, offset))
    }

    fn new(days: i64, [hour, minute, second]: [i64; 3], nanos: i64, offset_seconds: i64) -> Self {
        let seconds = days * 86_400 + hour * 3600 + minute * 60 + second - offset_seconds;
        Self { nanoseconds: i128::from(seconds) * 1_000_000_000 + i128::from(nanos), offset_seconds }
    }
}

/// Up to three numbers, of which `least` must be there.
fn numbers(text: &str, separator: char, least: usize) -> Option<[i64; 3]> {
    let parsed: Vec<u16> = text.split(separator).map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let number = |index| parsed.get(index).map_or(0, |number: &u16| i64::from(*number));
    (least..=3).contains(&parsed.len()).then(|| [number(0), number(1), number(2)])
}

/// Days since a fixed date. Years are counted from March, so that the leap day is the last of its year.
fn days(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    year * 365 + year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400) + (153 * month + 2) / 5 + day
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instant(text: &str) -> Option<i128> {
        Instant::parse(&Value::text(text)).map(|instant| instant.nanoseconds)
    }

    #[test]
    fn every_spelling_of_one_instant_is_equal() {
        let utc = instant("2040-02-29T23:30:00Z");
        assert!(utc.is_some());
        for text in ["2040-03-01T05:00:00+05:30", "2040-02-29 15:30:00.0 -08:00:00", "2040-02-29 23:30:00.000 UTC"] {
            assert_eq!(instant(text), utc, "{text}");
        }
        let tuple = Clock { parts: Parts::Offset, spelling: Spelling::Numbers }.spell([2040, 3, 1, 5, 0, 0, 330]);
        assert_eq!(Instant::parse(&tuple).map(|instant| instant.nanoseconds), utc);
    }

    #[test]
    fn a_fraction_of_a_second_counts() {
        assert_eq!(instant("2040-01-01T00:00:00.25Z"), instant("2040-01-01T00:00:00Z").map(|n| n + 250_000_000));
    }

    #[test]
    fn other_text_is_no_instant() {
        for text in ["", "a b", "2040-01-01", "2040-01-01T00:00", "2040-01-01T00:00:00 sharp", "1-1-1 1:1:1\u{1F980}"] {
            assert_eq!(instant(text), None, "{text}");
        }
    }
}
