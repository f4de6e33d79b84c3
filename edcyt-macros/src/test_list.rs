//! `edcyt::tests!`: one plain test for each entity, and one for the matrix.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Path, Result, Token};

use crate::registration::Registration;
use crate::tokens::name;

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let parse = |input: ParseStream<'_>| {
        let attributes = input.call(Attribute::parse_outer)?;
        Ok((attributes, Punctuated::<Path, Token![,]>::parse_terminated_with(input, Path::parse_mod_style)?))
    };
    let (attributes, entities) = parse.parse2(input)?;
    if entities.is_empty() {
        return Err(Error::new(Span::call_site(), "list the entities to test, as in `edcyt::tests!(Customer, Order)`"));
    }
    let private = crate::crate_path::private();
    let listed = entities.len();
    let target = quote!(#private::Target {
        package: ::core::env!("CARGO_PKG_NAME"),
        name: ::core::env!("CARGO_CRATE_NAME"),
        manifest_dir: ::core::env!("CARGO_MANIFEST_DIR"),
        binary: ::core::option_env!("CARGO_BIN_NAME"),
        is_integration_test: ::core::option_env!("CARGO_TARGET_TMPDIR").is_some(),
        listed: #listed,
    });
    let (mut taken, mut tests) = (Vec::new(), TokenStream::new());
    for entity in &entities {
        let words: Vec<_> = entity.segments.iter().map(|segment| snake_case(&name(&segment.ident))).collect();
        let ends_alike =
            |other: &&Path| other.segments.last().map(|s| &s.ident) == entity.segments.last().map(|s| &s.ident);
        let test = match words.last() {
            Some(last) if last == "matrix" => "matrix_entity".to_owned(),
            Some(last) if entities.iter().filter(ends_alike).count() == 1 => last.clone(),
            _ => words.join("_"),
        };
        if taken.contains(&test) {
            return Err(Error::new(entity.span(), "this entity is listed twice; remove one"));
        }
        let function = format_ident!("edcyt_{test}");
        taken.push(test);
        tests.extend(quote! {
            #[::core::prelude::v1::test]
            #(#attributes)*
            fn #function() -> ::std::process::ExitCode {
                #private::test_entity(&#target, #private::entity_id::<#entity>())
            }
        });
    }
    let entities: Vec<_> = entities.iter().collect();
    let registration = Registration {
        everywhere: quote!(#(let _: <#entities as __edcyt::Entity>::Attributes;)*),
        in_tests: quote!(__edcyt::submit!(__edcyt::Registration::Tested(&[#(__edcyt::entity_id::<#entities>),*]));),
        functions: Vec::new(),
    };
    Ok(quote!(#private::needs_runtime! {
        #tests
        #[::core::prelude::v1::test]
        #(#attributes)*
        fn edcyt_matrix() -> ::std::process::ExitCode {
            #private::test_matrix(&#target)
        }
        #registration
    }))
}

/// `HTTPRoute` as `http_route`, as the runtime spells it in the names of cases.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let starts_word = |at: usize| {
        let follows = |before: char| !before.is_uppercase() || letters.get(at + 1).is_some_and(|c| c.is_lowercase());
        at > 0 && letters[at].is_uppercase() && letters[at - 1].is_alphanumeric() && follows(letters[at - 1])
    };
    (0..letters.len())
        .flat_map(|at| starts_word(at).then_some('_').into_iter().chain(letters[at].to_lowercase()))
        .collect()
}
