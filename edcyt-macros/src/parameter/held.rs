//! The owned value behind a parameter that borrows.

use syn::{Type, TypeParamBound, parse_quote};

use crate::tokens::{bare, first_argument, last_segment, words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lending {
    Moved,
    Shared,
    Exclusive,
    /// `&dyn Trait`, where a `Box` is held, or else an `Arc` or an `Rc`.
    SharedObject,
    /// `&str`, `&mut dyn Trait` and the like, where an owned form is held.
    SharedDeref,
    ExclusiveDeref,
    /// `Option<&T>`, where `T` is held.
    InOption,
    /// `Option<&str>` and the like, where an owned form is held.
    DerefInOption,
}

pub fn held(ty: &Type) -> Option<(Type, Lending)> {
    let is_named = |ty: &Type| !words(ty).iter().any(|word| word == "impl");
    let option_of = last_segment(ty).filter(|segment| segment.ident == "Option").and_then(first_argument);
    let (held, lending) = match (bare(ty), option_of.map(bare)) {
        (Type::Reference(reference), _) => match (owned(&reference.elem), reference.mutability) {
            (Some(owned), None) if matches!(bare(&reference.elem), Type::TraitObject(_)) => {
                (owned, Lending::SharedObject)
            }
            (Some(owned), None) => (owned, Lending::SharedDeref),
            (Some(owned), Some(_)) => (owned, Lending::ExclusiveDeref),
            (None, None) => ((*reference.elem).clone(), Lending::Shared),
            (None, Some(_)) => ((*reference.elem).clone(), Lending::Exclusive),
        },
        (_, Some(Type::Reference(reference))) if reference.mutability.is_none() => {
            match (owned(&reference.elem), &reference.elem) {
                (Some(owned), _) => (parse_quote!(::core::option::Option<#owned>), Lending::DerefInOption),
                (None, sized) => (parse_quote!(::core::option::Option<#sized>), Lending::InOption),
            }
        }
        (Type::ImplTrait(bounds), _) => (bounds.bounds.iter().find_map(convertible)?, Lending::Moved),
        _ => (ty.clone(), Lending::Moved),
    };
    is_named(&held).then_some((held, lending))
}

/// What a `Box` holds.
pub fn unboxed(boxed: &Type) -> &Type {
    last_segment(boxed).and_then(first_argument).unwrap_or(boxed)
}

/// The owned form of a type without a size.
fn owned(ty: &Type) -> Option<Type> {
    match (bare(ty), last_segment(ty).filter(|segment| segment.arguments.is_none())) {
        (Type::Slice(syn::TypeSlice { elem, .. }), _) => Some(parse_quote!(::std::vec::Vec<#elem>)),
        (Type::TraitObject(object), _) => Some(parse_quote!(::std::boxed::Box<#object>)),
        (_, Some(segment)) if segment.ident == "str" => Some(parse_quote!(::std::string::String)),
        (_, Some(segment)) if segment.ident == "Path" => Some(parse_quote!(<#ty as ::std::borrow::ToOwned>::Owned)),
        _ => None,
    }
}

/// A type that satisfies `impl Into<T>`, `impl AsRef<T>` or `impl ToString`.
fn convertible(bound: &TypeParamBound) -> Option<Type> {
    let TypeParamBound::Trait(bound) = bound else { return None };
    let segment = bound.path.segments.last()?;
    match (segment.ident.to_string().as_str(), first_argument(segment)) {
        ("Into", Some(target)) => Some(target.clone()),
        ("AsRef", Some(target)) => owned(target),
        ("IntoIterator", Some(item)) => Some(parse_quote!(::std::vec::Vec<#item>)),
        ("ToString" | "Display", None) => Some(parse_quote!(::std::string::String)),
        _ => None,
    }
}
