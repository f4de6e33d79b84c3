//! The block of generated code that follows a user's item.
//!
//! Within it, `__edcyt` is the module that generated code is written against. The methods of an `impl` block share one,
//! since the block and its submission cost more to compile than the description of a function.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Ident;

#[derive(Default)]
pub struct Registration {
    /// Statements and items that every build compiles.
    pub everywhere: TokenStream,
    /// Items that only a build with the runtime compiles.
    pub in_tests: TokenStream,
    /// A `FunctionEntry` for each function.
    pub functions: Vec<TokenStream>,
}

/// It adds no name to the user's module, and no warning to the user's build.
impl ToTokens for Registration {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { everywhere, in_tests, functions } = self;
        if everywhere.is_empty() && in_tests.is_empty() {
            return;
        }
        let private = crate::crate_path::private();
        let submission = (!functions.is_empty())
            .then(|| quote!(__edcyt::submit!(__edcyt::Registration::Functions(&[#(#functions),*]));));
        // To allow a lint that the crate forbids is an error, even through a group. So this leaves out those that teams
        // do forbid: `unused_must_use`, `missing_docs`, `unreachable_pub`, and Clippy's restrictions.
        tokens.extend(quote! {
            #[allow(dead_code, unreachable_code, unused_braces, unused_imports, unused_mut, unused_parens, unused_variables)]
            #[allow(deprecated, private_interfaces, unexpected_cfgs, unused_qualifications)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
            const _: () = {
                use #private::{self as __edcyt, traits::*};
                #everywhere
                #private::in_tests! { #in_tests #submission }
            };
        });
    }
}

/// The name and the place of what `ident` declares.
pub fn origin(name: &str, ident: &Ident) -> TokenStream {
    let (file, line) = (quote_spanned!(ident.span()=> ::core::file!()), quote_spanned!(ident.span()=> ::core::line!()));
    quote!(__edcyt::Origin { name: #name, module: ::core::module_path!(), file: #file, line: #line })
}
