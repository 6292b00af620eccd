//! What the generator gives, for review: each chip's public API, and all of a small fixture.

use quote::ToTokens;
use regloom_cli::generate::{Package, Runtime};
use regloom_codegen::rust::Rust;
use regloom_model::pipeline;
use std::path::Path;
use syn::{ImplItem, Item, Visibility};

fn compact(tokens: impl ToTokens) -> String {
    let noise =
        [":: core :: result :: ", ":: regloom :: ", "bits :: ", "super :: ", "'a , P , B , ", "const "];
    let text = noise.iter().fold(tokens.to_token_stream().to_string(), |text, noise| text.replace(noise, ""));
    let tight = [
        (" :: ", "::"),
        (" < ", "<"),
        (" >", ">"),
        (" ,", ","),
        (",)", ")"),
        (",>", ">"),
        (" (", "("),
        (" : ", ": "),
        (" ;", ";"),
        ("- ", "-"),
    ];
    tight.iter().fold(text, |text, (loose, tight)| text.replace(loose, tight))
}

/// One line for each public item. LED constants are summed up, as their pattern is in the description.
fn list(items: &[Item], indent: &str, out: &mut Vec<String>) {
    let is_public = |visibility: &Visibility| matches!(visibility, Visibility::Public(_));
    let constants: Vec<_> = items
        .iter()
        .filter_map(|item| {
            if let Item::Const(item) = item { is_public(&item.vis).then_some(&item.ident) } else { None }
        })
        .collect();
    if let [first, .., last] = constants[..] {
        out.push(format!("{indent}{} constants, {first} to {last}", constants.len()));
    }
    for item in items {
        match item {
            Item::Mod(module) if is_public(&module.vis) && module.ident != "sets" => {
                out.push(format!("{indent}mod {}", module.ident));
                list(module.content.as_ref().map_or(&[], |content| &content.1), &format!("{indent}  "), out);
            }
            Item::Enum(item) => {
                let variants =
                    item.variants.iter().enumerate().map(|(index, variant)| match &variant.discriminant {
                        Some((_, code)) => format!("{} = {}", variant.ident, compact(code)),
                        None if item.attrs.iter().any(|attr| attr.path().is_ident("repr")) => {
                            format!("{} = {index}", variant.ident)
                        }
                        None => variant.ident.to_string(),
                    });
                out.push(
                    format!("{indent}enum {} {{ {} }}", item.ident, variants.collect::<Vec<_>>().join(", "))
                        .replace(" {  }", ""),
                );
            }
            Item::Struct(item) => out.push(format!("{indent}struct {}", item.ident)),
            Item::Type(item) => out.push(format!("{indent}type {}", item.ident)),
            Item::Use(item) => out.push(format!("{indent}use {}", compact(&item.tree))),
            Item::Fn(item) => out.push(format!("{indent}{}", compact(&item.sig))),
            Item::Impl(block) => match &block.trait_ {
                None => out.extend(block.items.iter().filter_map(|item| match item {
                    ImplItem::Fn(function) => Some(format!("{indent}  {}", compact(&function.sig))),
                    ImplItem::Const(constant) => {
                        Some(format!("{indent}  {} = {}", constant.ident, compact(&constant.expr)))
                    }
                    _ => None,
                })),
                Some(implemented) => {
                    let types = block.items.iter().filter_map(|item| match item {
                        ImplItem::Type(ty) if ty.ident == "Input" || ty.ident == "Fine" => {
                            Some(format!("({})", compact(&ty.ty)))
                        }
                        _ => None,
                    });
                    let name = compact(&implemented.0).replace("private::", "");
                    if let (Some(last), false) = (out.last_mut(), name == "Part") {
                        *last += &format!(" + {name}{}", types.collect::<String>());
                    }
                }
            },
            // What may be done with a register.
            Item::Macro(item) => {
                let text = compact(&item.mac.tokens);
                out.extend(
                    text.split_once("), is(")
                        .and_then(|(_, rest)| rest.split_once(')'))
                        .map(|(abilities, _)| format!("{indent}  is {abilities}")),
                );
            }
            _ => {}
        }
    }
}

#[test]
fn the_api_of_each_chip() {
    for (name, text) in regloom_chips::all() {
        // A chip that has just been added is no failure. `INSTA_UPDATE=unseen` gives it a snapshot.
        let snapshot =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/snapshots__{name}.snap"));
        if !snapshot.exists() && std::env::var_os("INSTA_UPDATE").is_none() {
            continue;
        }
        let file = syn::parse_file(&Rust::new(&pipeline::parse(name, text).unwrap().chip).text()).unwrap();
        let mut lines = Vec::new();
        list(&file.items, "", &mut lines);
        insta::assert_snapshot!(name, lines.join("\n"));
    }
}

#[test]
fn all_of_a_small_module() {
    let chip = pipeline::parse("bare.yaml", include_bytes!("../fixtures/bare.yaml")).unwrap().chip;
    insta::assert_snapshot!(Rust::new(&chip).text());
}

#[test]
fn all_of_a_small_crate() {
    let chip = pipeline::parse("lamp.yaml", include_bytes!("../fixtures/lamp.yaml")).unwrap().chip;
    let files = Package::new(&chip, &Runtime::Registry).unwrap().files;
    insta::assert_snapshot!(files.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n"));
}
