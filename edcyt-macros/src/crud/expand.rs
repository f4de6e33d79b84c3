//! The code that describes one annotated function to the runtime, and calls it.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Block, Expr, Pat, Signature};

use super::parse::{Annotation, Setting};
use crate::clause::Verb;
use crate::errors::Errors;
use crate::expression::Expressions;
use crate::owner::Owner;
use crate::parameter::{Given, Parameter};
use crate::registration::Registration;
use crate::routine::{Duty, Routine};
use crate::tokens::{local, name};

/// A function with its clauses.
pub struct Annotated<'a> {
    pub annotation: Annotation,
    pub owner: &'a Owner,
    pub signature: &'a Signature,
    pub body: &'a Block,
}

/// `args` for a field within a parameter.
type FieldArgument = (Vec<String>, Given);

impl Annotated<'_> {
    /// Adds nothing to the registration if there is a mistake.
    pub fn expand(mut self, registration: &mut Registration, errors: &mut Errors) {
        let mistakes = errors.count();
        super::validate::validate(&self.annotation, &self.signature.ident, errors);
        let mut routine = Routine::new(Duty::Crud, self.owner, self.signature, self.body);
        let field_arguments = distribute(std::mem::take(&mut self.annotation.args), &mut routine.parameters, errors);
        routine.validate(errors);
        if errors.count() > mistakes {
            return;
        }
        let mut expressions = Expressions::new(self.owner, &routine.parameters, registration.functions.len());
        let mut described = self.describe_inputs(&routine, &field_arguments, &mut expressions);
        described.extend(self.describe_clauses(&mut expressions));
        described.extend(self.describe_call(&routine, &mut expressions));
        routine.register(&described, registration);
        registration.everywhere.extend(self.annotation.clauses.iter().map(|clause| clause.names(self.owner)));
        expressions.to_tokens(&mut registration.everywhere);
    }

    fn describe_call(&self, routine: &Routine<'_>, expressions: &mut Expressions<'_>) -> TokenStream {
        let (function, call, has_view) = (local("function"), local("call"), self.annotation.view.is_some());
        let output = routine.output(self.annotation.view.as_ref());
        let body = TokenStream::from_iter([routine.call(), output.unwrap(), self.observation()]);
        let single = output.is_single.then(|| quote!(#function.is_single = true;));
        // The call holds expressions of the user's, which every build checks, only with a `view` or an `args`.
        if has_view || routine.parameters.iter().any(Parameter::is_given) {
            let evaluator = expressions.evaluator(&body);
            return quote!(#single #function.answers(#evaluator););
        }
        quote! {
            fn __edcyt_call(#call: &__edcyt::Call) -> __edcyt::Answer { #body }
            #single #function.answers(__edcyt_call);
        }
    }

    fn observation(&self) -> TokenStream {
        let out = local("out");
        let view = self.annotation.view.as_ref().map(|view| {
            let (span, view) = (view.span(), self.owner.value_outside(view));
            let open = quote!(let #out = __edcyt::Layer::of(#out).open()?;);
            quote_spanned!(span=> let #out = __edcyt::viewed(#out, #view); #open #open)
        });
        let answer = local("answer");
        quote!(#view let #answer = __edcyt::observe!(#out); #answer)
    }

    fn describe_inputs(
        &self,
        routine: &Routine<'_>,
        fields: &[FieldArgument],
        expressions: &mut Expressions<'_>,
    ) -> TokenStream {
        let (function, answer) = (local("function"), local("answer"));
        let compares = self.annotation.has(|verb| verb == Verb::Patch);
        let mut fixtures: Vec<_> = routine.parameters.iter().flat_map(Parameter::fixtures).collect();
        fixtures.extend(fields.iter().flat_map(|(_, given)| &given.fixtures));
        fixtures.sort_by_key(|fixture| fixture.positions());
        let parameters = routine.parameters.iter().map(|one| one.describe(self.owner, compares));
        let fixtures = fixtures.iter().map(|one| one.describe(self.owner, false));
        let mut described = quote!(#(#function.parameter(#parameters);)* #(#function.fixture_of_args(#fixtures);)*);
        for (position, parameter) in routine.parameters.iter().enumerate().filter(|(_, one)| one.is_given()) {
            let ((before, _), variable, needs) =
                (parameter.pass(self.owner), parameter.variable(), parameter.positions());
            let evaluator =
                expressions.evaluator(&quote!(#before let #answer = __edcyt::observe!(&#variable); #answer));
            described.extend(
                quote!(#function.whole_argument(#position, __edcyt::Expression::plain(#evaluator, &[#(#needs),*]));),
            );
        }
        for (path, Given { value, fixtures }) in fields {
            let bindings = fixtures.iter().map(|fixture| fixture.bind(self.owner));
            let needs = fixtures.iter().flat_map(Parameter::positions);
            let is_none = matches!(value, Expr::Path(path) if path.path.is_ident("None"));
            let tokens = if is_none { quote!(()) } else { self.owner.value_outside(value) };
            let result = quote_spanned!(value.span()=> __edcyt::serialized(&(#tokens)));
            let evaluator = expressions.evaluator(&quote!(#(#bindings)* let #answer = #result; #answer));
            described.extend(quote!(#function.field_argument(&[#(#path),*], __edcyt::Expression::plain(#evaluator, &[#(#needs),*]));));
        }
        for Setting { path, value } in &self.annotation.values {
            let (path, values) = (path.iter().map(name), expressions.values(value));
            described.extend(quote!(#function.values(&[#(#path),*], #values);));
        }
        described
    }

    fn describe_clauses(&self, expressions: &mut Expressions<'_>) -> TokenStream {
        let (Annotation { clauses, best, may_refuse, search, .. }, function) = (&self.annotation, local("function"));
        let changes = clauses.iter().filter(|clause| clause.verb.is_change());
        let own = changes.chain(clauses.iter().filter(|clause| clause.verb.is_read())).next();
        let clauses = clauses.iter().map(|clause| {
            let subject = own.filter(|_| clause.verb.is_condition()).unwrap_or(clause);
            clause.describe(&subject.entity, expressions)
        });
        let flags = [best, may_refuse, search].into_iter().flatten();
        quote!(#(#function.clause(#clauses);)* #(#function.#flags = true;)*)
    }
}

/// Hands each of `args` to the parameter that it names, and returns those that must name fields.
fn distribute(args: Vec<Setting>, parameters: &mut [Parameter], errors: &mut Errors) -> Vec<FieldArgument> {
    let (mut fields, mut next_position) = (Vec::new(), parameters.len());
    for Setting { path, value } in args {
        let mut given = Given { value, fixtures: Vec::new() };
        if let Expr::Closure(closure) = given.value.clone() {
            for input in closure.inputs {
                let Pat::Type(typed) = input else {
                    errors.at(input, "write the fixture's type, as in `|user: &User| user.id`");
                    continue;
                };
                given.fixtures.push(Parameter::new(next_position, Some(*typed.pat), *typed.ty));
                next_position += 1;
            }
            given.value = *closure.body;
        }
        let path: Vec<_> = path.iter().map(name).collect();
        match parameters.iter_mut().find(|parameter| path.len() == 1 && parameter.is_called(&path[0])) {
            Some(parameter) => parameter.give(given),
            None => fields.push((path, given)),
        }
    }
    fields
}
