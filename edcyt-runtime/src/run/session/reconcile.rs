//! Pairs the rows that a read shows with the objects that it should.

use super::membership::Membership;
use super::{Flow, Session};
use crate::matrix::Way;
use crate::plan::ObjectId;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Row};
use crate::value::Value;

/// What is left when every row that can be has been paired and compared.
pub(super) struct Rest {
    pub rows: Vec<Row>,
    pub missing: Vec<ObjectId>,
}

impl Session<'_> {
    pub(super) fn reconcile(
        &mut self,
        by: Way,
        layout: &Layout<'_>,
        rows: Vec<Row>,
        members: &[(ObjectId, Membership)],
    ) -> Flow<Rest> {
        let (mut paired, mut unknown) = (Vec::new(), Vec::new());
        for row in rows {
            let Some(&(object, membership)) = members.iter().find(|(object, _)| self.has_key(layout, *object, &row))
            else {
                unknown.push(row);
                continue;
            };
            if paired.contains(&object) {
                return Err(Fault::new(Kind::Repeated)
                    .at(object, None)
                    .expected("one row")
                    .actual("two or more")
                    .into());
            }
            self.compare_row(by, layout, object, &row)?;
            if let Membership::MustNot(attribute) = membership {
                let fault = Fault::new(Kind::Unwanted).at(object, attribute.filter(|one| one.entity == object.entity));
                return Err(fault.expected("no row for it").actual(layout.describe(&row)).into());
            }
            paired.push(object);
        }
        // Rows without a key, and objects whose key is not yet seen, pair by their other values.
        let is_open = |(object, membership): &&(ObjectId, Membership)| {
            !paired.contains(object) && !matches!(membership, Membership::MustNot(_))
        };
        let mut open: Vec<_> = members.iter().filter(is_open).copied().collect();
        open.sort_by_key(|(_, membership)| *membership != Membership::Must);
        let fits: Vec<Vec<_>> = open
            .iter()
            .map(|(object, _)| unknown.iter().map(|row| self.misfits(by, layout, *object, row) == 0).collect())
            .collect();
        let owners = matching(&fits, unknown.len());
        for (index, owner) in owners.iter().enumerate() {
            // Only a row that fits one object, and is the only row to fit it, may teach that object anything.
            let is_certain = |owner: &usize| {
                fits.iter().filter(|one| one[index]).count() == 1
                    && fits[*owner].iter().filter(|fit| **fit).count() == 1
            };
            if let Some(owner) = owner.filter(is_certain) {
                self.compare_row(by, layout, open[owner].0, &unknown[index])?;
            }
        }
        let is_missing = |(index, (_, membership)): &(usize, &(ObjectId, Membership))| {
            *membership == Membership::Must && !owners.contains(&Some(*index))
        };
        Ok(Rest {
            missing: open.iter().enumerate().filter(is_missing).map(|(_, (object, _))| *object).collect(),
            rows: unknown.into_iter().zip(&owners).filter(|(_, owner)| owner.is_none()).map(|(row, _)| row).collect(),
        })
    }

    pub(super) fn has_key(&self, layout: &Layout<'_>, object: ObjectId, row: &Row) -> bool {
        layout
            .key(row)
            .is_some_and(|key| key.iter().all(|(part, value)| self.shadow.holds(object, *part, value) == Some(true)))
    }

    /// Whatever is left is a fault.
    pub(super) fn settle(&mut self, by: Way, layout: &Layout<'_>, rest: Rest) -> Flow<()> {
        let dead: Vec<_> = self.shadow.all(layout.entity).filter(|object| !self.shadow.is_alive(*object)).collect();
        let pairs = rest.missing.iter().flat_map(|object| rest.rows.iter().map(move |row| (*object, row)));
        let is_keyed_apart = |(object, row): &(ObjectId, &Row)| {
            let differs = |(part, value): &(_, &Value)| self.shadow.holds(*object, *part, value) == Some(false);
            layout.key(row).is_some_and(|key| key.iter().any(differs)) && self.misfits(by, layout, *object, row) > 1
        };
        if let Some((object, row)) = pairs
            .filter(|pair| !is_keyed_apart(pair))
            .min_by_key(|(object, row)| self.misfits(by, layout, *object, row))
        {
            self.compare_row(by, layout, object, row)?;
        }
        if let Some(row) = rest.rows.first() {
            let looks_like =
                |object: &ObjectId| layout.key(row).is_none() && self.misfits(by, layout, *object, row) == 0;
            let deleted =
                dead.iter().rev().copied().find(|object| self.has_key(layout, *object, row) || looks_like(object));
            let fault = match (deleted, self.shadow.living(layout.entity).into_iter().find(looks_like)) {
                (Some(object), _) => Fault::new(Kind::Lingering).at(object, None),
                (None, Some(object)) => Fault::new(Kind::Unwanted).at(object, None),
                (None, None) => Fault::new(Kind::Stranger),
            };
            return Err(fault.expected("no such row").actual(layout.describe(row)).into());
        }
        let Some(&object) = rest.missing.first() else { return Ok(()) };
        let cells = layout
            .attributes
            .iter()
            .map(|id| self.shadow.value(object, *id).filter(|_| id.entity == object.entity).map(|datum| datum.value));
        Err(Fault::new(Kind::Missing)
            .at(object, None)
            .expected(layout.describe(&cells.collect()))
            .actual("no such row")
            .into())
    }
}

/// For each row, the object that it is paired with in a largest matching. Earlier objects are never left out for later ones.
fn matching(fits: &[Vec<bool>], rows: usize) -> Vec<Option<usize>> {
    fn seat(object: usize, fits: &[Vec<bool>], owners: &mut [Option<usize>], tried: &mut [bool]) -> bool {
        (0..owners.len()).any(|row| {
            let is_free = fits[object][row]
                && !std::mem::replace(&mut tried[row], true)
                && owners[row].is_none_or(|owner| seat(owner, fits, owners, tried));
            if is_free {
                owners[row] = Some(object);
            }
            is_free
        })
    }
    let mut owners = vec![None; rows];
    for object in 0..fits.len() {
        seat(object, fits, &mut owners, &mut vec![false; rows]);
    }
    owners
}
