//! What a field's `#[serde(…)]` attributes say of how it stands in a row.

use proc_macro2::TokenStream;
use quote::quote;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprPath, Ident, Lit, Meta, Token};

use crate::owner::Owner;
use crate::tokens::{local, name};

#[derive(Default)]
pub struct Serde {
    pub names: Vec<String>,
    never_serialized: bool,
    flatten: bool,
    /// A module or a type, which may have a `serialize`.
    with: Option<ExprPath>,
    serialize_with: Option<ExprPath>,
    skip_if: Option<ExprPath>,
}

impl Serde {
    /// Mistakes in these are serde's to report.
    pub fn parse(attributes: &[Attribute]) -> Self {
        let mut serde = Self::default();
        for option in attributes.iter().filter(|one| one.path().is_ident("serde")).flat_map(|one| options(&one.meta)) {
            match option.path().get_ident().map(Ident::to_string).as_deref() {
                Some("skip" | "skip_serializing") => serde.never_serialized = true,
                Some("flatten") => serde.flatten = true,
                Some("rename" | "alias") => {
                    serde.names.extend(options(&option).iter().chain([&option]).filter_map(text))
                }
                Some("with") => serde.with = path(&option),
                Some("serialize_with") => serde.serialize_with = path(&option),
                // The runtime takes a skipped `Option` to be `None` anyway, and most skipped fields are such.
                Some("skip_serializing_if") if text(&option).as_deref() != Some("Option::is_none") => {
                    serde.skip_if = path(&option);
                }
                _ => {}
            }
        }
        serde
    }

    /// Statements that tell the variable `attribute` all this, apart from the names.
    pub fn describe(&self, ty: &TokenStream, owner: &Owner) -> TokenStream {
        let (attribute, any, some) = (local("attribute"), local("any"), quote!(::core::option::Option::Some));
        let mut described = TokenStream::from_iter(self.flatten.then(|| quote!(#attribute.flatten = true;)));
        if self.never_serialized {
            return quote!(#described #attribute.never_serialized = true;);
        }
        let value = local("value");
        let downcast = quote!(let #value = #any.downcast_ref::<#ty>()?;);
        if let Some(skip_if) = self.skip_if.as_ref().map(|path| owner.value_outside(path)) {
            described.extend(quote!(#attribute.skip_if = #some(|#any| { #downcast #some(#skip_if(#value)) });));
        }
        if let Some(call) = self.serialization(&value, owner) {
            described.extend(quote!(#attribute.serialize_with = #some(|#any| { #downcast #some(#call) });));
        }
        described
    }

    /// The call of the field's own serializer, if it has one.
    fn serialization(&self, value: &Ident, owner: &Owner) -> Option<TokenStream> {
        let arguments = quote!((#value, <__edcyt::Observer as ::core::default::Default>::default()));
        if let Some(function) = self.serialize_with.as_ref().map(|path| owner.value_outside(path)) {
            return Some(quote!(#function #arguments));
        }
        let with = self.with.as_ref()?;
        if is_module(with) {
            return Some(quote!({ use __edcyt::no_serializer::serialize; { use #with::*; serialize #arguments } }));
        }
        let with = owner.value_outside(with);
        Some(quote!({ use __edcyt::no_serializer::Absent as _; #with::serialize #arguments }))
    }
}

/// By the convention that only a type's name has a capital.
fn is_module(path: &ExprPath) -> bool {
    let is_lower_case = |ident: &Ident| !name(ident).contains(char::is_uppercase);
    path.qself.is_none() && path.path.segments.iter().all(|one| one.arguments.is_none() && is_lower_case(&one.ident))
}

fn options(meta: &Meta) -> Vec<Meta> {
    let parsed =
        meta.require_list().and_then(|list| list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated));
    parsed.unwrap_or_default().into_iter().collect()
}

fn literal(meta: &Meta) -> Option<&syn::LitStr> {
    match &meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text),
        _ => None,
    }
}

fn text(meta: &Meta) -> Option<String> {
    literal(meta).map(syn::LitStr::value)
}

fn path(meta: &Meta) -> Option<ExprPath> {
    literal(meta)?.parse().ok()
}
