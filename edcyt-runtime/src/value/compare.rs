//! Whether two values mean the same, though their spellings may differ.

use super::time::Instant;
use super::{Value, same_name};

/// How loosely to compare.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leeway {
    /// The outermost sequence is a multiset.
    pub unordered: bool,
    /// So is every sequence within it.
    pub deeply_unordered: bool,
    /// Text that spells a number is that number.
    pub decimal: bool,
    /// Floats are `f32`.
    pub single: bool,
    /// Floats are sums, whose last digits depend on the order of adding.
    pub summed: bool,
    /// Two times are equal only if their offsets are too.
    pub keeps_offset: bool,
}

impl Leeway {
    pub fn agree(self, left: &Value, right: &Value) -> bool {
        let inner = Self { unordered: self.deeply_unordered, ..self };
        match (left, right) {
            _ if left == right => true,
            (Value::Skipped, other) | (other, Value::Skipped) => other.is_blank(),
            (Value::Int(_), Value::Int(_)) => false,
            (Value::Float(_), other) | (other, Value::Float(_)) if other.is_number() || self.decimal => {
                float(left).zip(float(right)).is_some_and(|(left, right)| self.floats_agree(left, right))
            }
            (Value::Text(_) | Value::Int(_), Value::Text(_) | Value::Int(_)) if self.decimal => {
                Decimal::parse(left).is_some_and(|left| Some(left) == Decimal::parse(right))
            }
            _ if self.same_instant(left, right) => true,
            (Value::Seq(left) | Value::Tuple(left), Value::Seq(right) | Value::Tuple(right)) => {
                let in_order = || left.iter().zip(right).all(|(left, right)| inner.agree(left, right));
                let mut unmatched: Vec<_> = right.iter().collect();
                let mut finds_partner = |item| {
                    let partner = unmatched.iter().position(|other| inner.agree(item, other));
                    partner.map(|index| unmatched.swap_remove(index)).is_some()
                };
                left.len() == right.len()
                    && if self.unordered { left.iter().all(&mut finds_partner) } else { in_order() }
            }
            (Value::Map(_) | Value::Record(_), Value::Map(_) | Value::Record(_)) => {
                inner.contains(left, right) && inner.contains(right, left)
            }
            _ => false,
        }
    }

    fn same_instant(self, left: &Value, right: &Value) -> bool {
        Instant::parse(left).and_then(|left| Some((left, Instant::parse(right)?))).is_some_and(|(left, right)| {
            left.nanoseconds == right.nanoseconds && (!self.keeps_offset || left.offset_seconds == right.offset_seconds)
        })
    }

    fn floats_agree(self, left: f64, right: f64) -> bool {
        let tolerance = match (self.summed, self.single) {
            (true, true) => 1e-3,
            (true, false) => 1e-7,
            (false, true) => return left as f32 == right as f32 || (left.is_nan() && right.is_nan()),
            (false, false) => return left == right || (left.is_nan() && right.is_nan()),
        };
        (left - right).abs() <= tolerance + left.abs().min(right.abs()) * tolerance * 1e-3
    }

    /// Whether each entry of `part` is in `whole`. An entry that is `None` need not be there.
    fn contains(self, whole: &Value, part: &Value) -> bool {
        let named = |name: &str, value: &Value| {
            let is_record = matches!(whole, Value::Record(_)) || matches!(part, Value::Record(_));
            let found = whole.fields().find(|(other, _)| *other == name || (is_record && same_name(other, name)));
            found.map_or(value.is_null(), |(_, other)| self.agree(value, other))
        };
        match (part, whole) {
            (Value::Map(entries), Value::Map(others)) => entries.iter().all(|(key, value)| {
                let is_key =
                    |other: &Value| Self { decimal: key.is_number() || other.is_number(), ..self }.agree(key, other);
                others
                    .iter()
                    .find(|(other, _)| is_key(other))
                    .map_or(value.is_null(), |(_, other)| self.agree(value, other))
            }),
            _ => part.fields().all(|(name, value)| named(name, value)),
        }
    }
}

fn float(value: &Value) -> Option<f64> {
    match value {
        Value::Int(number) => Some(*number as f64),
        Value::Float(number) => Some(*number),
        Value::Text(text) => text.parse().ok(),
        _ => None,
    }
}

/// `digits` times ten to the minus `scale`, without trailing zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Decimal {
    digits: i128,
    scale: u32,
}

impl Decimal {
    fn parse(value: &Value) -> Option<Self> {
        match value {
            Value::Int(digits) => Some(Self { digits: *digits, scale: 0 }),
            Value::Text(text) => {
                let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
                let fraction = fraction.trim_end_matches('0');
                Some(Self {
                    digits: format!("{whole}{fraction}").parse().ok()?,
                    scale: fraction.len().try_into().ok()?,
                })
            }
            _ => None,
        }
    }

    fn plus(self, other: Self) -> Option<Value> {
        let scale = self.scale.max(other.scale);
        let scaled = |one: Self| one.digits.checked_mul(10_i128.checked_pow(scale - one.scale)?);
        let (sum, unit) = (scaled(self)?.checked_add(scaled(other)?)?, 10_u128.checked_pow(scale)?);
        let (sign, size) = (if sum < 0 { "-" } else { "" }, sum.unsigned_abs());
        Some(Value::Text(format!("{sign}{}.{:02$}", size / unit, size % unit, scale as usize)))
    }
}

impl Value {
    /// The sum of two integers, floats or decimals. `None` adds nothing.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (number, nothing) | (nothing, number) if nothing.is_null() => Some(number.clone()),
            (Self::Int(left), Self::Int(right)) => left.checked_add(*right).map(Self::Int),
            (Self::Float(_), _) | (_, Self::Float(_)) => Some(Self::Float(float(self)? + float(other)?)),
            _ => Decimal::parse(self)?.plus(Decimal::parse(other)?),
        }
    }

    pub fn negated(&self) -> Option<Self> {
        match self {
            Self::Int(number) => number.checked_neg().map(Self::Int),
            Self::Float(number) => Some(Self::Float(-number)),
            Self::Text(text) => {
                Some(Self::Text(text.strip_prefix('-').map_or_else(|| format!("-{text}"), String::from)))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DECIMAL: Leeway = Leeway {
        decimal: true,
        unordered: false,
        deeply_unordered: false,
        single: false,
        summed: false,
        keeps_offset: false,
    };

    #[test]
    fn decimals_compare_as_numbers_and_other_text_does_not() {
        assert!(DECIMAL.agree(&Value::text("12.50"), &Value::text("12.5")));
        assert!(DECIMAL.agree(&Value::text("12.00"), &Value::Int(12)));
        assert!(!DECIMAL.agree(&Value::text("9007199254740993.01"), &Value::text("9007199254740992")));
        assert!(!Leeway::default().agree(&Value::text("007"), &Value::text("7")));
    }

    #[test]
    fn decimals_add_exactly() {
        let sum = |left: &str, right: &str| Value::text(left).plus(&Value::text(right));
        assert_eq!(sum("0.1", "0.25"), Some(Value::text("0.35")));
        assert_eq!(sum("-7", "6.95"), Some(Value::text("-0.05")));
        assert_eq!(sum("x", "1"), None);
    }

    #[test]
    fn an_unordered_sequence_is_a_multiset() {
        let list = |items: &[i128]| Value::Seq(items.iter().copied().map(Value::Int).collect());
        let unordered = Leeway { unordered: true, ..Leeway::default() };
        assert!(unordered.agree(&list(&[1, 2, 2]), &list(&[2, 1, 2])));
        assert!(!unordered.agree(&list(&[1, 2, 2]), &list(&[2, 1, 1])));
        assert!(!Leeway::default().agree(&list(&[1, 2]), &list(&[2, 1])));
    }

    #[test]
    fn an_offset_counts_only_where_the_type_keeps_one() {
        let (local, utc) = (Value::text("2041-01-01T01:15:00+05:30"), Value::text("2040-12-31T19:45:00Z"));
        assert!(Leeway::default().agree(&local, &utc));
        assert!(!Leeway { keeps_offset: true, ..Leeway::default() }.agree(&local, &utc));
    }
}
