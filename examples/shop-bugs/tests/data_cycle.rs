//! The shop's own test file, run against the faulty copy.

use shop_bugs as shop;

include!(concat!(env!("OUT_DIR"), "/shop/tests/data_cycle.rs"));
