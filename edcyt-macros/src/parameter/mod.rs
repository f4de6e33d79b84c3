//! A function's parameters: what the runtime must hold for each, and how that becomes the argument.

mod held;
mod pattern;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Block, Expr, FnArg, Ident, Pat, Path, ReceiverKind, Signature, Type, parse_quote};

use crate::errors::Errors;
use crate::owner::Owner;
use crate::tokens::{is_punct, local, name, rewrite, web_wrapper, words};
use held::{Lending, held, unboxed};
use pattern::{as_written, collect_bindings};

pub struct Parameter {
    position: usize,
    /// `None` for `self`.
    pattern: Option<Pat>,
    ty: Type,
    /// Each name that the pattern binds, with the path to its value within the held one.
    bindings: Vec<(String, Vec<String>)>,
    /// The web wrappers around the held value, outermost first.
    wrappers: Vec<Path>,
    /// The type that the runtime holds, and how it is lent. `None` for an `impl Trait` that names no type.
    held: Option<(Type, Lending)>,
    given: Option<Given>,
}

/// What `args` says.
pub struct Given {
    pub value: Expr,
    /// The parameters of its closure.
    pub fixtures: Vec<Parameter>,
}

/// The variable that stands for `self`.
pub fn receiver() -> Ident {
    local("__self")
}

pub fn of_signature(signature: &Signature, body: &Block) -> Vec<Parameter> {
    let parameter = |(position, input): (usize, &FnArg)| match input {
        FnArg::Typed(typed) => Parameter::new(position, Some(as_written(&typed.pat, body)), (*typed.ty).clone()),
        FnArg::Receiver(receiver) => Parameter::new(
            position,
            None,
            match &receiver.kind {
                ReceiverKind::Reference(_, _, mutability) => parse_quote!(&#mutability Self),
                ReceiverKind::Typed(_, ty) => (**ty).clone(),
                _ => parse_quote!(Self),
            },
        ),
    };
    signature.inputs.iter().enumerate().map(parameter).collect()
}

impl Parameter {
    pub fn new(position: usize, pattern: Option<Pat>, ty: Type) -> Self {
        let (mut wrappers, mut inner) = (Vec::new(), &ty);
        while let Some((wrapper, wrapped)) = web_wrapper(inner) {
            wrappers.push(wrapper);
            inner = wrapped;
        }
        let mut bindings = Vec::new();
        match &pattern {
            Some(pattern) => collect_bindings(pattern, &[], &mut bindings),
            None => bindings.push(("self".to_owned(), Vec::new())),
        }
        Self { position, pattern, held: held(inner), ty, bindings, wrappers, given: None }
    }

    pub fn binds(&self, word: &str) -> bool {
        self.bindings.iter().any(|(name, _)| name == word) || (self.pattern.is_none() && receiver() == word)
    }

    /// Whether this name stands for the whole value.
    pub fn is_called(&self, word: &str) -> bool {
        self.bindings.iter().any(|(name, path)| name == word && path.is_empty())
    }

    pub fn give(&mut self, given: Given) {
        self.given = Some(given);
    }

    pub fn is_given(&self) -> bool {
        self.given.is_some()
    }

    pub fn is_web_state(&self) -> bool {
        let is_state =
            |wrapper: &Path| wrapper.segments.last().is_some_and(|s| s.ident == "State" || s.ident == "Extension");
        self.wrappers.iter().any(is_state)
    }

    pub fn validate(&self, errors: &mut Errors) {
        if self.held.is_none() && self.given.is_none() {
            errors.at(&self.ty, "edcyt cannot choose a type for this parameter; give it a value with `args(…)`, or annotate an adapter in the test file that calls this function with a concrete type");
        }
    }

    /// The parameters that the runtime must hold before this one can be passed.
    pub fn positions(&self) -> Vec<usize> {
        self.given.as_ref().map_or(vec![self.position], |given| given.fixtures.iter().map(|one| one.position).collect())
    }

    /// Statements that come before the argument, and the argument.
    pub fn pass(&self, owner: &Owner) -> (TokenStream, TokenStream) {
        let (call, position, variable) = (local("call"), self.position, self.variable());
        let wrap = |inner, wrapper: &Path| match wrapper.segments.last() {
            Some(last) if last.ident == "Data" => quote!(#wrapper::new(#inner)),
            _ => quote!(#wrapper(#inner)),
        };
        if let Some(given) = &self.given {
            let wrappers = if self.is_wrapped(&given.value) { &[] } else { self.wrappers.as_slice() };
            return (self.evaluate(given, owner), wrappers.iter().rfold(quote!(#variable), wrap));
        }
        let Some((ty, lending)) = &self.held else { return Default::default() };
        let ty = owner.type_outside(if *lending == Lending::SharedObject { unboxed(ty) } else { ty });
        let (before, argument) = match lending {
            Lending::Moved => (None, quote!(#call.take::<#ty>(#position))),
            Lending::Exclusive => (Some(quote!(mut #variable = #call.borrow_mut)), quote!(&mut *#variable)),
            Lending::Shared => (Some(quote!(#variable = #call.borrow)), quote!(&*#variable)),
            Lending::SharedObject => (Some(quote!(#variable = #call.borrow_object)), quote!(&*#variable)),
            Lending::ExclusiveDeref => (Some(quote!(mut #variable = #call.borrow_mut)), quote!(&mut **#variable)),
            Lending::SharedDeref => (Some(quote!(#variable = #call.borrow)), quote!(&**#variable)),
            Lending::InOption => (Some(quote!(#variable = #call.borrow)), quote!(#variable.as_ref())),
            Lending::DerefInOption => (Some(quote!(#variable = #call.borrow)), quote!(#variable.as_deref())),
        };
        (
            before.map(|before| quote!(let #before::<#ty>(#position);)).unwrap_or_default(),
            self.wrappers.iter().rfold(argument, wrap),
        )
    }

    pub fn variable(&self) -> Ident {
        local(format!("argument{}", self.position))
    }

    /// Whether the expression makes the web wrapper itself, and not just what goes into it.
    fn is_wrapped(&self, value: &Expr) -> bool {
        let outermost = self.wrappers.first().and_then(|wrapper| wrapper.segments.last());
        matches!(value, Expr::Call(call) if outermost.is_some_and(|one| words(&call.func).contains(&name(&one.ident))))
    }

    fn evaluate(&self, given: &Given, owner: &Owner) -> TokenStream {
        let mut ty = &self.ty;
        while let Some((_, inner)) = web_wrapper(ty).filter(|_| !self.is_wrapped(&given.value)) {
            ty = inner;
        }
        let (variable, value, annotation) = (self.variable(), owner.value_outside(&given.value), annotation(ty, owner));
        let fixtures = given.fixtures.iter().map(|fixture| fixture.bind(owner));
        let statements = quote_spanned!(given.value.span()=> #(#fixtures)* let #variable #annotation = #value;);
        // The fixtures are given back before the call borrows them again, unless the value may point into one.
        if self.may_borrow() { statements } else { quote!(let #variable = { #statements #variable };) }
    }

    fn may_borrow(&self) -> bool {
        let written = self.ty.to_token_stream();
        written.to_string().contains(['&', '\'']) || words(written).iter().any(|word| word == "impl")
    }

    /// Statements that bind the parameter's names, as the function's body sees them.
    pub fn bind(&self, owner: &Owner) -> TokenStream {
        let (before, argument) = self.pass(owner);
        let pattern = self.pattern.as_ref().map_or(receiver().into_token_stream(), |one| owner.value_outside(one));
        let annotation = annotation(&self.ty, owner);
        quote!(#before let #pattern #annotation = #argument;)
    }

    /// The parameter as a value of the runtime. `compares`: whether a patch may need to tell two values of it apart.
    pub fn describe(&self, owner: &Owner, compares: bool) -> TokenStream {
        let bindings = self.bindings.iter().map(|(name, path)| quote!((#name, &[#(#path),*])));
        let bindings = quote!(&[#(#bindings),*]);
        let Some((ty, lending)) = self.held.as_ref().filter(|_| self.given.is_none()) else {
            let may_borrow = self.may_borrow();
            return quote!(__edcyt::Parameter::given(#bindings, #may_borrow));
        };
        let (object, ty) = (owner.type_outside(unboxed(ty)), owner.type_outside(ty));
        let can = quote!(__edcyt::Can::<#ty>);
        let described = match lending {
            Lending::Moved => quote!(moved::<#ty>(#bindings, #can::BUILD, #can::CLONE)),
            Lending::Exclusive | Lending::ExclusiveDeref => quote!(exclusive::<#ty>(#bindings, #can::BUILD)),
            Lending::SharedObject => quote!(shared::<#ty>(#bindings, #can::BUILD).or_counted::<#object>()),
            _ => quote!(shared::<#ty>(#bindings, #can::BUILD)),
        };
        let compared = compares.then(|| quote!(.compared(#can::EQUAL, #can::DEBUG)));
        quote!(__edcyt::Parameter::#described #compared)
    }

    pub fn fixtures(&self) -> &[Self] {
        self.given.as_ref().map_or(&[], |given| &given.fixtures)
    }
}

/// `: Type` for a `let`, with its lifetimes left to inference. An `impl Trait` cannot be named there.
fn annotation(ty: &Type, owner: &Owner) -> Option<TokenStream> {
    let inferred = rewrite(owner.type_outside(ty), &mut |trees| is_punct(trees.first(), '\'').then(|| (2, quote!('_))));
    (!words(ty).iter().any(|word| word == "impl")).then(|| quote!(: #inferred))
}
