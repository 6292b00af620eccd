//! Regloom's macros: [`chip!`] makes a driver of a description, and [`layout!`] states how a board
//! is wired. A crate that uses either also depends on `regloom`.

mod chip;

use proc_macro::TokenStream;

/// Expands to the driver for a description, as `chip!("chips/mine.yaml");`.
///
/// The path is relative to `Cargo.toml`. The crate is rebuilt when the file changes, and a mistake
/// in it gives the diagnostics of `regloom check`.
#[proc_macro]
pub fn chip(input: TokenStream) -> TokenStream {
    syn::parse(input).map_or_else(syn::Error::into_compile_error, |path| chip::expand(&path)).into()
}

/// Declares a board: its chips, and the LEDs behind each pixel.
///
/// This is the macro of `regloom-layout`, whose docs have its syntax. That crate builds much sooner,
/// so take it from there unless you need [`chip!`] too.
#[proc_macro]
pub fn layout(input: TokenStream) -> TokenStream {
    regloom_layout_expand::layout(input.into()).into()
}
