//! Faults in values that serde reshapes, which the leeway for their spelling must not excuse.

use std::collections::{BTreeMap, HashSet};

use edcyt::{Entity, crud};
use serde::{Deserialize, Serialize, Serializer};

use crate::{is_planted, summary, test};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    SortsTheListBesideASet,
    LosesAnItemOfASet,
    ReversesTheDigest,
    NeverSeals,
    NeverUnlists,
    TakesZeroForTheDefault,
    SwapsTheVariants,
    LosesTheExtras,
    KeepsOnly255Characters,
}

#[derive(Clone, Serialize, Deserialize)]
struct Rights {
    readers: HashSet<String>,
    approvers: Vec<String>,
}

#[derive(Clone, Serialize)]
enum Secrecy {
    Open,
    TopSecret,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum WireSecrecy {
    Open,
    TopSecret,
}

#[derive(Clone, Serialize, Entity)]
struct Dossier {
    id: usize,
    title: String,
    rights: Rights,
    #[serde(serialize_with = "as_text")]
    digest: Vec<u8>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    sealed: bool,
    #[serde(skip_serializing_if = "Clone::clone")]
    listed: bool,
    #[serde(skip_serializing_if = "is_the_default")]
    years: u32,
    secrecy: Secrecy,
    #[serde(flatten)]
    extra: BTreeMap<String, String>,
}

const DEFAULT_YEARS: u32 = 100;

fn is_the_default(years: &u32) -> bool {
    *years == DEFAULT_YEARS
}

fn as_text<S: Serializer>(bytes: &[u8], out: S) -> Result<S::Ok, S::Error> {
    out.collect_str(&format_args!("{bytes:x?}"))
}

#[derive(Deserialize)]
struct NewDossier {
    title: String,
    rights: Rights,
    digest: Vec<u8>,
    sealed: bool,
    listed: bool,
    years: u32,
    secrecy: WireSecrecy,
    extra: BTreeMap<String, String>,
}

#[derive(Default)]
struct Archive(Vec<Dossier>);

#[crud]
impl Archive {
    #[crud(create(Dossier))]
    fn file(&mut self, new: NewDossier) -> Option<usize> {
        let NewDossier { mut title, mut rights, mut digest, sealed, listed, mut years, secrecy, mut extra } = new;
        if title.len() > 300 {
            return None;
        }
        if is_planted(Fault::KeepsOnly255Characters) {
            title = title.chars().take(255).collect();
        }
        if is_planted(Fault::SortsTheListBesideASet) {
            rights.approvers.sort();
        }
        if is_planted(Fault::LosesAnItemOfASet) {
            rights.readers = rights.readers.into_iter().skip(1).collect();
        }
        if is_planted(Fault::ReversesTheDigest) {
            digest.reverse();
        }
        if years == 0 && is_planted(Fault::TakesZeroForTheDefault) {
            years = DEFAULT_YEARS;
        }
        if is_planted(Fault::LosesTheExtras) {
            extra.clear();
        }
        let (sealed, listed) = (sealed && !is_planted(Fault::NeverSeals), listed || is_planted(Fault::NeverUnlists));
        let is_open = matches!(secrecy, WireSecrecy::Open) != is_planted(Fault::SwapsTheVariants);
        let secrecy = if is_open { Secrecy::Open } else { Secrecy::TopSecret };
        self.0.push(Dossier { id: self.0.len(), title, rights, digest, sealed, listed, years, secrecy, extra });
        Some(self.0.len() - 1)
    }

    #[crud(read(Dossier))]
    fn dossier(&self, id: usize) -> Option<&Dossier> {
        self.0.get(id)
    }
}

#[edcyt::fixture]
fn archive() -> Archive {
    Archive::default()
}

#[track_caller]
fn spoils(fault: Fault, attribute: &str) {
    let summary = summary::<Dossier, _>(fault);
    assert!(summary.starts_with("After `Archive::file`") && summary.contains(attribute), "{summary}");
}

#[test]
fn the_correct_archive_passes() {
    assert_eq!(test::<Dossier, Fault>(&[]).failures, []);
}

#[test]
fn a_nested_set_must_keep_its_items_and_a_list_beside_it_its_order() {
    spoils(Fault::LosesAnItemOfASet, "`Dossier.rights`");
    spoils(Fault::SortsTheListBesideASet, "`Dossier.rights`");
}

#[test]
fn a_wrong_value_shows_in_any_spelling() {
    spoils(Fault::ReversesTheDigest, "`Dossier.digest`");
    spoils(Fault::SwapsTheVariants, "`Dossier.secrecy`");
}

#[test]
fn a_skipped_field_stands_only_for_the_value_that_is_skipped() {
    spoils(Fault::NeverSeals, "`Dossier.sealed`");
    spoils(Fault::NeverUnlists, "`Dossier.listed`");
    spoils(Fault::TakesZeroForTheDefault, "`Dossier.years`");
}

#[test]
fn a_flattened_map_must_keep_its_entries() {
    spoils(Fault::LosesTheExtras, "`Dossier.extra`");
}

#[test]
fn a_text_that_is_cut_at_255_shows_where_300_is_the_limit() {
    spoils(Fault::KeepsOnly255Characters, "`Dossier.title`");
}
