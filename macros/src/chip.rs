//! `chip!`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use regloom_codegen::rust::Rust;
use regloom_model::{Error, pipeline};
use std::{env, path::Path};

pub fn expand(path: &syn::LitStr) -> TokenStream {
    let name = path.value();
    let file = Path::new(&env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&name);
    let bytes = match pipeline::read(&file) {
        Ok(bytes) => bytes,
        Err(error) => return refuse(path, &error),
    };
    let checked = match pipeline::parse(&name, &bytes) {
        Ok(checked) => checked,
        Err(error) => return refuse(path, &error),
    };

    // A deprecation is the one way for a macro to warn on stable Rust.
    let warning = (!checked.warnings.is_empty()).then(|| {
        let note = format!("\n{}", checked.warnings);
        quote_spanned!(path.span()=> const _: () = { #[deprecated(note = #note)] struct Description; let _ = Description; };)
    });
    // Including the file is what has Cargo watch it.
    let (file, driver) = (file.to_string_lossy(), Rust::new(&checked.chip).tokens());
    quote!(const _: &[u8] = ::core::include_bytes!(#file); #warning #driver)
}

fn refuse(path: &syn::LitStr, error: &Error) -> TokenStream {
    let text = error.to_string();
    // The compiler puts its own `error: ` first.
    syn::Error::new(path.span(), text.strip_prefix("error: ").unwrap_or(&text)).into_compile_error()
}
