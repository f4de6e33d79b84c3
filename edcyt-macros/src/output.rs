//! The layers around a function's result, and the code that takes them off.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, Pat, PathSegment, ReturnType, Signature, Type, TypeParamBound};

use crate::crate_path::is_linked;
use crate::tokens::{bare, first_argument, last_segment, local, web_wrapper, words};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layer {
    Future,
    /// Perhaps a `Result` or an `Option`. The compiler decides by type, so aliases work and other types pass through.
    Fallible,
    /// Perhaps a `Result`. An `Option` stays as it is.
    Result,
    WebWrapper,
    /// `(StatusCode, …, body)`
    Status,
    /// An axum response, which shows its data only as JSON.
    Response,
    /// A type called `Response`. The compiler decides whether it is axum's, and any other passes through.
    PerhapsResponse,
}

pub struct Output {
    layers: Vec<Layer>,
    /// The written type says that there is at most one row.
    pub is_single: bool,
}

/// What else is known of the function.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub view: Option<&'a Expr>,
    pub takes_web_state: bool,
}

const COLLECTIONS: [&str; 8] =
    ["Vec", "VecDeque", "HashMap", "BTreeMap", "HashSet", "BTreeSet", "IndexMap", "Iterator"];

impl Output {
    pub fn of(signature: &Signature, context: Context<'_>) -> Self {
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
        if context.view.is_some_and(|view| takes_option(view, written)) {
            let innermost = layers.iter_mut().rev().take_while(|layer| **layer == Layer::Fallible);
            innermost.for_each(|layer| *layer = Layer::Result);
        }
        let mentions = |names: &[&str]| words(written).iter().any(|word| names.contains(&word.as_str()));
        let is_single = mentions(&["Option"]) && !mentions(&COLLECTIONS) && context.view.is_none();
        Self { layers, is_single }
    }

    pub fn is_async(&self) -> bool {
        self.layers.first() == Some(&Layer::Future)
    }

    /// Statements that leave what is inside all layers in `out`, or else return the refusal.
    pub fn unwrap(&self) -> TokenStream {
        let (call, out, head) = (local("call"), local("out"), local("head"));
        let read_body = quote! {
            |#out: ::axum::response::Response| {
                let (#head, #out) = #out.into_parts();
                let #out = #call.wait(::axum::body::to_bytes(#out, usize::MAX))?;
                __edcyt::http_body(#head.status.as_u16(), #out.as_deref().unwrap_or_default())
            }
        };
        let step = |layer: &Layer| match layer {
            Layer::Future => quote!(let #out = #call.wait(#out)?;),
            Layer::Fallible => quote!(let #out = __edcyt::Layer::of(#out).open()?;),
            Layer::Result => quote!(let #out = __edcyt::Layer::of(#out).made()?;),
            Layer::WebWrapper => quote!(let #out = #out.0;),
            Layer::Status => quote!(let (#head, .., #out) = #out; __edcyt::observe!(#head)?;),
            Layer::Response => quote!(let #out = (#read_body)(::axum::response::IntoResponse::into_response(#out))?;),
            Layer::PerhapsResponse => quote!(let #out = __edcyt::Perhaps::new(#out, #read_body).read_or_keep()?;),
        };
        self.layers.iter().map(step).collect()
    }
}

/// Whether the view's parameter is written as the outermost `Option` of the result, or one that an alias hides. Any
/// other `Option` is the value within the layers, which the view gets as it would any value.
fn takes_option(view: &Expr, result: &Type) -> bool {
    let Expr::Closure(closure) = view else { return false };
    let Some(Pat::Type(parameter)) = closure.inputs.first() else { return false };
    let Some(wanted) = within_option(&parameter.ty) else { return false };
    let mut inwards = std::iter::successors(Some(result), |ty| last_segment(ty).and_then(first_argument));
    let is_wanted = |inner: &Type| inner.to_token_stream().to_string() == wanted.to_token_stream().to_string();
    matches!(wanted, Type::Infer(_)) || inwards.find_map(within_option).is_none_or(is_wanted)
}

fn within_option(ty: &Type) -> Option<&Type> {
    last_segment(ty).filter(|segment| segment.ident == "Option").and_then(first_argument)
}

fn outermost<'t>(ty: &'t Type, context: Context<'_>) -> Option<(Layer, Option<&'t Type>)> {
    let names_axum = || words(ty).iter().any(|word| word == "axum");
    let is_axum = || context.view.is_none() && (context.takes_web_state || names_axum() || is_linked("axum"));
    let by_bound = |segment: &'_ PathSegment| match segment.ident.to_string().as_str() {
        "Future" => Some(Layer::Future),
        "IntoResponse" if is_axum() => Some(Layer::Response),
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
        Type::Tuple(tuple) if tuple.elems.len() > 1 && context.view.is_none() => {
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
                "Response" if inner.is_none_or(|body| words(body).ends_with(&["Body".to_owned()])) && is_axum() => {
                    Some((Layer::PerhapsResponse, None))
                }
                _ if name == "Option" || name.ends_with("Result") || holds_wrapper => Some((Layer::Fallible, inner)),
                _ => None,
            }
        }
    }
}
