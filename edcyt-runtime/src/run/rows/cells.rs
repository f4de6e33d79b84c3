//! Finds each attribute in one row.

use std::borrow::Cow;

use super::{Layout, Row, Unobservable, VIEW};
use crate::matrix::AttributeId;
use crate::value::{Shape, Value};

impl Layout<'_> {
    /// Whether the value has a field for any of the attributes, or is a row that lacks the lone one.
    pub(super) fn is_row(&self, value: &Value) -> bool {
        let is_there = |position: usize| {
            !self.app.codec(self.attributes[position]).flatten && self.find(value, position).is_some()
        };
        value.is_compound() && ((0..self.attributes.len()).any(is_there) || self.shows_only_others(value))
    }

    /// A struct of the entity's other attributes is not the value of a lone number or text.
    fn shows_only_others(&self, value: &Value) -> bool {
        let is_simple = |lone| {
            let shape = self.app.codec(lone).shape.core();
            matches!(shape, Shape::Bool | Shape::Int(_) | Shape::Float { .. } | Shape::Formatted(_))
        };
        matches!(value, Value::Record(_))
            && self.lone().is_some_and(is_simple)
            && self.app.matrix.attributes(self.entity).any(|(other, _)| self.app.codec(other).field_in(value).is_some())
    }

    pub fn row(&self, value: &Value) -> Result<Row, Unobservable> {
        self.row_under(value, None)
    }

    /// `key` is what a map holds the row under.
    pub(super) fn row_under(&self, value: &Value, key: Option<&Value>) -> Result<Row, Unobservable> {
        let width = self.attributes.len();
        if self.lone().is_some() && !self.is_row(value) {
            return Ok(vec![Some(value.clone())]);
        }
        if let Value::Tuple(items) = value
            && items.len() == width
            && self.positions.is_empty()
            && !self.is_lenient
        {
            return Ok(items.iter().cloned().map(Some).collect());
        }
        let mut row = Vec::with_capacity(width);
        for position in 0..width {
            row.push(self.cell_in(value, position, key)?);
        }
        Ok(row)
    }

    fn cell_in(&self, row: &Value, position: usize, key: Option<&Value>) -> Result<Option<Value>, Unobservable> {
        let attribute = self.attributes[position];
        let (declared, codec) = (&self.app.matrix[attribute], self.app.codec(attribute));
        match self.find(row, position) {
            Some(Cow::Borrowed(Value::Skipped)) => Ok(codec.when_skipped()),
            Some(found) => Ok(Some(found.into_owned())),
            None if declared.key && key.is_some() => Ok(key.cloned()),
            None if self.is_lenient || declared.unchecked => Ok(None),
            // A map cannot say that it skipped a field, as a struct can.
            None if matches!(row, Value::Map(_)) && !declared.key && codec.may_be_skipped() => Ok(codec.when_skipped()),
            None => Err(self.lacks(row, attribute)),
        }
    }

    fn find<'r>(&self, row: &'r Value, position: usize) -> Option<Cow<'r, Value>> {
        let attribute = self.attributes[position];
        for placed in self.positions {
            if placed.attribute == attribute && placed.route == self.route(position) {
                return at(row, placed.path).map(Cow::Borrowed);
            }
        }
        if position >= self.own {
            return self.joined(row, attribute).map(Cow::Borrowed);
        }
        let codec = self.app.codec(attribute);
        match codec.field_in(row) {
            Some(field) => Some(Cow::Borrowed(field)),
            None if codec.flatten => self.flattened(row, attribute).map(Cow::Owned),
            None => None,
        }
    }

    /// A parent's attribute stands in a row as `customer_name`, as `customer.name`, or else as `name` if that is free.
    fn joined<'r>(&self, row: &'r Value, attribute: AttributeId) -> Option<&'r Value> {
        let (matrix, codec) = (&self.app.matrix, self.app.codec(attribute));
        let (parent, name) = (&matrix[attribute.entity].name, &matrix[attribute].name);
        let nested = || {
            row.field(parent).and_then(|parent| if parent.is_null() { Some(parent) } else { codec.field_in(parent) })
        };
        let bare = || codec.field_in(row).filter(|_| matrix.attributes(self.entity).all(|(_, own)| own.name != *name));
        row.field(&format!("{parent}_{name}")).or_else(nested).or_else(bare)
    }

    /// The fields of the row that a flattened attribute has put there.
    fn flattened(&self, row: &Value, attribute: AttributeId) -> Option<Value> {
        let is_claimed_by = |other: AttributeId, name: &str| {
            let codec = self.app.codec(other);
            if codec.flatten { codec.shape.field_names().contains(&name) } else { codec.answers_to(name) }
        };
        let others = || self.app.matrix.attributes(attribute.entity).filter(|(other, _)| *other != attribute);
        let is_its = |name: &str| match self.app.codec(attribute).shape.core() {
            Shape::Struct(..) => is_claimed_by(attribute, name),
            // A map has whatever is left over.
            _ => !others().any(|(other, _)| is_claimed_by(other, name)),
        };
        let its_fields = row.fields().filter(|(name, _)| is_its(name));
        let fields: Vec<_> = its_fields.map(|(name, value)| (name.to_owned(), value.clone())).collect();
        let is_absent = fields.is_empty() && (self.is_lenient || self.app.matrix[attribute].optional);
        (!is_absent).then(|| Value::record(fields))
    }

    fn lacks(&self, row: &Value, attribute: AttributeId) -> Unobservable {
        let (entity, name) = (&self.app.matrix[attribute.entity].name, &self.app.matrix[attribute].name);
        let fields: Vec<_> = row.fields().map(|(field, _)| format!("`{}`", field.escape_debug())).collect();
        let cause = if fields.is_empty() {
            format!("its result is not a struct with the field `{name}`")
        } else {
            format!("its result has no field `{name}`, only {}", fields.join(", "))
        };
        let remedy = format!(
            "list just what it shows, as in `read({entity}: a, b)`; say where the field is, as in \
             `read({entity}: {name} = outer.inner)`; or {VIEW}"
        );
        Unobservable { cause, remedy }
    }
}

/// What stands at the end of a path of fields, or the `None` at which the path ends early.
fn at<'r>(row: &'r Value, path: &[&str]) -> Option<&'r Value> {
    path.iter().try_fold(row, |value, step| if value.is_null() { Some(value) } else { value.field(step) })
}
