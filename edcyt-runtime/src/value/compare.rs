//! Whether two values mean the same, though their spellings may differ.

use super::number::{Decimal, float};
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
    /// Text names a variant of an enum, under any of serde's `rename_all` rules.
    pub variants: bool,
    /// Floats are `f32`.
    pub single: bool,
    /// Floats are sums, whose last digits depend on the order of adding.
    pub summed: bool,
    /// Two times are equal only if their offsets are too.
    pub keeps_offset: bool,
}

impl Leeway {
    pub fn agree(self, left: &Value, right: &Value) -> bool {
        match (left, right) {
            _ if left == right => true,
            (Value::Skipped, other) | (other, Value::Skipped) => other.is_blank(),
            (Value::Int(_), Value::Int(_)) => false,
            (Value::Float(_), other) | (other, Value::Float(_)) if other.is_number() || self.decimal => {
                float(left).zip(float(right)).is_some_and(|(left, right)| self.floats_agree(left, right))
            }
            (Value::Text(_) | Value::Int(_), Value::Text(_) | Value::Int(_))
                if self.decimal && Decimal::parse(left).is_some_and(|left| Some(left) == Decimal::parse(right)) =>
            {
                true
            }
            (Value::Text(left), Value::Text(right)) if self.variants => same_name(left, right),
            _ if self.same_instant(left, right) => true,
            (Value::Map(_) | Value::Record(_), Value::Map(_) | Value::Record(_)) => {
                self.within().contains(left, right) && self.within().contains(right, left)
            }
            _ => self.elements_agree(left, right),
        }
    }

    /// The leeway for the parts of a value.
    fn within(self) -> Self {
        Self { unordered: self.deeply_unordered, ..self }
    }

    fn elements_agree(self, left: &Value, right: &Value) -> bool {
        let is_unordered = self.unordered || matches!(left, Value::Set(_)) || matches!(right, Value::Set(_));
        let (Some(left), Some(right)) = (left.elements(), right.elements()) else { return false };
        if left.len() != right.len() {
            return false;
        }
        if !is_unordered {
            return left.iter().zip(right).all(|(left, right)| self.within().agree(left, right));
        }
        let mut unmatched = Vec::from_iter(right);
        left.iter().all(|item| {
            let partner = unmatched.iter().position(|other| self.within().agree(item, other));
            partner.map(|index| unmatched.swap_remove(index)).is_some()
        })
    }

    fn same_instant(self, left: &Value, right: &Value) -> bool {
        let Some(left) = Instant::parse(left) else { return false };
        let Some(right) = Instant::parse(right) else { return false };
        left.nanoseconds == right.nanoseconds && (!self.keeps_offset || left.offset_seconds == right.offset_seconds)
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
        let agrees = |value: &Value, found: Option<&Value>| match found {
            Some(found) => self.agree(value, found),
            None => value.is_null(),
        };
        match (part, whole) {
            (Value::Map(entries), Value::Map(others)) => {
                entries.iter().all(|(key, value)| agrees(value, self.entry(others, key)))
            }
            _ => part.fields().all(|(name, value)| agrees(value, whole.field(name))),
        }
    }

    /// The value under a key. JSON has turned a key that was a number into text.
    fn entry<'v>(self, entries: &'v [(Value, Value)], key: &Value) -> Option<&'v Value> {
        let is_it = |other: &Value| Self { decimal: key.is_number() || other.is_number(), ..self }.agree(key, other);
        entries.iter().find(|(other, _)| is_it(other)).map(|(_, value)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_compare_as_numbers_and_other_text_does_not() {
        let decimal = Leeway { decimal: true, ..Leeway::default() };
        assert!(decimal.agree(&Value::text("12.50"), &Value::text("12.5")));
        assert!(decimal.agree(&Value::text("12.00"), &Value::Int(12)));
        assert!(!decimal.agree(&Value::text("9007199254740993.01"), &Value::text("9007199254740992")));
        assert!(!Leeway::default().agree(&Value::text("007"), &Value::text("7")));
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
