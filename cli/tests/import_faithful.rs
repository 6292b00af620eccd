//! Compares an import with a second reading of its manifest, which shares no code with the
//! importer and uses `device-driver`'s own YAML parser.
//!
//! It knows only manifests with one byte order and LSB0 bits, whose fields need no renumbering.

use regloom_cli::import::{Options, import};
use regloom_model::{Access, Chip, Field, Kind, Register, Type, pipeline};
use std::{env, fs, path::Path};
use yaml_rust2::{Yaml, YamlLoader};

#[test]
fn our_manifests_keep_every_number() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manifests");
    let tally = compare(&folder.join("plain.yaml"));
    assert_eq!((tally.addresses, tally.fields, tally.resets, tally.values), (6, 8, 3, 4));
    assert_eq!(compare(&folder.join("blocks.yaml")).addresses, 36);
}

#[test]
#[ignore = "needs a folder of NAME/device.yaml in REGLOOM_MANIFESTS; see .ci/manifests"]
fn public_manifests_keep_every_number() {
    let folder = env::var_os("REGLOOM_MANIFESTS").expect("REGLOOM_MANIFESTS is not set");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path().join("device.yaml"));
    let mut files: Vec<_> = files.filter(|file| file.exists()).collect();
    files.sort();
    assert!(!files.is_empty(), "the folder has no manifests");
    for file in files {
        println!("{}: {:?}", file.display(), compare(&file));
    }
}

/// How much was compared.
#[derive(Debug, Default)]
struct Tally {
    addresses: usize,
    fields: usize,
    resets: usize,
    values: usize,
}

struct Comparison<'a> {
    root: &'a Yaml,
    chip: &'a Chip,
    tally: Tally,
}

fn compare(file: &Path) -> Tally {
    let text = fs::read_to_string(file).unwrap();
    let imported = import("device.yaml", text.as_bytes(), Options { chip: "Demo", i2c: None }).unwrap();
    let chip = &pipeline::parse("demo.yaml", imported.text.as_bytes()).unwrap().chip;
    let root = &YamlLoader::load_from_str(&text).unwrap()[0];
    let mut comparison = Comparison { root, chip, tally: Tally::default() };
    comparison.objects(root, &[0]);

    let placed = chip.registers.iter().filter(|register| register.kind != Kind::Response);
    assert_eq!(
        placed.flat_map(Register::instances).count(),
        comparison.tally.addresses,
        "nothing is invented"
    );
    comparison.tally
}

fn entries(map: &Yaml) -> impl Iterator<Item = (&str, &Yaml)> {
    map.as_hash().into_iter().flatten().map(|(key, value)| (key.as_str().unwrap(), value))
}

fn number(value: &Yaml) -> Option<i64> {
    value.as_i64().or_else(|| i64::from_str_radix(value.as_str()?.strip_prefix("0b")?, 2).ok())
}

fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

fn access(value: &Yaml) -> Access {
    match value.as_str() {
        Some("RO" | "ReadOnly") => Access::ReadOnly,
        Some("WO" | "WriteOnly") => Access::WriteOnly,
        _ => Access::ReadWrite,
    }
}

/// The first map, at any depth, that is `wanted`.
fn search<'a>(map: &'a Yaml, wanted: &dyn Fn(&str, &Yaml) -> bool) -> Option<&'a Yaml> {
    entries(map).find_map(|(key, value)| if wanted(key, value) { Some(value) } else { search(value, wanted) })
}

impl Comparison<'_> {
    fn objects(&mut self, objects: &Yaml, bases: &[i64]) {
        for (name, object) in entries(objects).filter(|(name, _)| *name != "config") {
            let target = object["target"].as_str().map_or(object, |target| {
                let is_target =
                    |key: &str, value: &Yaml| letters(key) == letters(target) && !value["type"].is_badvalue();
                search(self.root, &is_target).unwrap()
            });
            let get = |key: &str| match &object["override"][key] {
                Yaml::BadValue => &target[key],
                overridden => overridden,
            };
            let offset = number(get("address")).or(number(get("address_offset"))).unwrap_or(0);
            let count = number(&get("repeat")["count"]).unwrap_or(1);
            let stride = number(&get("repeat")["stride"]).unwrap_or(0);
            let addresses: Vec<_> =
                bases.iter().flat_map(|base| (0..count).map(move |i| base + offset + i * stride)).collect();

            let ty = target["type"].as_str().unwrap();
            if ty == "block" {
                self.objects(&target["objects"], &addresses);
                continue;
            }
            for address in addresses {
                self.tally.addresses += 1;
                let register = self.chip.registers.iter().find(|register| {
                    register.kind != Kind::Response
                        && letters(&register.name).contains(&letters(name))
                        && register.instances().any(|instance| i64::from(instance.address) == address)
                });
                let register = register.unwrap_or_else(|| panic!("`{name}` is not at {address:#X}"));
                match (ty, register.kind) {
                    ("register", Kind::Register) => {
                        assert_eq!(register.access, access(get("access")), "{name}");
                        self.reset(register, get("reset_value"));
                        self.data(register, &target["size_bits"], &target["fields"]);
                    }
                    ("command", Kind::Command { response }) => {
                        self.data(register, &target["size_bits_in"], &target["fields_in"]);
                        assert_eq!(response.is_some(), entries(&target["fields_out"]).count() > 0, "{name}");
                        if let Some(id) = response {
                            self.data(
                                &self.chip.registers[id],
                                &target["size_bits_out"],
                                &target["fields_out"],
                            );
                        }
                    }
                    ("buffer", Kind::Fifo) => assert_eq!(register.access, access(get("access")), "{name}"),
                    (ty, kind) => panic!("the {ty} `{name}` became {kind:?}"),
                }
            }
        }
    }

    fn reset(&mut self, register: &Register, stated: &Yaml) {
        let (name, reset) = (&register.name, register.reset.as_ref());
        if let Some(bytes) = stated.as_vec() {
            let bytes = bytes.iter().map(|byte| number(byte).unwrap() as u8).collect();
            assert_eq!(
                reset.map(|reset| reset.to_wire(register.size, self.chip.byte_order)),
                Some(bytes),
                "{name}"
            );
        } else {
            assert_eq!(reset.map(|reset| reset.to_u128().unwrap() as i64), number(stated), "{name}");
        }
        self.tally.resets += usize::from(reset.is_some());
    }

    fn data(&mut self, register: &Register, bits: &Yaml, fields: &Yaml) {
        assert_eq!(register.size, (number(bits).unwrap_or(0) as usize).div_ceil(8), "{}", register.name);
        if entries(fields).count() > 0 {
            assert_eq!(register.fields.len(), entries(fields).count(), "{}", register.name);
        }
        for ((name, stated), field) in entries(fields).zip(&register.fields) {
            self.tally.fields += 1;
            let start = number(&stated["start"]).unwrap() as usize;
            let width = number(&stated["end"]).map_or(1, |end| (end as usize - start).max(1));
            assert_eq!((letters(&field.name), field.lsb, field.width), (letters(name), start, width));
            if register.access == Access::ReadWrite {
                assert_eq!(field.access, access(&stated["access"]), "{name}");
            }
            let doc = stated["description"].as_str().unwrap_or("");
            assert!(letters(&field.notes.doc).starts_with(&letters(doc)), "{name}");

            let conversion = [&stated["conversion"], &stated["try_conversion"]];
            let enumeration = conversion.into_iter().find_map(|conversion| match conversion {
                Yaml::String(ty) => {
                    search(self.root, &|_, value| value["name"].as_str().map(letters) == Some(letters(ty)))
                }
                other => other.as_hash().map(|_| other),
            });
            match enumeration {
                Some(enumeration) => self.values(field, enumeration),
                None => {
                    let is_signed = matches!(field.ty, Type::Int { signed: true, .. });
                    assert_eq!(is_signed, stated["base"].as_str() == Some("int"), "{name}");
                }
            }
        }
    }

    fn values(&mut self, field: &Field, enumeration: &Yaml) {
        let mut expected = Vec::new();
        let mut code = -1;
        for (name, variant) in entries(enumeration).filter(|(key, _)| !["name", "description"].contains(key))
        {
            let value = if variant.as_hash().is_some() { &variant["value"] } else { variant };
            code = number(value).unwrap_or(code + 1);
            if value.as_str() != Some("catch_all") {
                expected.push((letters(name), code.rem_euclid(1 << field.width) as u64));
            }
        }
        let values = if let Type::Enum(id) = field.ty { &self.chip.enums[id].values[..] } else { &[] };
        let found: Vec<_> = values.iter().map(|value| (letters(&value.name), value.codes[0])).collect();
        assert_eq!(found, expected, "{}", field.name);
        self.tally.values += found.len();
    }
}
