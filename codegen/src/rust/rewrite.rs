//! Adapts a directive's expression to generated code.
//!
//! An operation that could panic or wrap becomes a call that returns an error. A reader holds
//! fields as values and a writer holds them as references, so an expression that was written for a
//! reader also gets the dereferences that it needs in a writer.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, Pat, UnOp, parse_quote};

use super::Emitter;
use super::expression::{BUILT, References};
use super::operands::Operands;
use crate::model::Ty;
use crate::syntax::{MacroArguments, assigns, bare, is_among, last_name, variable};

/// Methods that take `self` by value, so the receiver must be dereferenced first.
const TAKE_SELF: &str = "into try_into into_iter min max clamp cmp eq ne";

impl Emitter<'_> {
    /// The adapted expression, and whether a closure in it records its failures in the guard.
    pub fn rewritten(&self, expr: &Expr, references: &References) -> (Expr, bool) {
        let mut rewriter = Rewriter {
            emitter: self,
            references: references.clone(),
            in_closure: false,
            needs_guard: false,
            operands: Operands::new(self.spec, self.layout),
        };
        let mut expr = bare(expr).clone();
        rewriter.visit_expr_mut(&mut expr);
        (self.with_stream(expr), rewriter.needs_guard)
    }
}

/// Whether the expression is constant, so that the compiler itself reports an overflow.
fn is_constant(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Lit(_) => true,
        Expr::Path(path) => !last_name(&path.path).contains(char::is_lowercase),
        Expr::Cast(cast) => is_constant(&cast.expr),
        Expr::Unary(unary) => is_constant(&unary.expr),
        Expr::Binary(binary) => is_constant(&binary.left) && is_constant(&binary.right),
        Expr::Range(range) => range
            .start
            .iter()
            .chain(&range.end)
            .all(|end| is_constant(end)),
        _ => false,
    }
}

struct Rewriter<'a> {
    emitter: &'a Emitter<'a>,
    references: References,
    in_closure: bool,
    needs_guard: bool,
    operands: Operands<'a>,
}

impl Rewriter<'_> {
    fn is_reference(&self, expr: &Expr) -> bool {
        variable(expr).is_some_and(|name| self.references.contains(&name))
    }

    /// Visits an expression in a position where Rust dereferences automatically.
    fn visit_base(&mut self, base: &mut Expr) {
        if !self.is_reference(base) {
            self.visit_expr_mut(base);
        }
    }

    fn visit_parts(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Field(access) => self.visit_base(&mut access.base),
            Expr::Index(index) => {
                self.visit_base(&mut index.expr);
                self.visit_expr_mut(&mut index.index);
            }
            Expr::MethodCall(call) if !is_among(TAKE_SELF, &call.method) => {
                self.visit_base(&mut call.receiver);
                call.args
                    .iter_mut()
                    .for_each(|argument| self.visit_expr_mut(argument));
            }
            Expr::Closure(closure) => {
                let outer = std::mem::replace(&mut self.in_closure, true);
                self.visit_expr_closure_mut(closure);
                self.in_closure = outer;
            }
            Expr::Let(binding) => {
                self.visit_expr_mut(&mut binding.expr);
                self.visit_pat_mut(&mut binding.pat);
            }
            Expr::Repeat(repeat) => self.visit_expr_mut(&mut repeat.expr),
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    /// The value of a call that returns `Result<_, ExpressionError>`.
    fn checked(&mut self, call: TokenStream) -> Expr {
        self.needs_guard |= self.in_closure;
        match self.in_closure {
            true => parse_quote!(__guard.take(#call)),
            false => parse_quote!(#call.at(__field)?),
        }
    }

    fn binary(&mut self, binary: &syn::ExprBinary) -> Option<Expr> {
        let (left, right) = (bare(&binary.left), bare(&binary.right));
        let is_literal = matches!(right, Expr::Lit(_));
        let (name, is_safe) = match binary.op {
            BinOp::Add(_) | BinOp::AddAssign(_) => ("add", false),
            BinOp::Sub(_) | BinOp::SubAssign(_) => ("sub", false),
            BinOp::Mul(_) | BinOp::MulAssign(_) => ("mul", false),
            BinOp::Div(_) | BinOp::DivAssign(_) => ("div", is_literal),
            BinOp::Rem(_) | BinOp::RemAssign(_) => ("rem", is_literal),
            BinOp::Shl(_) | BinOp::ShlAssign(_) => ("shl", is_constant(right)),
            BinOp::Shr(_) | BinOp::ShrAssign(_) => ("shr", is_constant(right)),
            _ => return None,
        };
        let is_other = self.operands.is_not_number(left) || self.operands.is_not_number(right);
        if is_safe || is_other || is_constant(left) && is_constant(right) {
            return None;
        }
        let function = format_ident!("{name}");
        let value = self.checked(quote!(wire::#function(#left, #right)));
        Some(match assigns(binary.op) {
            true => parse_quote!(#left = #value),
            false => value,
        })
    }

    fn method(&mut self, call: &syn::ExprMethodCall) -> Option<Expr> {
        let (name, arguments) = (&call.method, &call.args);
        let (receiver, turbofish) = (bare(&call.receiver), &call.turbofish);
        if self.emitter.spec.has_function(&name.to_string()) {
            return None;
        }
        let call = match (name.to_string().as_str(), arguments.len()) {
            ("pow" | "abs", _) if self.operands.is_not_number(receiver) => return None,
            ("pow" | "div_ceil" | "next_multiple_of", 1) | ("abs" | "sum" | "product", 0) => {
                let arguments = arguments.iter();
                quote!(wire::#name #turbofish(#receiver #(, #arguments)*))
            }
            ("unwrap", 0) | ("expect", 1) if self.is_reference(receiver) => {
                quote!(wire::unwrap(*#receiver))
            }
            ("unwrap", 0) | ("expect", 1) => quote!(wire::unwrap(#receiver)),
            _ => return None,
        };
        Some(self.checked(call))
    }

    fn index(&mut self, access: &syn::ExprIndex) -> Option<Expr> {
        let (items, index) = (&access.expr, bare(&access.index));
        let is_whole =
            matches!(index, Expr::Range(all) if all.start.is_none() && all.end.is_none());
        let mut fields = self.emitter.layout.fields();
        let is_array = variable(items).is_some_and(|name| {
            fields.any(|field| field.name == name && matches!(field.ty, Ty::Array(..)))
        });
        if is_whole || is_array && is_constant(index) || self.operands.is_not_slice(items) {
            return None;
        }
        let call = match self.is_reference(items) {
            true => quote!(wire::index(#items, #index)),
            false => quote!(wire::index(&#items, #index)),
        };
        if self.in_closure && !matches!(index, Expr::Range(_)) {
            return Some(self.checked(quote!(#call.cloned())));
        }
        let item = self.checked(call);
        Some(parse_quote!(*#item))
    }
}

impl VisitMut for Rewriter<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some(adapted) = self.emitter.names.adapt(expr) {
            *expr = adapted;
        }
        if variable(expr).is_some_and(|name| name == "self") && self.references.contains(BUILT) {
            *expr = parse_quote!(__value);
            return;
        }
        if self.is_reference(expr) {
            *expr = parse_quote!(*#expr);
            return;
        }
        if let Expr::Reference(borrow) = expr
            && self.is_reference(&borrow.expr)
        {
            *expr = (*borrow.expr).clone();
            return;
        }
        let outer = self.references.clone();
        self.visit_parts(expr);
        if matches!(
            expr,
            Expr::Closure(_) | Expr::Block(_) | Expr::If(_) | Expr::Macro(_)
        ) {
            self.references = outer;
        }
        let replacement = match &*expr {
            Expr::Binary(binary) => self.binary(binary),
            Expr::MethodCall(call) => self.method(call),
            Expr::Index(access) => self.index(access),
            Expr::Try(attempt) if !self.in_closure => {
                let result = &attempt.expr;
                Some(parse_quote!(__field.accept(#result)?))
            }
            Expr::Unary(unary) if self.operands.is_not_number(&unary.expr) => None,
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) && !is_constant(&unary.expr) => {
                let operand = bare(&unary.expr);
                Some(self.checked(quote!(wire::neg(#operand))))
            }
            Expr::Paren(inner) if matches!(*inner.expr, Expr::Try(_) | Expr::MethodCall(_)) => {
                Some((*inner.expr).clone())
            }
            _ => None,
        };
        if let Some(replacement) = replacement {
            *expr = replacement;
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let Some(mut arguments) = MacroArguments::of(call) else {
            return;
        };
        for value in &mut arguments.values {
            self.visit_expr_mut(value);
        }
        if let Some(pattern) = &mut arguments.pattern {
            self.visit_pat_mut(pattern);
        }
        if let Some(guard) = &mut arguments.guard {
            self.visit_expr_mut(guard);
        }
        call.tokens = arguments.tokens();
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        if self.is_reference(&field.expr) {
            field.colon_token = Some(Default::default());
        }
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        let outer = self.references.clone();
        visit_mut::visit_arm_mut(self, arm);
        self.references = outer;
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local
            .init
            .iter_mut()
            .for_each(|init| self.visit_local_init_mut(init));
        self.visit_pat_mut(&mut local.pat);
    }

    /// A pattern's bindings hide the fields of the same names.
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        struct Bindings<'a>(&'a mut References);
        impl syn::visit::Visit<'_> for Bindings<'_> {
            fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
                self.0.remove(&binding.ident.to_string());
                syn::visit::visit_pat_ident(self, binding);
            }
        }
        syn::visit::Visit::visit_pat(&mut Bindings(&mut self.references), pattern);
        self.operands.bind(pattern);
    }

    /// A function or a constant inside a block sees neither the field nor the guard.
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}
