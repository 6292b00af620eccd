//! A map from page and address that is quick in a debug build.

use std::collections::BTreeMap;

/// Addresses below this are found by indexing, which costs a fraction of a hash or a search.
const NEAR: u32 = 1024;

/// At most one `T` for each page and address.
pub struct Table<T> {
    near: Vec<Vec<Option<T>>>,
    far: BTreeMap<(Option<u8>, u32), T>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { near: Vec::new(), far: BTreeMap::new() }
    }
}

fn row(page: Option<u8>) -> usize {
    match page {
        Some(page) => page as usize + 1,
        None => 0,
    }
}

impl<T> Table<T> {
    /// What is on exactly this page; `None` is the addresses that every page reaches.
    pub fn get(&self, page: Option<u8>, address: u32) -> Option<&T> {
        if address < NEAR {
            self.near.get(row(page))?.get(address as usize)?.as_ref()
        } else {
            self.far.get(&(page, address))
        }
    }

    /// What is on exactly this page, after `new` has made it if nothing was.
    pub fn entry(&mut self, page: Option<u8>, address: u32, new: impl FnOnce() -> T) -> &mut T {
        if address >= NEAR {
            return self.far.entry((page, address)).or_insert_with(new);
        }
        grown(grown(&mut self.near, row(page)), address as usize).get_or_insert_with(new)
    }
}

fn grown<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize_with(index + 1, T::default);
    }
    &mut list[index]
}
