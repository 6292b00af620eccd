//! An enum as the named values of one field.

use super::{
    bits::{self, Piece},
    document::{Map, Value},
    findings::Findings,
    index::Definition,
    manifest::{Field, Role, Variant},
    naming::{self, Namespace},
};
use regloom_model::{diagnostic::shorten, names};
use std::collections::HashMap;

/// The most unnamed codes that a `default` variant lists; more would bury the rest.
const LISTED: u128 = 32;

/// A variant's value as the bits of a field, which has at most 64.
fn code(variant: &Variant, field: &Field) -> Option<u64> {
    let size = 1_i128 << field.width;
    let least = if field.signed { -size / 2 } else { 0 };
    (least..size).contains(&variant.value).then(|| variant.value.rem_euclid(size) as u64)
}

/// Whether a field has the same named values as the one that defines its enum.
pub fn are_same(definition: Definition<'_>, field: &Field) -> bool {
    let home = definition.field;
    let agrees = |variant: &Variant| match variant.role {
        Role::CatchAll => true,
        Role::Default if field.width != home.width => false,
        _ => code(variant, field) == code(variant, home),
    };
    home.width.max(field.width) <= 64 && definition.enumeration.variants.iter().all(agrees)
}

/// The values of a field that lies in `pieces`. The map holds only comments if none is left.
pub fn values<'a>(
    definition: Definition<'a>,
    field: &Field,
    pieces: &[Piece],
    findings: &mut Findings,
) -> Map<'a> {
    let variants = &definition.enumeration.variants;
    let mut owners = HashMap::new();
    for variant in variants.iter().filter(|variant| variant.role != Role::CatchAll) {
        owners.extend(
            code(variant, field).filter(|code| !owners.contains_key(code)).map(|code| (code, variant)),
        );
    }
    let unnamed = (1_u128 << field.width) - owners.len() as u128;
    let spell = |code: u64| match bits::shuffle(code, pieces) {
        code if field.width < 8 => code.to_string(),
        code => format!("0x{code:0digits$X}", digits = field.width.div_ceil(4)),
    };

    let mut map = Map::inline();
    let mut namespace = Namespace::default();
    for variant in variants {
        let label = &variant.label;
        map.comments(findings.lose_cfg(label));
        for key in &variant.stray_keys {
            let what = format!("variant `{}` has the unknown key `{}`", label.name, shorten(key));
            map.comment(findings.lose(key.span, what, "device-driver ignores it, and so does this"));
        }
        let own = match own_code(variant, definition, field, &owners, findings) {
            Ok(own) => own,
            Err(comment) => {
                map.comments(comment.into_iter().chain(label.doc.lines().map(str::to_owned)));
                continue;
            }
        };

        let mut codes = spell(own);
        if variant.role == Role::Default && unnamed > LISTED {
            let what = format!("`{}` is the default for {unnamed} unnamed codes", label.name);
            map.comment(findings.lose(label.span, what, "the getter gives those as `Err`"));
        } else if variant.role == Role::Default && unnamed > 0 {
            let rest = (0..).filter(|code| !owners.contains_key(code)).take(unnamed as usize);
            codes = format!("[{codes}, {}]", rest.map(spell).collect::<Vec<_>>().join(", "));
        }

        let wanted = naming::snake(&label.name);
        let name = namespace.take(&wanted, |name| vec![names::pascal(name)]);
        map.comments(naming::renamed(label, &wanted, &name, findings));
        let alias = naming::alias(&label.name, &name);
        if label.doc.is_empty() && alias.is_none() {
            map.raw(&name, codes);
        } else {
            let mut long = Map::inline();
            long.raw("code", codes);
            long.aliases(alias);
            long.text("doc", &label.doc);
            map.push(&name, Value::Map(long));
        }
    }
    map
}

/// The code that a variant is written as, or else the comment that stands in its place.
fn own_code(
    variant: &Variant,
    definition: Definition<'_>,
    field: &Field,
    owners: &HashMap<u64, &Variant>,
    findings: &mut Findings,
) -> Result<u64, Option<String>> {
    let label = &variant.label;
    if variant.role == Role::CatchAll {
        let has_default = definition.enumeration.variants.iter().any(|other| other.role == Role::Default);
        let outcome = if has_default {
            "the default takes those codes, as it does in device-driver"
        } else {
            "the getter gives an unnamed code as `Err`, and `from_raw` writes one"
        };
        return Err(Some(findings.lose(label.span, format!("`{}` is a catch-all", label.name), outcome)));
    }
    let what = format!("`{}` is {}", label.name, variant.value);
    let Some(code) = code(variant, field) else {
        let what = format!("{what}, which does not fit in field `{}`", field.label.name);
        if !std::ptr::eq(definition.field, field) {
            return Err(Some(findings.lose(field.label.span, what, "it is left out here")));
        }
        findings.errors.error(label.span, what).help("check the value, and the field's `start` and `end`");
        return Err(None);
    };
    match owners[&code] {
        owner if std::ptr::eq(owner, variant) => Ok(code),
        owner => {
            let what = format!("{what}, and so is `{}`", owner.label.name);
            Err(Some(findings.lose(label.span, what, "a code has one name, so this one is left out")))
        }
    }
}
