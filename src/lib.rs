//! edcyt
