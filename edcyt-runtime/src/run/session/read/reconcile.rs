//! Pairs the rows that a read shows with the objects that it should.

use super::matching::Matching;
use super::membership::{Member, Membership};
use crate::light::Sort;
use crate::matrix::Way;
use crate::plan::ObjectId;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Key, Layout, Row};
use crate::run::session::{Flow, Session};

/// What is left when every row that can be has been paired and compared.
pub(super) struct Rest {
    pub rows: Vec<Row>,
    pub missing: Vec<ObjectId>,
}

impl Session<'_> {
    pub(super) fn reconcile(&mut self, by: Way, layout: &Layout<'_>, rows: Vec<Row>, members: &[Member]) -> Flow<Rest> {
        let (mut is_paired, mut unknown) = (vec![false; members.len()], Vec::new());
        for row in rows {
            let key = layout.key(&row);
            let Some(index) = key.and_then(|key| members.iter().position(|one| self.has_key(one.object, &key))) else {
                unknown.push(row);
                continue;
            };
            let Member { object, membership } = members[index];
            if std::mem::replace(&mut is_paired[index], true) {
                let fault = Fault::new(Kind::Repeated).at(object, None);
                return Err(fault.expected("one row").actual("two or more").into());
            }
            self.compare_row(by, layout, object, &row)?;
            if let Membership::MustNot(attribute) = membership {
                let fault = Fault::new(Kind::Unwanted).at(object, attribute.filter(|one| one.entity == object.entity));
                return Err(fault.expected("no row for it").actual(layout.describe(&row)).into());
            }
        }
        let mut open = Vec::new();
        for (member, is_paired) in members.iter().zip(is_paired) {
            if !is_paired && member.is_welcome() {
                open.push(*member);
            }
        }
        if open.is_empty() {
            return Ok(Rest { rows: unknown, missing: Vec::new() });
        }
        self.pair_by_values(by, layout, unknown, open)
    }

    /// For rows without a key, and objects whose key is not yet seen.
    fn pair_by_values(&mut self, by: Way, layout: &Layout<'_>, rows: Vec<Row>, mut open: Vec<Member>) -> Flow<Rest> {
        open.order_by_key(|member| !member.is_due());
        let fits = |member: usize, row: usize| self.misfits(by, layout, open[member].object, &rows[row]) == 0;
        let matching = Matching::new(open.len(), rows.len(), fits);
        let mut rest = Rest { rows: Vec::new(), missing: Vec::new() };
        for (index, row) in rows.into_iter().enumerate() {
            // A row that might be another object's must teach this one nothing.
            if let Some(owner) = matching.certain_owner(index) {
                self.compare_row(by, layout, open[owner].object, &row)?;
            } else if !matching.has_row(index) {
                rest.rows.push(row);
            }
        }
        for (index, member) in open.iter().enumerate() {
            if member.is_due() && !matching.has_object(index) {
                rest.missing.push(member.object);
            }
        }
        Ok(rest)
    }

    fn has_key(&self, object: ObjectId, key: &Key<'_>) -> bool {
        key.iter().all(|&(part, value)| self.shadow.is(object, part, value))
    }

    /// The first of these objects whose key the row shows.
    pub(in crate::run::session) fn keyed(
        &self,
        objects: &[ObjectId],
        layout: &Layout<'_>,
        row: &Row,
    ) -> Option<ObjectId> {
        let key = layout.key(row)?;
        objects.iter().copied().find(|object| self.has_key(*object, &key))
    }

    /// Whatever is left is a fault.
    pub(super) fn settle(&mut self, by: Way, layout: &Layout<'_>, rest: &Rest) -> Flow<()> {
        // A missing object beside a stray row is most often one row with a wrong value.
        if let Some((object, row)) = self.likeliest_pair(by, layout, rest) {
            self.compare_row(by, layout, object, row)?;
        }
        match (rest.rows.first(), rest.missing.first()) {
            (Some(row), _) => {
                Err(self.stray(by, layout, row).expected("no such row").actual(layout.describe(row)).into())
            }
            (None, Some(&object)) => Err(self.missing(layout, object).into()),
            (None, None) => Ok(()),
        }
    }

    fn likeliest_pair<'r>(&self, by: Way, layout: &Layout<'_>, rest: &'r Rest) -> Option<(ObjectId, &'r Row)> {
        let mut likeliest: Option<(usize, ObjectId, &Row)> = None;
        for &object in &rest.missing {
            for row in &rest.rows {
                let misfits = self.misfits(by, layout, object, row);
                let differs = |&(part, value): &(_, _)| self.shadow.holds(object, part, value) == Some(false);
                let is_another = misfits > 1 && layout.key(row).is_some_and(|key| key.iter().any(differs));
                if !is_another && likeliest.is_none_or(|(fewest, ..)| misfits < fewest) {
                    likeliest = Some((misfits, object, row));
                }
            }
        }
        likeliest.map(|(_, object, row)| (object, row))
    }

    /// What a row that should not be there is: a dead object, a living one that does not match, or no object at all.
    fn stray(&self, by: Way, layout: &Layout<'_>, row: &Row) -> Fault {
        let is_keyless = layout.key(row).is_none();
        let looks_like = |object: &ObjectId| is_keyless && self.misfits(by, layout, *object, row) == 0;
        let mut dead = self.shadow.dead(layout.entity);
        dead.reverse();
        if let Some(object) = self.keyed(&dead, layout, row).or_else(|| dead.into_iter().find(looks_like)) {
            return Fault::new(Kind::Lingering).at(object, None);
        }
        match self.shadow.living(layout.entity).into_iter().find(looks_like) {
            Some(object) => Fault::new(Kind::Unwanted).at(object, None),
            None => Fault::new(Kind::Stranger),
        }
    }

    fn missing(&self, layout: &Layout<'_>, object: ObjectId) -> Fault {
        let own = layout.attributes[..layout.own].iter();
        let row = own.map(|attribute| self.shadow.value(object, *attribute).map(|datum| datum.value)).collect();
        Fault::new(Kind::Missing).at(object, None).expected(layout.describe(&row)).actual("no such row")
    }
}
