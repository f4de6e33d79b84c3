//! Tells what a read answered: a list, one row, a lone attribute, a number, or nothing.

use super::{Layout, Row, Unobservable, VIEW};
use crate::matrix::ReadForm;
use crate::registry::Codec;
use crate::registry::declared::{Answer, Halt, Observed};
use crate::value::{Shape, Value};

#[derive(Clone, Debug)]
pub(in crate::run) enum Shown {
    List(Vec<Row>),
    /// One row, or none.
    Single(Option<Row>),
    /// A lone attribute that is blank: it is the object's value if there is an object, and absence if not.
    Blank(Row),
    /// How many objects there may be. `true` says only that there are some.
    Count(std::ops::RangeInclusive<usize>),
}

impl Shown {
    fn exactly(count: usize) -> Self {
        Self::Count(count..=count)
    }
}

impl Layout<'_> {
    /// `identifies`: the read can match one object at most.
    pub fn parse(&self, form: ReadForm, identifies: bool, answer: Answer) -> Result<Shown, Unobservable> {
        let is_count = matches!(form, ReadForm::Count);
        let value = match answer {
            Ok(observed) => value_of(observed)?,
            Err(Halt::None) if self.lone().is_some_and(|lone| self.app.matrix[lone].optional) => Value::Null,
            Err(_) if is_count => return Ok(Shown::exactly(0)),
            Err(_) => return Ok(Shown::Single(None)),
        };
        if is_count { count(&value) } else { self.shown(value, identifies) }
    }

    fn shown(&self, value: Value, identifies: bool) -> Result<Shown, Unobservable> {
        let lone = self.lone();
        if lone.is_some_and(|lone| self.is_one_cell(self.app.codec(lone), &value, identifies)) {
            let is_blank = value.is_blank();
            let row = vec![Some(value)];
            return Ok(if is_blank { Shown::Blank(row) } else { Shown::Single(Some(row)) });
        }
        Ok(match value {
            Value::Null => Shown::Single(None),
            // `exists(id)` shows that there is an object, and nothing of it.
            Value::Bool(exists) if lone.is_some() => Shown::Single(exists.then(|| vec![None])),
            Value::Bool(_) => {
                let entity = &self.app.matrix[self.entity].name;
                let remedy = format!("write `count({entity})` for a read that says whether there is any");
                return Err(Unobservable { cause: "its result is a `bool`, and no row".to_owned(), remedy });
            }
            Value::Seq(_) | Value::Set(_) | Value::Map(_) if !self.is_row(&value) => Shown::List(self.rows(&value)?),
            _ => Shown::Single(Some(self.row(&value)?)),
        })
    }

    /// Whether the whole result is the value of the lone attribute, and not a list of them or a row around it.
    fn is_one_cell(&self, lone: &Codec, value: &Value, identifies: bool) -> bool {
        let shape = lone.shape.core();
        match value {
            Value::Seq(items) | Value::Set(items) => {
                let can_be_a_list = lone.is_sequence || (identifies && *shape == Shape::Anything);
                let is_list_of_lists =
                    items.iter().all(|item| matches!(item, Value::Seq(_) | Value::Set(_) | Value::Null));
                can_be_a_list && (identifies || !is_list_of_lists) && !items.iter().any(|item| self.is_row(item))
            }
            Value::Map(_) => identifies && !self.is_row(value) && !matches!(shape, Shape::Formatted(_) | Shape::Int(_)),
            Value::Bool(_) => matches!(shape, Shape::Bool | Shape::Anything) || lone.type_name().contains("bool"),
            _ => !self.is_row(value),
        }
    }

    /// The rows of a sequence, of a map, or of a map of sequences; or else the one row that the value is.
    pub fn rows(&self, value: &Value) -> Result<Vec<Row>, Unobservable> {
        let mut rows = Vec::new();
        match value {
            Value::Null | Value::Skipped => {}
            Value::Seq(items) | Value::Set(items) => {
                for item in items.iter().filter(|item| !self.is_a_gap(item)) {
                    rows.push(self.row(item)?);
                }
            }
            Value::Map(entries) if !self.is_row(value) => {
                for (key, value) in entries {
                    rows.extend(self.rows_of_entry(key, value)?);
                }
            }
            _ => rows.push(self.row(value)?),
        }
        Ok(rows)
    }

    /// A read of several keys may answer `None` for each that it does not find.
    fn is_a_gap(&self, item: &Value) -> bool {
        item.is_null()
            && self.lone().is_none_or(|lone| !self.app.matrix[lone].optional && !self.app.codec(lone).can_be(item))
    }

    fn rows_of_entry(&self, key: &Value, value: &Value) -> Result<Vec<Row>, Unobservable> {
        let may_be_a_cell =
            self.attributes.len() <= 2 && self.attributes.iter().any(|id| self.app.codec(*id).is_sequence);
        let row = match value {
            Value::Seq(items) | Value::Set(items) if !may_be_a_cell && items.iter().all(|item| self.is_row(item)) => {
                return self.rows(value);
            }
            _ if self.is_row(value) => self.row_under(value, Some(key))?,
            _ if self.attributes.len() == 2 => self.row(&Value::Tuple(vec![key.clone(), value.clone()]))?,
            _ => self.row(value)?,
        };
        Ok(vec![row])
    }
}

fn value_of(mut observed: Observed) -> Result<Value, Unobservable> {
    let (trouble, remedy) = match observed.value.take() {
        Some(Ok(value)) => return Ok(value),
        Some(Err(error)) => (
            format!("cannot be observed: {error}"),
            "a fixture should be a nearly empty store, and a result's `Serialize` should not fail".to_owned(),
        ),
        None => ("is not `Serialize`".to_owned(), format!("derive `Serialize`, or {VIEW}")),
    };
    Err(Unobservable { cause: format!("its result, a `{}`, {trouble}", observed.type_name()), remedy })
}

fn count(value: &Value) -> Result<Shown, Unobservable> {
    let mut fields = value.fields();
    match (value, fields.next(), fields.next()) {
        (Value::Int(number), ..) => Ok(Shown::exactly(usize::try_from(*number).unwrap_or(usize::MAX))),
        (Value::Bool(true), ..) => Ok(Shown::Count(1..=usize::MAX)),
        (Value::Bool(false) | Value::Null, ..) => Ok(Shown::exactly(0)),
        (Value::Seq(items) | Value::Set(items), ..) => Ok(Shown::exactly(items.len())),
        (Value::Tuple(items), ..) if items.len() == 1 => count(&items[0]),
        (_, Some((_, only)), None) => count(only),
        _ => Err(Unobservable {
            cause: "its result is not a number".to_owned(),
            remedy: "add `view = |out| …` that gives the number".to_owned(),
        }),
    }
}
