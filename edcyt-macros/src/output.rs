//! The layers around a function's result, and the code that takes them off.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{PathSegment, ReturnType, Signature, Type, TypeParamBound};

use crate::tokens::{bare, first_argument, last_segment, local, web_wrapper, words};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Future,
    /// Perhaps a `Result` or an `Option`. The compiler decides by type, so aliases work and other types pass through.
    Fallible,
    WebWrapper,
    /// `(StatusCode, …, body)`
    Status,
    /// An axum response, which shows its data only as JSON.
    Response,
}

pub struct Output {
    layers: Vec<Layer>,
    /// The written type says that there is at most one row.
    pub is_single: bool,
}

/// What else is known of the function.
#[derive(Clone, Copy)]
pub struct Context {
    pub has_view: bool,
    pub takes_web_state: bool,
}

const COLLECTIONS: [&str; 8] =
    ["Vec", "VecDeque", "HashMap", "BTreeMap", "HashSet", "BTreeSet", "IndexMap", "Iterator"];

impl Output {
    pub fn of(signature: &Signature, context: Context) -> Self {
        let mut layers = Vec::from_iter(signature.asyncness.map(|_| Layer::Future));
        let ReturnType::Type(_, written) = &signature.output else { return Self { layers, is_single: true } };
        let mut ty = Some(&**written);
        while let Some((layer, inner)) = ty.and_then(|ty| outermost(ty, context)) {
            layers.push(layer);
            ty = inner;
        }
        // A name that is not known here may be an alias for up to two of them.
        let opened = layers.iter().rev().take_while(|layer| **layer == Layer::Fallible).count();
        if ty.is_none_or(|ty| last_segment(ty).is_some()) && layers.last() != Some(&Layer::Response) {
            layers.extend(std::iter::repeat_n(Layer::Fallible, 2_usize.saturating_sub(opened)));
        }
        let mentions = |names: &[&str]| words(written).iter().any(|word| names.contains(&word.as_str()));
        let is_single = mentions(&["Option"]) && !mentions(&COLLECTIONS) && !context.has_view;
        Self { layers, is_single }
    }

    pub fn is_async(&self) -> bool {
        self.layers.first() == Some(&Layer::Future)
    }

    /// Statements that leave what is inside all layers in `out`, or else return the refusal.
    pub fn unwrap(&self) -> TokenStream {
        let (call, out, head) = (local("call"), local("out"), local("head"));
        let step = |layer: &Layer| match layer {
            Layer::Future => quote!(let #out = #call.wait(#out)?;),
            Layer::Fallible => quote!(let #out = __edcyt::Layer::of(#out).open()?;),
            Layer::WebWrapper => quote!(let #out = #out.0;),
            Layer::Status => quote!(let (#head, .., #out) = #out; __edcyt::observe!(#head)?;),
            Layer::Response => quote! {
                let (#head, #out) = ::axum::response::IntoResponse::into_response(#out).into_parts();
                let #out = #call.wait(::axum::body::to_bytes(#out, usize::MAX))?;
                let #out = __edcyt::http_body(#head.status.as_u16(), #out.as_deref().unwrap_or_default())?;
            },
        };
        self.layers.iter().map(step).collect()
    }
}

fn outermost(ty: &Type, context: Context) -> Option<(Layer, Option<&Type>)> {
    let is_axum = !context.has_view && (context.takes_web_state || words(ty).iter().any(|word| word == "axum"));
    let by_bound = |segment: &'_ PathSegment| match segment.ident.to_string().as_str() {
        "Future" => Some(Layer::Future),
        "IntoResponse" if is_axum => Some(Layer::Response),
        _ => None,
    };
    match bare(ty) {
        Type::ImplTrait(syn::TypeImplTrait { bounds, .. }) | Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
            let mut traits = bounds.iter().filter_map(|bound| match bound {
                TypeParamBound::Trait(bound) => bound.path.segments.last(),
                _ => None,
            });
            traits.find_map(|segment| Some((by_bound(segment)?, first_argument(segment))))
        }
        Type::Tuple(tuple) if tuple.elems.len() > 1 && !context.has_view => {
            let has_status = last_segment(tuple.elems.first()?).is_some_and(|first| first.ident == "StatusCode");
            (has_status || web_wrapper(tuple.elems.last()?).is_some()).then(|| (Layer::Status, tuple.elems.last()))
        }
        _ => {
            let (segment, inner) = last_segment(ty).map(|segment| (segment, first_argument(segment)))?;
            let name = segment.ident.to_string();
            let holds_wrapper = inner.and_then(web_wrapper).is_some() && !COLLECTIONS.contains(&name.as_str());
            match name.as_str() {
                _ if web_wrapper(ty).is_some() => Some((Layer::WebWrapper, inner)),
                "Pin" | "Box" => outermost(inner?, context).filter(|(layer, _)| *layer == Layer::Future),
                "BoxFuture" | "LocalBoxFuture" => Some((Layer::Future, inner)),
                "Response" if is_axum && inner.is_none() => Some((Layer::Response, None)),
                _ if name == "Option" || name.ends_with("Result") || holds_wrapper => Some((Layer::Fallible, inner)),
                _ => None,
            }
        }
    }
}
