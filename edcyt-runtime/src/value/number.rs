//! Arithmetic on values, in which a decimal is text.

use super::Value;

pub(super) fn float(value: &Value) -> Option<f64> {
    match value {
        Value::Int(number) => Some(*number as f64),
        Value::Float(number) => Some(*number),
        Value::Text(text) => text.parse().ok(),
        _ => None,
    }
}

/// `digits` times ten to the minus `scale`, without trailing zeros.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Decimal {
    digits: i128,
    scale: u32,
}

impl Decimal {
    pub fn parse(value: &Value) -> Option<Self> {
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
        let sum = scaled(self)?.checked_add(scaled(other)?)?;
        let sign = if sum < 0 { "-" } else { "" };
        let unit = 10_u128.checked_pow(scale)?;
        let (whole, fraction) = (sum.unsigned_abs() / unit, sum.unsigned_abs() % unit);
        Some(Value::Text(format!("{sign}{whole}.{fraction:0width$}", width = scale as usize)))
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

    #[test]
    fn decimals_add_exactly() {
        let sum = |left: &str, right: &str| Value::text(left).plus(&Value::text(right));
        assert_eq!(sum("0.1", "0.25"), Some(Value::text("0.35")));
        assert_eq!(sum("-7", "6.95"), Some(Value::text("-0.05")));
        assert_eq!(sum("x", "1"), None);
    }
}
