//! Damaged annotations never make a macro panic, lose the user's item, or give code that does not parse.

use fastrand::Rng;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

const ROUNDS: usize = 1000;
const CLAUSES: [&str; 8] = [
    "create(Order: status = Status::Open, total = _), may_refuse",
    "update(shop::Account[from]: balance = old.balance - amount), update(Account[to]: r#type = form.kind)",
    "patch(Order: note), when(Order: status = Status::Open | Status::Paid), assume(Session: open = true)",
    "read(Order: id, note = row.0.note), best, only(Order: note = None), search",
    "count(Order), args(amount = 5, form.kind = |user: &User| user.id), view = |page| page.items",
    "delete(Order), influences(Customer: orders = old.orders - 1), values(amount = 1..=5)",
    "update(Order: note = format!(\"{amount}\"), tags = vec![], kind = Default::default())",
    "update(Order: note = self.note.clone(), kind = Self::KIND)",
];
const OPTIONS: [&str; 5] = [
    "key, unique(project_id), reserved",
    "references(Customer), same(Shop), on_delete = set_null",
    "sum(Line[order_id]: price, kind = Kind::A | Kind::B), unordered",
    "copy(Self: name), embeds(Line: id), count(Line)",
    "values = (0..).map(isbn), normalize = |text: String| text.trim().to_owned(), unchecked",
];
const STRAYS: &str = "_ self Self super crate type r#fn old . :: : = == | , ; & ! # ? < > 'a 0 1.5 \"{\" () [] {} é";

fn trees(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().unwrap().into_iter().collect()
}

/// Removes, repeats, inserts or replaces one token, at any depth.
fn damage(mut tokens: Vec<TokenTree>, strays: &[TokenStream], random: &mut Rng) -> Vec<TokenTree> {
    let at = random.usize(..=tokens.len());
    let stray = random.choice(strays).cloned().unwrap();
    match (tokens.get(at).cloned(), random.u8(..5)) {
        (Some(TokenTree::Group(group)), 1..) => {
            let inner = damage(group.stream().into_iter().collect(), strays, random);
            tokens[at] = Group::new(group.delimiter(), inner.into_iter().collect()).into();
        }
        (Some(_), 0) => _ = tokens.remove(at),
        (Some(token), 1) => tokens.insert(at, token),
        (Some(_), 2 | 3) => _ = tokens.splice(at..=at, stray),
        _ => _ = tokens.splice(at..at, stray),
    }
    tokens
}

/// Checks the expansions of many damaged samples. `kept` must be in each.
fn fuzz(samples: &[&str], kept: &str, expand: impl Fn(&TokenStream) -> TokenStream) {
    let strays: Vec<_> = STRAYS.split(' ').map(|stray| stray.parse().unwrap()).collect();
    let (mut random, mut refused) = (Rng::with_seed(1), 0);
    for _ in 0..ROUNDS {
        let sample = trees(random.choice(samples).unwrap());
        let damaged = (0..random.u8(1..3)).fold(sample, |tokens, _| damage(tokens, &strays, &mut random));
        // Through text, so that neighbouring marks join as they would in a file.
        let Ok(damaged) = TokenStream::from_iter(damaged).to_string().parse() else { continue };
        let expanded = expand(&damaged);
        let text = expanded.to_string();
        assert!(text.contains(kept), "{damaged}");
        assert_eq!(syn::parse2::<syn::File>(expanded).err().map(|error| error.to_string()), None, "{damaged}");
        refused += usize::from(text.contains("compile_error"));
    }
    assert!((ROUNDS / 2..ROUNDS).contains(&refused), "{refused} were refused");
}

#[test]
fn a_functions_clauses_survive_damage() {
    fuzz(&CLAUSES, "fn act (& mut self", |clauses| {
        let block =
            quote!(impl Shop { #[crud(#clauses)] fn act(&mut self, amount: u32, form: Form) -> Option<u64> {} });
        crate::crud::expand(TokenStream::new(), block)
    });
}

#[test]
fn a_fields_options_survive_damage() {
    fuzz(&OPTIONS, "Entity for Order", |options| {
        crate::entity::expand(quote!(
            struct Order {
                id: u64,
                #[edcyt(#options)]
                field: u64,
            }
        ))
    });
}
