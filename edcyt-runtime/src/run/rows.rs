//! Finds the rows in a result, and the attributes in each row.

use crate::matrix::{AttributeId, EntityId, ReadForm, ReadId};
use crate::registry::Application;
use crate::registry::declared::{Answer, Halt};
use crate::value::{Format, Shape, Value};

/// One cell for each attribute of a [`Layout`]. `None`: the row does not show it.
pub(super) type Row = Vec<Option<Value>>;

/// What a read answered.
#[derive(Clone, Debug)]
pub(super) enum Shown {
    List(Vec<Row>),
    /// One row, or none.
    Single(Option<Row>),
    /// A lone attribute that is blank: it is the object's value if there is an object, and absence if not.
    Blank(Row),
    Count(usize),
    /// Whether the count is above zero.
    Any(bool),
}

/// Why a result cannot be observed, and the remedy.
pub(super) type Unobservable = (String, String);

const VIEW: &str = "add `view = |out| …` that turns the result into rows, or into the attribute";

/// The attributes that rows are expected to show.
pub(super) struct Layout<'a> {
    app: &'a Application,
    pub entity: EntityId,
    /// The entity's own, and then those of its parents.
    pub attributes: Vec<AttributeId>,
    positions: &'a [(AttributeId, &'static [&'static str])],
    /// How many of `attributes` are the row's own.
    pub own: usize,
    /// A field that is not there is not shown, rather than an error.
    lenient: bool,
}

impl<'a> Layout<'a> {
    pub fn of_read(app: &'a Application, id: ReadId) -> Self {
        let read = &app.matrix[id];
        let attributes = read.shows.iter().chain(read.joins.iter().flat_map(|join| &join.shows)).copied().collect();
        Self {
            app,
            entity: read.entity,
            attributes,
            positions: &app.binding(id).positions,
            own: read.shows.len(),
            lenient: false,
        }
    }

    /// For a change's result or an embedded object, which shows whichever attributes it has.
    pub fn of_entity(app: &'a Application, entity: EntityId) -> Self {
        Self::of_attributes(app, entity, app.matrix.attributes(entity).map(|(id, _)| id).collect())
    }

    pub fn of_attributes(app: &'a Application, entity: EntityId, attributes: Vec<AttributeId>) -> Self {
        Self { app, entity, own: attributes.len(), attributes, positions: &[], lenient: true }
    }

    pub fn cell<'r>(&self, row: &'r Row, attribute: AttributeId) -> Option<&'r Value> {
        row[self.attributes[..self.own].iter().position(|one| *one == attribute)?].as_ref()
    }

    /// The row's key, if it shows all of it.
    pub fn key<'r>(&self, row: &'r Row) -> Option<Vec<(AttributeId, &'r Value)>> {
        let key = self.app.matrix.key(self.entity);
        key.iter().map(|part| Some((*part, self.cell(row, *part)?))).collect::<Option<_>>().filter(|_| !key.is_empty())
    }

    /// The row for a message, without its unchecked attributes.
    pub fn describe(&self, row: &Row) -> Value {
        let cells = self.attributes.iter().zip(row).map(|(id, cell)| (&self.app.matrix[*id], cell));
        let checked = cells.filter(|(attribute, _)| !attribute.unchecked && attribute.embeds.is_none());
        Value::record(checked.filter_map(|(attribute, cell)| Some((attribute.name.clone(), cell.clone()?))).collect())
    }

    /// `identifies`: the read can match one object at most.
    pub fn parse(&self, form: ReadForm, identifies: bool, answer: Answer) -> Result<Shown, Unobservable> {
        let lone = self.lone();
        let value = match answer {
            Err(Halt::None) if lone.is_some_and(|lone| self.app.matrix[lone].optional) => Value::Null,
            Err(_) if form == ReadForm::Count => return Ok(Shown::Count(0)),
            Err(_) => return Ok(Shown::Single(None)),
            Ok(observed) => match (observed.type_name(), observed.value) {
                (_, Some(Ok(value))) => value,
                (name, Some(Err(error))) => {
                    let remedy = "a fixture should be a nearly empty store, and a result's `Serialize` should not fail";
                    return Err((format!("its result, a `{name}`, cannot be observed: {error}"), remedy.to_owned()));
                }
                (name, None) => {
                    return Err((
                        format!("its result, a `{name}`, is not `Serialize`"),
                        format!("derive `Serialize`, or {VIEW}"),
                    ));
                }
            },
        };
        if form == ReadForm::Count { count(&value) } else { self.shown(&value, identifies) }
    }

    fn lone(&self) -> Option<AttributeId> {
        Some(self.attributes.as_slice()).filter(|all| all.len() == 1 && self.positions.is_empty()).map(|all| all[0])
    }

    fn shown(&self, value: &Value, identifies: bool) -> Result<Shown, Unobservable> {
        let lone = self.lone().map(|lone| self.app.codec(lone));
        let holds_rows = |items: &[Value]| items.iter().any(|item| self.is_row(item));
        let is_whole =
            |items: &[Value]| identifies || items.iter().any(|item| !matches!(item, Value::Seq(_) | Value::Null));
        let is_cell = lone.is_some_and(|codec| match (value, codec.shape.core().0) {
            (Value::Seq(items), shape) => {
                (codec.is_sequence || (identifies && *shape == Shape::Anything))
                    && !holds_rows(items)
                    && is_whole(items)
            }
            (Value::Map(_), shape) => {
                identifies && !self.is_row(value) && !matches!(shape, Shape::Formatted(_) | Shape::Int(_))
            }
            (Value::Bool(_), shape) => {
                matches!(shape, Shape::Bool | Shape::Anything) || codec.type_name().contains("bool")
            }
            _ => !self.is_row(value),
        });
        Ok(match value {
            _ if is_cell && value.is_blank() => Shown::Blank(vec![Some(value.clone())]),
            _ if is_cell => Shown::Single(Some(vec![Some(value.clone())])),
            Value::Null => Shown::Single(None),
            // `exists(id)` shows that there is an object, and nothing of it.
            Value::Bool(exists) if lone.is_some() => Shown::Single(exists.then(|| vec![None])),
            Value::Seq(_) | Value::Map(_) if !self.is_row(value) => Shown::List(self.rows(value)?),
            _ => Shown::Single(Some(self.row(value)?)),
        })
    }

    /// The rows of a sequence, of a map, or of a map of sequences; or else the one row that the value is.
    pub fn rows(&self, value: &Value) -> Result<Vec<Row>, Unobservable> {
        let entry = |(key, value): &(Value, Value)| match value {
            Value::Seq(items) if items.iter().all(|item| self.is_row(item)) && !self.is_lone_sequence() => {
                self.rows(value)
            }
            _ if self.is_row(value) => Ok(vec![self.row_under(value, Some(key))?]),
            _ if self.attributes.len() == 2 => Ok(vec![self.row(&Value::Tuple(vec![key.clone(), value.clone()]))?]),
            _ => Ok(vec![self.row(value)?]),
        };
        match value {
            Value::Null | Value::Skipped => Ok(Vec::new()),
            Value::Seq(items) => items.iter().map(|item| self.row(item)).collect(),
            Value::Map(entries) if !self.is_row(value) => {
                Ok(entries.iter().map(entry).collect::<Result<Vec<_>, _>>()?.concat())
            }
            _ => Ok(vec![self.row(value)?]),
        }
    }

    fn is_lone_sequence(&self) -> bool {
        self.attributes.iter().any(|id| self.app.codec(*id).is_sequence) && self.attributes.len() <= 2
    }

    pub fn is_row(&self, value: &Value) -> bool {
        matches!(value, Value::Record(_) | Value::Map(_) | Value::Tuple(_))
            && (0..self.attributes.len())
                .any(|index| !self.app.codec(self.attributes[index]).flatten && self.find(value, index).is_some())
    }

    pub fn row(&self, value: &Value) -> Result<Row, Unobservable> {
        self.row_under(value, None)
    }

    /// `key` is what a map holds the row under.
    fn row_under(&self, value: &Value, key: Option<&Value>) -> Result<Row, Unobservable> {
        match value {
            _ if self.lone().is_some() && !self.is_row(value) => return Ok(vec![Some(value.clone())]),
            Value::Tuple(items)
                if self.positions.is_empty() && items.len() == self.attributes.len() && !self.lenient =>
            {
                return Ok(items.iter().cloned().map(Some).collect());
            }
            _ => {}
        }
        let cell = |(index, &attribute): (usize, &AttributeId)| {
            let (declared, codec) = (&self.app.matrix[attribute], self.app.codec(attribute));
            // A map cannot say that it skipped a field, as a struct can.
            let may_be_skipped = matches!(value, Value::Map(_)) && (declared.optional || codec.is_sequence);
            match self.find(value, index) {
                Some(Value::Skipped) if !declared.optional && !has_blank(&codec.shape, codec.is_sequence) => Ok(None),
                Some(found) => Ok(Some(found)),
                None if declared.key && key.is_some() => Ok(key.cloned()),
                None if self.lenient || declared.unchecked => Ok(None),
                None if may_be_skipped => Ok(Some(Value::Skipped)),
                None => Err(self.lacks(value, attribute)),
            }
        };
        self.attributes.iter().enumerate().map(cell).collect()
    }

    fn find(&self, row: &Value, index: usize) -> Option<Value> {
        let (attribute, matrix) = (self.attributes[index], &self.app.matrix);
        let codec = self.app.codec(attribute);
        if let Some((_, position)) = self.positions.iter().find(|(one, _)| *one == attribute) {
            return position
                .iter()
                .try_fold(row, |value, step| if value.is_null() { Some(value) } else { value.field(step) })
                .cloned();
        }
        if index >= self.own {
            let (parent, name) = (&matrix[attribute.entity].name, &matrix[attribute].name);
            let is_taken = matrix.attributes(self.entity).any(|(_, own)| own.name == *name);
            let nested = || {
                row.field(parent)
                    .and_then(|parent| if parent.is_null() { Some(parent) } else { codec.field_in(parent) })
            };
            return row
                .field(&format!("{parent}_{name}"))
                .or_else(nested)
                .or_else(|| codec.field_in(row).filter(|_| !is_taken))
                .cloned();
        }
        codec.field_in(row).cloned().or_else(|| codec.flatten.then(|| self.flattened(row, attribute)).flatten())
    }

    /// The fields of the row that a flattened attribute has put there.
    fn flattened(&self, row: &Value, attribute: AttributeId) -> Option<Value> {
        let is_its = |name: &str| match self.app.codec(attribute).shape.core().0 {
            Shape::Struct(_, fields) => fields.iter().any(|field| field.name() == name),
            _ => !self.app.matrix.attributes(attribute.entity).any(|(other, _)| self.app.codec(other).answers_to(name)),
        };
        let fields: Vec<_> = row
            .fields()
            .filter(|(name, _)| is_its(name))
            .map(|(name, value)| (name.to_owned(), value.clone()))
            .collect();
        let is_absent = fields.is_empty() && (self.lenient || self.app.matrix[attribute].optional);
        (!is_absent).then(|| Value::record(fields))
    }

    fn lacks(&self, row: &Value, attribute: AttributeId) -> Unobservable {
        let name = &self.app.matrix[attribute].name;
        let fields: Vec<_> = row.fields().map(|(field, _)| format!("`{}`", field.escape_debug())).collect();
        let cause = match fields.as_slice() {
            [] => format!("its result is not a struct with the field `{name}`"),
            _ => format!("its result has no field `{name}`, only {}", fields.join(", ")),
        };
        let entity = &self.app.matrix[attribute.entity].name;
        (
            cause,
            format!(
                "list just what it shows, as in `read({entity}: a, b)`; say where the field is, as in `read({entity}: {name} = outer.inner)`; or {VIEW}"
            ),
        )
    }
}

/// Whether a field that `skip_serializing_if` left out can be taken to be empty, zero or false.
fn has_blank(shape: &Shape, is_sequence: bool) -> bool {
    is_sequence
        || matches!(
            shape,
            Shape::Bool | Shape::Int(_) | Shape::Float { .. } | Shape::Map(..) | Shape::Formatted(Format::Plain)
        )
}

fn count(value: &Value) -> Result<Shown, Unobservable> {
    match value {
        Value::Int(number) => Ok(Shown::Count(usize::try_from(*number).unwrap_or(usize::MAX))),
        Value::Bool(any) => Ok(Shown::Any(*any)),
        Value::Null => Ok(Shown::Count(0)),
        Value::Seq(items) => Ok(Shown::Count(items.len())),
        Value::Tuple(items) if items.len() == 1 => count(&items[0]),
        Value::Record(_) | Value::Map(_) if value.fields().count() == 1 => {
            value.fields().map(|(_, only)| count(only)).next().unwrap_or(Ok(Shown::Count(0)))
        }
        _ => Err(("its result is not a number".to_owned(), "add `view = |out| …` that gives the number".to_owned())),
    }
}
