//! Prints the steps of a sequence.

use super::tokens::{bytes, hex, int, page_and_address, range};
use crate::lower::{Get, Put, Step};
use proc_macro2::TokenStream;
use quote::quote;

pub fn step(step: &Step) -> TokenStream {
    let (name, arguments) = match step {
        Step::Set { slot, count: 1, mask, value, .. } => {
            let (slot, mask, value) = (int(*slot), hex(*mask, 1), hex(*value, 1));
            (quote!(set), quote!(#slot, #mask, #value))
        }
        Step::Set { slot, count, stride, mask, value } => {
            let (slot, count, stride, mask, value) =
                (int(*slot), int(*count), int(*stride), hex(*mask, 1), hex(*value, 1));
            (quote!(fill), quote!(#slot, #count, #stride, #mask, #value))
        }
        Step::Send(slots) => (quote!(Send), range(slots)),
        Step::Wait(time) => (quote!(Wait), int(*time)),
        Step::WakeUp(time) => (quote!(WakeUp), int(*time)),
        Step::Hold(slots) => (quote!(Hold), range(slots)),
        Step::Put(write) => (quote!(Put), put(write)),
        Step::Get(read) => (quote!(Get), get(read)),
        Step::Repair => return quote!(Step::Repair),
        Step::EndIfStopped => return quote!(Step::EndIfStopped),
    };
    quote!(Step::#name(#arguments))
}

fn put(put: &Put) -> TokenStream {
    let (place, slot) = (page_and_address(put.place.page, put.place.address), int(put.slot));
    let (mask, value) = (bytes(&put.mask), bytes(&put.value));
    let command = put.is_command.then(|| quote!(.command()));
    quote!(&Put::new(#place, #slot, &#mask, &#value) #command)
}

fn get(get: &Get) -> TokenStream {
    let place = page_and_address(get.place.page, get.place.address);
    let (mask, value) = (bytes(&get.mask), bytes(&get.value));
    let within = get.within.map(int).map(|time| quote!(.within(#time)));
    quote!(&Get::new(#place, &#mask, &#value) #within)
}
