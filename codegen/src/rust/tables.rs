//! The private `tables` module: each mode's map, and the steps of the sequences.

use super::{
    docs, drivers,
    shadow::{Entry, Place, Shadow, Slots, merged, strided},
    steps::Compiler,
    tokens::{self, hex, int, range, wire},
};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use regloom_model::{
    Block, ByteOrder, Chip, Direction, Effect, Increment, Packing, Pin, PlaneId, Power, Role, Setting, Step,
    names,
};

fn place(page: Option<u8>, address: u32) -> TokenStream {
    let (page, address) = (self::page(page), hex(address, 1));
    quote!(Place::new(#page, #address))
}

pub fn page(page: Option<u8>) -> TokenStream {
    page.map_or(quote!(GLOBAL), int)
}

fn list(items: impl IntoIterator<Item = TokenStream>) -> Option<TokenStream> {
    let items: Vec<_> = items.into_iter().collect();
    (!items.is_empty()).then(|| quote!(&[#(#items),*]))
}

fn ranges(ranges: &[Slots]) -> Option<TokenStream> {
    list(ranges.iter().map(range))
}

pub fn items(chip: &Chip) -> Vec<TokenStream> {
    let shadows: Vec<_> = (0..chip.modes.len()).map(|mode| Shadow::new(chip, mode)).collect();
    let mut scripts = Scripts { shadows: &shadows, constants: Vec::new() };
    let (init, resync) = (scripts.each("INIT", Compiler::init), scripts.each("RESYNC", Compiler::resync));

    let mut items = vec![
        quote!(
            use ::regloom::{Driver, Part, private::*};
        ),
        quote!(
            pub enum Chip {}
        ),
    ];
    items.push(quote! {
        impl Family for Chip {
            type Regs<'a, P: Part, B: 'a> = super::Regs<'a, P, B>;
            const INIT: &'static [Script] = #init;
            const RESYNC: &'static [Script] = #resync;
            fn regs<P: Part, B>(driver: &mut Driver<P, B>) -> Self::Regs<'_, P, B> { super::Regs(driver) }
        }
    });
    items.extend(chip.plane_with(Role::Brightness).map(int).map(|brightness| {
        quote! {
            impl LedFamily for Chip {
                type Leds<'a, P: Part, B: 'a> = super::Leds<'a, P, B>;
                const BRIGHTNESS: usize = #brightness;
                fn leds<P: Part, B>(driver: &mut Driver<P, B>) -> Self::Leds<'_, P, B> { super::Leds(driver) }
            }
        }
    }));
    items.extend(chip.shutdown_pin.iter().map(|shutdown| pin(&quote!(HasShutdownPin), shutdown)));
    items.extend(chip.reset_pin.iter().map(|reset| pin(&quote!(HasResetPin), reset)));
    items.extend(scripts.scan());
    for sequence in chip.sequences.iter().filter(|sequence| sequence.name != "init") {
        let stem = format!("RUN_{}", names::words(&sequence.name).to_uppercase());
        let (name, each) = (
            tokens::pascal(&sequence.name),
            scripts.each(&stem, |compiler| compiler.sequence(&sequence.steps)),
        );
        items.push(quote! {
            impl<P: Part<Family = Chip>> ::regloom::Sequence<P> for super::sequences::#name {
                const SCRIPTS: &'static [Script] = #each;
            }
        });
    }
    let used = shadows.iter().filter(|shadow| chip.drivers().any(|(_, shape)| shape.mode == shadow.mode));
    items.into_iter().chain(used.map(memory_map)).chain(scripts.constants).collect()
}

fn pin(name: &TokenStream, pin: &Pin) -> TokenStream {
    let (active_high, assert_time, release_time) =
        (pin.active_high, int(pin.assert_time), int(pin.release_time));
    quote!(impl #name for Chip { const PIN: Pin = Pin { active_high: #active_high, assert_time: #assert_time, release_time: #release_time }; })
}

/// Steps for each variant. Those that are alike are one constant.
struct Scripts<'a> {
    shadows: &'a [Shadow<'a>],
    constants: Vec<TokenStream>,
}

impl<'a> Scripts<'a> {
    fn compilers(&self) -> impl Iterator<Item = Compiler<'a>> + use<'a> {
        let shadows = self.shadows;
        drivers::variants(shadows[0].chip)
            .into_iter()
            .map(move |shape| Compiler::new(&shadows[shape.mode], shape))
    }

    /// The name of each variant's constant.
    fn define(&mut self, stem: &str, variants: impl Iterator<Item = Vec<TokenStream>>) -> Vec<TokenStream> {
        let mut seen = Vec::new();
        let name = |steps: Vec<TokenStream>| {
            let steps = quote!(&[#(#steps),*]);
            let text = steps.to_string();
            let known = seen.iter().position(|seen| *seen == text);
            let name = format_ident!("{stem}_{}", known.unwrap_or(seen.len()));
            if known.is_none() {
                seen.push(text);
                self.constants.push(quote!(const #name: &[Step] = #steps;));
            }
            quote!(#name)
        };
        variants.map(name).collect()
    }

    fn each(&mut self, stem: &str, compile: impl Fn(Compiler<'a>) -> Vec<TokenStream>) -> TokenStream {
        let names = self.define(stem, self.compilers().map(compile));
        one_for_each(names.into_iter().map(|name| quote!(Script::new(#name))).collect())
    }

    fn scan(&mut self) -> Option<TokenStream> {
        let chip = self.shadows[0].chip;
        let phases = &chip.scan.as_ref()?.phases;
        let compiled: Vec<_> = self.compilers().map(|compiler| compiler.scan(phases)).collect();
        let [open, short] = [("SCAN_OPEN", Role::Open), ("SCAN_SHORT", Role::Short)].map(|(stem, role)| {
            let Some(phase) = phases.iter().position(|(_, plane)| chip.planes[*plane].role == Some(role))
            else {
                return vec![quote!(None); compiled.len()];
            };
            let (names, plane) =
                (self.define(stem, compiled.iter().map(|steps| steps[phase].clone())), int(phases[phase].1));
            names.into_iter().map(|name| quote!(Some((#name, #plane)))).collect()
        });
        let enable =
            chip.plane_with(Role::Enable).map(int).map_or(quote!(None), |plane| quote!(Some(#plane)));
        let stops = |power: &&Power| {
            let mut steps = phases.iter().flat_map(|phase| &phase.0);
            steps.any(|step| matches!(step, Step::Write(set) | Step::Modify(set) if set.register == power.running.register && !power.running.holds(&set.value)))
        };
        let start_time = int(chip.power.as_ref().filter(stops).map_or(0, |power| power.start_time));
        let each = one_for_each(
            open.iter()
                .zip(short)
                .map(|(open, short)| quote!(Scan { open: #open, short: #short, enable: #enable, start_time: #start_time }))
                .collect(),
        );
        Some(quote!(impl HasScan for Chip { const SCAN: &'static [Scan] = #each; }))
    }
}

/// A table with an entry for each variant, or one for all if they are alike.
fn one_for_each(mut entries: Vec<TokenStream>) -> TokenStream {
    if entries.windows(2).all(|pair| pair[0].to_string() == pair[1].to_string()) {
        entries.truncate(1);
    }
    quote!(&[#(#entries),*])
}

fn memory_map(shadow: &Shadow<'_>) -> TokenStream {
    let (chip, mode) = (shadow.chip, &shadow.chip.modes[shadow.mode]);
    let unknown = merged(shadow.entries.values().filter(|entry| !entry.is_known).map(Entry::slots));
    let latches = shadow.latches().into_iter().map(|(slots, commits)| {
        let (slots, commits) = (range(&slots), commits.iter().map(range));
        quote!(Latch { slots: #slots, commits: &[#(#commits),*] })
    });
    let flip = shadow.flip().map(|flip| {
        let (register, page, frames) = (range(&flip.register), range(&flip.page), ranges(&flip.frames));
        quote!(Some(Flip::new(#register, #page, #frames)))
    });
    let nudge = shadow.nudge().and_then(|id| {
        let register = &chip.registers[id];
        let (place, slots) =
            (place(register.page, register.address), range(&shadow.element(id, register.address)?));
        Some(quote!(Some((#place, #slots))))
    });
    let shutdown_only = chip.power.as_ref().and_then(|power| {
        let running = range(&shadow.element(power.running.register, power.running.address)?);
        let ids = (0..chip.registers.len())
            .filter(|id| chip.registers[*id].shutdown_only == Some(Direction::Write));
        let slots = ranges(&merged(ids.flat_map(|id| shadow.elements(id))))?;
        Some(quote!(Some((#running, #slots))))
    });
    let paging = chip.paging.map(|paging| {
        let unlock = paging.unlock.map(|(address, key)| (hex(address, 1), hex(key, 1)));
        let (select, unlock) = (
            hex(paging.select, 1),
            unlock.map_or(quote!(None), |(address, key)| quote!(Some((#address, #key)))),
        );
        quote!(Some(Paging { select: #select, unlock: #unlock }))
    });
    let (runs, barriers) = runs(shadow);
    let sleeps = chip
        .registers
        .iter()
        .flat_map(|register| &register.fields)
        .any(|field| field.effects.contains(&Effect::Sleep));
    let [i2c, spi] = framings(shadow);

    let keys = [
        ("i2c", i2c),
        ("spi", spi),
        ("paging", paging),
        (
            "has_globals",
            (chip.paging.is_some() && chip.registers.iter().any(|register| register.page.is_none()))
                .then(|| quote!(true)),
        ),
        ("big_endian", (chip.byte_order == ByteOrder::Little).then(|| quote!(false))),
        ("per_byte", chip.per_byte.then(|| quote!(true))),
        ("select_slot", Some(int(shadow.select_slot))),
        ("slots", Some(range(&shadow.slots))),
        ("runs", runs),
        ("resets", resets(shadow)),
        ("unknown", ranges(&unknown)),
        ("tails", tails(shadow)),
        ("barriers", ranges(&barriers)),
        ("firsts", ranges(&shadow.firsts())),
        ("mode", ranges(&shadow.mode_registers())),
        ("latches", list(latches)),
        ("flip", flip),
        ("effects", list(effects(shadow))),
        (
            "running",
            chip.power.as_ref().map(|power| bit(shadow, &power.running)).map(|bit| quote!(Some(#bit))),
        ),
        ("shutdown_only", shutdown_only),
        ("nudge", nudge),
        ("sleeps", sleeps.then(|| quote!(true))),
        ("planes", list((0..chip.planes.len()).map(|plane| plane_map(shadow, plane)))),
    ];
    let keys = keys
        .into_iter()
        .filter_map(|(key, value)| Some((format_ident!("{key}"), value?)))
        .map(|(key, value)| quote!(#key: #value));
    let (name, doc) = (
        format_ident!("Mode{}", shadow.mode),
        mode.name.as_ref().map(|name| docs::line(format!("The mode `{name}`."))),
    );
    let (bytes, words, led_bytes) =
        (int(shadow.slots.end), int(shadow.slots.end.div_ceil(32)), int((mode.rows * mode.cols).div_ceil(8)));
    let unknown_words = if unknown.is_empty() { int(0) } else { words.clone() };
    quote! {
        #doc
        pub enum #name {}
        #[allow(clippy::needless_update, clippy::single_range_in_vec_init)]
        impl MemoryMap for #name {
            type Storage = Memory<#bytes, #words, #unknown_words>;
            type LedBits = [u8; #led_bytes];
            const MAP: &'static Map = &Map { #(#keys,)* ..Map::EMPTY };
        }
    }
}

fn bit(shadow: &Shadow<'_>, setting: &Setting) -> TokenStream {
    let size = shadow.chip.registers[setting.register].size;
    let [masks, values] =
        [&setting.mask, &setting.value].map(|bits| bits.to_wire(size, shadow.chip.byte_order));
    let byte = masks.iter().position(|mask| *mask != 0).unwrap_or(0);
    let slot = int(shadow.element(setting.register, setting.address).map_or(0, |slots| slots.start + byte));
    let (mask, value) = (hex(masks[byte], 1), hex(values[byte], 1));
    quote!(Bit { slot: #slot, mask: #mask, value: #value })
}

fn framings(shadow: &Shadow<'_>) -> [Option<TokenStream>; 2] {
    let chip = shadow.chip;
    let framing = |increment: &Increment, keys: Vec<TokenStream>| {
        let increment = match increment {
            Increment::Never => quote!(Never),
            Increment::Always => quote!(Always),
            Increment::Flag(mask) => {
                let mask = hex(*mask, 1);
                quote!(Flag(#mask))
            }
            Increment::When(setting) => {
                let bit = bit(shadow, setting);
                quote!(When(#bit))
            }
        };
        let address_bytes = int(chip.address_bytes);
        quote!(Framing { #(#keys,)* address_bytes: #address_bytes, increment: Increment::#increment, ..Framing::NONE })
    };
    let spi = chip.spi.as_ref().map(|spi| {
        let pattern = spi.header.map(|header| hex(header.pattern, 1));
        let shift = spi
            .header
            .filter(|header| header.page_mask != 0)
            .map(|header| int(header.page_mask.trailing_zeros()));
        let (read, write, dummy_bytes) =
            (hex(spi.read_mask, 1), hex(spi.write_mask, 1), int(spi.dummy_bytes));
        let keys = [
            pattern.map(|pattern| quote!(header: Some(#pattern))),
            shift.map(|shift| quote!(page_shift: Some(#shift))),
            (spi.read_mask != 0).then(|| quote!(read: #read)),
            (spi.write_mask != 0).then(|| quote!(write: #write)),
            (spi.dummy_bytes != 0).then(|| quote!(dummy_bytes: #dummy_bytes)),
        ];
        framing(&spi.increment, keys.into_iter().flatten().collect())
    });
    [chip.i2c.as_ref().map(|i2c| framing(&i2c.increment, Vec::new())), spi]
}

/// The runs, and the slots inside them that a burst may not be joined over.
fn runs(shadow: &Shadow<'_>) -> (Option<TokenStream>, Vec<Slots>) {
    let entries: Vec<(&Place, &Entry)> = shadow.entries.iter().collect();
    let (mut runs, mut barriers) = (Vec::new(), Vec::new());
    for span in entries.chunk_by(|a, b| a.0.page == b.0.page && a.0.address + 1 == b.0.address) {
        let end = span[span.len() - 1].1.slots().end;
        for run in span.chunk_by(|a, b| a.1.start.len() == b.1.start.len()) {
            let (at, first) = run[0];
            let (page, address, slots, size) =
                (page(at.page), hex(at.address, 1), range(&(first.slot..end)), int(first.start.len()));
            runs.push(quote!(Run::new(#page, #address, #slots, #size)));
        }
        let inside = span.get(1..span.len() - 1).unwrap_or_default();
        barriers.extend(inside.iter().filter(|(_, entry)| !entry.is_plain).map(|(_, entry)| entry.slots()));
    }
    (list(runs), merged(barriers))
}

fn resets(shadow: &Shadow<'_>) -> Option<TokenStream> {
    let bytes: Vec<_> =
        shadow.entries.values().flat_map(|entry| entry.slots().zip(entry.start.iter().copied())).collect();
    list(bytes.chunk_by(|a, b| a.1 == b.1).filter(|alike| alike[0].1 != 0).map(|alike| {
        let (slots, value) = (range(&(alike[0].0..alike[0].0 + alike.len())), hex(alike[0].1, 1));
        quote!((#slots, #value))
    }))
}

fn tails(shadow: &Shadow<'_>) -> Option<TokenStream> {
    let mut words = Vec::new();
    for slot in shadow.entries.values().flat_map(|entry| entry.slots().skip(usize::from(!entry.is_tail))) {
        words.resize(slot / 32 + 1, 0_u32);
        words[slot / 32] |= 1 << (slot % 32);
    }
    list(words.into_iter().map(|word| quote::ToTokens::into_token_stream(hex(word, 4))))
}

fn effects(shadow: &Shadow<'_>) -> Vec<TokenStream> {
    let chip = shadow.chip;
    let mut effects = Vec::new();
    for register in &chip.registers {
        let mut outcomes = Vec::new();
        outcomes.extend(
            register.resets_chip.map(|direction| (direction == Direction::Read, quote!([]), quote!(Reset))),
        );
        let copies: Vec<_> = register
            .copies_to
            .into_iter()
            .flat_map(|to| shadow.elements(to))
            .map(|slots| slots.start)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        for (slot, count, stride) in strided(&copies, u16::MAX.into()) {
            let (slot, count, stride) = (int(slot), int(count), int(stride));
            outcomes.push((false, quote!([]), quote!(Copy { slot: #slot, count: #count, stride: #stride })));
        }
        for field in &register.fields {
            let clears = shadow
                .targets(&field.clears)
                .iter()
                .map(range)
                .map(|slots| quote!(Clear(#slots)))
                .collect::<Vec<_>>();
            let others = field.effects.iter().filter_map(|effect| match effect {
                Effect::Reset => Some(quote!(Reset)),
                Effect::Sleep => Some(quote!(Sleep)),
                Effect::DetectOpen | Effect::DetectShort => None,
            });
            outcomes.extend(
                clears
                    .into_iter()
                    .chain(others)
                    .map(|outcome| (false, wire(chip, &field.mask(), register.size), outcome)),
            );
        }
        for (on_read, mask, outcome) in &outcomes {
            for place in register.instances().map(|instance| place(register.page, instance.address)) {
                effects.push(quote!(Effect { place: #place, on_read: #on_read, mask: &#mask, outcome: Outcome::#outcome }));
            }
        }
    }
    effects
}

fn plane_map(shadow: &Shadow<'_>, id: PlaneId) -> TokenStream {
    let plane = &shadow.chip.planes[id];
    let blocks = shadow.chip.modes[shadow.mode].planes[id].iter().map(|block| self::block(shadow, block));
    let (width, slots, read_in_shutdown) =
        (int(plane.field.width), int(plane.slots), plane.shutdown_only == Some(Direction::Read));
    quote!(PlaneMap { width: #width, slots: #slots, read_in_shutdown: #read_in_shutdown, blocks: &[#(#blocks),*] })
}

fn block(shadow: &Shadow<'_>, block: &Block) -> TokenStream {
    let mut cells =
        block.rows.clone().flat_map(|row| block.cols.clone().flat_map(move |col| block.cells(row, col)));
    let mut follows = |first: &usize| {
        cells.all(|(address, _)| {
            shadow.slot(block.page, address as u32) == Some(first + (address as u32 - block.address) as usize)
        })
    };
    let slot = int(shadow.slot(block.page, block.address).filter(&mut follows).unwrap_or(0));
    let (page, address, rows, cols) =
        (page(block.page), hex(block.address, 1), range(&block.rows), range(&block.cols));
    let mut tokens = quote!(Block::new(#page, #address, #slot, #rows, #cols));
    let spots = |spots: &[(u32, u8)]| {
        list(
            spots
                .iter()
                .map(|spot| (hex(spot.0, 1), int(spot.1)))
                .map(|(address, bit)| quote!((#address, #bit))),
        )
    };
    match &block.packing {
        Packing::Table(table) => tokens.extend(spots(table).map(|table| quote!(.table(#table)))),
        Packing::Regular { bit, bit_stride, per_byte, stride, row_stride } => {
            if (*bit, *per_byte) != (0, 1) {
                let (bit, bit_stride, per_byte) = (int(*bit), int(*bit_stride), int(*per_byte));
                tokens.extend(quote!(.bits(#bit, #bit_stride, #per_byte)));
            }
            if (*stride, *row_stride) != (1, None) {
                let (stride, row_stride) = (int(*stride), int(row_stride.unwrap_or(0)));
                tokens.extend(quote!(.strides(#stride, #row_stride)));
            }
        }
    }
    if block.cells != [(0, 0)] {
        tokens.extend(spots(&block.cells).map(|cells| quote!(.cells(#cells))));
    }
    tokens
}
