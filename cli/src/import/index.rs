//! Objects and enums by name. A manifest has one namespace for each, whatever its blocks.

use super::manifest::{Conversion, Enum, Field, Kind, Layout, Manifest, Object};
use regloom_model::names;
use std::collections::{HashMap, HashSet};

/// An enum, and the field that defines it.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub enumeration: &'a Enum,
    pub field: &'a Field,
}

pub struct Index<'a> {
    /// Those inside blocks too, in the order of the file.
    pub objects: Vec<&'a Object>,
    pub targets: Lookup<&'a Object>,
    pub enums: Lookup<Definition<'a>>,
    reused: HashSet<*const Enum>,
}

impl<'a> Index<'a> {
    pub fn new(manifest: &'a Manifest) -> Self {
        let mut objects = Vec::new();
        collect(&manifest.objects, &mut objects);
        let fields =
            || objects.iter().flat_map(|object| object.kind.layouts()).flat_map(|layout| &layout.fields);
        let enums = Lookup::new(fields().filter_map(|field| match &field.conversion {
            Some(Conversion::Enum(enumeration)) => {
                Some((&*enumeration.name, Definition { enumeration, field }))
            }
            _ => None,
        }));
        let reused = fields().filter_map(|field| match &field.conversion {
            Some(Conversion::Named(name)) => Some(std::ptr::from_ref(enums.get(&name.0)?.enumeration)),
            _ => None,
        });
        let reused = reused.collect();
        let targets = Lookup::new(objects.iter().map(|object| (&*object.label.name, *object)));
        Self { objects, targets, enums, reused }
    }

    pub fn layouts(&self) -> impl Iterator<Item = &'a Layout> {
        self.objects.iter().flat_map(|object| object.kind.layouts())
    }

    /// The enum that a field converts to, if the manifest defines it.
    pub fn definition(&self, field: &'a Field) -> Option<Definition<'a>> {
        match field.conversion.as_ref()? {
            Conversion::Enum(enumeration) => Some(Definition { enumeration, field }),
            Conversion::Named(name) => self.enums.get(&name.0),
        }
    }

    /// Whether another field names this enum.
    pub fn is_reused(&self, enumeration: &Enum) -> bool {
        self.reused.contains(&std::ptr::from_ref(enumeration))
    }
}

fn collect<'a>(objects: &'a [Object], all: &mut Vec<&'a Object>) {
    for object in objects {
        all.push(object);
        if let Kind::Block(members) = &object.kind {
            collect(members, all);
        }
    }
}

/// Finds a name in any case style, as `device-driver` does, and prefers the closest spelling.
pub struct Lookup<T>([HashMap<String, T>; 3]);

impl<T: Copy> Lookup<T> {
    fn new<'n>(entries: impl Iterator<Item = (&'n str, T)>) -> Self {
        let mut maps = [(); 3].map(|()| HashMap::new());
        for (name, value) in entries {
            for (map, spelling) in maps.iter_mut().zip(spellings(name)) {
                map.entry(spelling).or_insert(value);
            }
        }
        Self(maps)
    }

    pub fn get(&self, name: &str) -> Option<T> {
        // A path leads to the user's own code.
        if name.contains("::") || name.len() > 4 * regloom_model::limits::NAME {
            return None;
        }
        self.0.iter().zip(spellings(name)).find_map(|(map, spelling)| map.get(&spelling).copied())
    }
}

fn spellings(name: &str) -> [String; 3] {
    [name.to_owned(), names::pascal(name), super::naming::letters(name)]
}
