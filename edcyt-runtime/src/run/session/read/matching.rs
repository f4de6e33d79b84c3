//! Pairs objects with the rows that fit them, where no key tells which is which.

/// A largest set of pairs. Earlier objects are never left out for later ones.
pub(super) struct Matching {
    /// For each object, whether each row fits it.
    fits: Vec<Vec<bool>>,
    /// For each row, the object that it is paired with.
    owners: Vec<Option<usize>>,
}

impl Matching {
    pub fn new(objects: usize, rows: usize, fits: impl Fn(usize, usize) -> bool) -> Self {
        let fits = (0..objects).map(|object| (0..rows).map(|row| fits(object, row)).collect()).collect();
        let mut matching = Self { fits, owners: vec![None; rows] };
        for object in 0..objects {
            matching.seat(object, &mut vec![false; rows]);
        }
        matching
    }

    /// Finds the object a row, moving others to rows that fit them too.
    fn seat(&mut self, object: usize, tried: &mut [bool]) -> bool {
        for row in 0..self.owners.len() {
            if self.fits[object][row]
                && !std::mem::replace(&mut tried[row], true)
                && self.owners[row].is_none_or(|owner| self.seat(owner, tried))
            {
                self.owners[row] = Some(object);
                return true;
            }
        }
        false
    }

    pub fn has_row(&self, row: usize) -> bool {
        self.owners[row].is_some()
    }

    pub fn has_object(&self, object: usize) -> bool {
        self.owners.contains(&Some(object))
    }

    /// The row's object, if it fits no other and no other row fits that object.
    pub fn certain_owner(&self, row: usize) -> Option<usize> {
        let owner = self.owners[row]?;
        let objects = self.fits.iter().filter(|fits| fits[row]).count();
        let rows = self.fits[owner].iter().filter(|fits| **fits).count();
        (objects == 1 && rows == 1).then_some(owner)
    }
}

#[cfg(test)]
mod tests {
    use super::Matching;

    fn matching(fits: &[&[usize]], rows: usize) -> Matching {
        Matching::new(fits.len(), rows, |object, row| fits[object].contains(&row))
    }

    #[test]
    fn an_object_moves_over_for_one_that_has_no_other_row() {
        assert_eq!(matching(&[&[0, 1], &[0]], 2).owners, [Some(1), Some(0)]);
    }

    #[test]
    fn an_earlier_object_keeps_the_only_row() {
        let matching = matching(&[&[0], &[0]], 2);
        assert_eq!([matching.has_object(0), matching.has_object(1), matching.has_row(1)], [true, false, false]);
    }

    #[test]
    fn a_pair_is_certain_only_if_neither_fits_another() {
        let matching = matching(&[&[0], &[1, 2], &[3], &[3]], 4);
        assert_eq!([0, 1, 2, 3].map(|row| matching.certain_owner(row)), [Some(0), None, None, None]);
    }
}
