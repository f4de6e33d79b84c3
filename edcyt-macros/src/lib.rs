//! The macros of edcyt.
