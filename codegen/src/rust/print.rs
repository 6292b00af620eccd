//! Tokens to text. `prettyplease` does the layout; this adds the blank lines that it leaves out,
//! and puts a function of one short expression on one line.

use proc_macro2::TokenStream;
use quote::quote;

const WIDTH: usize = 116;

/// Items with a blank line between them. Each is parsed alone, which keeps memory flat.
pub fn items(items: impl IntoIterator<Item = TokenStream>) -> String {
    items.into_iter().map(|item| tidy(&unparse(item))).collect::<Vec<_>>().join("\n")
}

/// A module with its items inside it.
pub fn module(declaration: TokenStream, contents: &str) -> String {
    let head = unparse(quote!(#declaration {}));
    let mut text = head.trim_end().trim_end_matches('}').to_owned() + "\n";
    for line in contents.lines() {
        text.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
    }
    text + "}\n"
}

fn unparse(tokens: TokenStream) -> String {
    syn::parse2(tokens)
        .map_or_else(|error| format!("{}\n", error.to_compile_error()), |file| prettyplease::unparse(&file))
}

fn tidy(text: &str) -> String {
    let lines: Vec<_> = text.lines().collect();
    let mut out = String::with_capacity(text.len());
    let (mut i, mut closed_at) = (0, None);
    while let Some(line) = lines.get(i) {
        let code = line.trim_start();
        let indent = line.len() - code.len();
        let starts_item = ["///", "#[", "impl", "pub ", "const ", "fn ", "::regloom::"]
            .iter()
            .any(|start| code.starts_with(start));
        let is_setter = code.starts_with("/// Sets `") || (code.starts_with("impl") && code.ends_with("{}"));
        if closed_at == Some(indent) && starts_item && !is_setter {
            out.push('\n');
        }
        let is_function = code.ends_with('{')
            && ["fn ", "pub fn ", "pub const fn "].iter().any(|start| code.starts_with(start));
        let joined = match lines.get(i + 1..i + 3) {
            Some([body, end]) if is_function && end.trim_start() == "}" => {
                Some(format!("{line} {} }}", body.trim_start()))
            }
            _ => None,
        };
        let joined = joined.filter(|joined| joined.len() <= WIDTH);
        let line = joined.as_deref().unwrap_or(line);
        let ends_statement = line.ends_with(';')
            && (indent == 0 && !code.starts_with("pub const")
                || ["pub const RESET", "};", ");", "::regloom::values"]
                    .iter()
                    .any(|start| code.starts_with(start)));
        let closes = line.ends_with('}') || ends_statement || code.starts_with("#![cfg_attr");
        closed_at = (closes && !code.starts_with("///") && !code.starts_with("pub mod")).then_some(indent);
        // A macro's arguments are printed as bare tokens.
        let line = &if code.starts_with("///") { line.to_owned() } else { line.replacen(" : ", ": ", 1) };
        out.extend([line.as_str(), "\n"]);
        i += if joined.is_some() { 3 } else { 1 };
    }
    out
}
