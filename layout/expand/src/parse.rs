//! The syntax of `layout!`.

use proc_macro2::Span;
use syn::{
    Attribute, Error, Ident, LitInt, Path, Result, Token, Type, Visibility, braced, bracketed, parenthesized,
    parse::{Parse, ParseStream},
    spanned::Spanned,
    token,
};

/// The runtime has tuples up to this size.
const MOST_CHIPS: usize = 12;

pub struct Board {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub chips: Vec<(Ident, Type)>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub x: usize,
    pub y: usize,
    pub span: Span,
    /// One or three for a pixel; a grid's first.
    pub leds: Vec<Led>,
    pub kind: Kind,
}

pub enum Kind {
    Pixel { attributes: Vec<Attribute>, name: Option<Ident> },
    Grid(Grid),
}

pub struct Led {
    /// An index into the board's chips.
    pub chip: usize,
    pub which: Which,
    pub span: Span,
}

pub enum Which {
    Named(Path),
    At(usize, usize),
}

#[derive(Default)]
pub struct Grid {
    pub rows: usize,
    pub cols: usize,
    /// Whether a pixel is three rows, not three columns; and which of them is red, green and blue.
    pub colours: Option<(bool, [usize; 3])>,
    pub serpentine: bool,
    pub quarter_turns: usize,
    pub mirror_x: bool,
    pub mirror_y: bool,
}

impl Parse for Board {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![struct]>()?;
        let name: Ident = input.parse()?;
        let list;
        braced!(list in input);
        let chip = |input: ParseStream<'_>| {
            Ok((input.parse::<Ident>()?, input.parse::<Token![:]>().and_then(|_| input.parse())?))
        };
        let chips: Vec<(Ident, Type)> = list.parse_terminated(chip, Token![,])?.into_iter().collect();
        if chips.is_empty() || chips.len() > MOST_CHIPS {
            return Err(Error::new(
                name.span(),
                format!("a board has 1 to {MOST_CHIPS} chips, each as `name: DriverType`"),
            ));
        }
        if let Some((_, (twin, _))) =
            chips.iter().enumerate().find(|(i, (name, _))| chips[..*i].iter().any(|(other, _)| other == name))
        {
            return Err(Error::new(twin.span(), format!("two chips are named `{twin}`")));
        }

        let mut entries = Vec::new();
        while !input.is_empty() {
            entries.push(entry(input, &chips)?);
        }
        if entries.is_empty() {
            return Err(Error::new(name.span(), "the board has no pixels: add `(x, y) = chip[LED];`"));
        }
        Ok(Self { attributes, visibility, name, chips, entries })
    }
}

fn entry(input: ParseStream<'_>, chips: &[(Ident, Type)]) -> Result<Entry> {
    let (attributes, name) = (input.call(Attribute::parse_outer)?, input.parse::<Option<Ident>>()?);
    let (x, y, span) = pair(input)?;
    input.parse::<Token![=]>()?;
    let mut leds = wires(input, chips)?;

    let kind = if name.as_ref().is_some_and(|name| name == "grid") {
        if leds.len() != 1 {
            return Err(Error::new(leds[1].span, "a grid names only its first LED"));
        }
        Kind::Grid(grid(input, span)?)
    } else {
        while input.parse::<Option<Token![,]>>()?.is_some() {
            leds.extend(wires(input, chips)?);
        }
        if let (2 | 4.., Some(last)) = (leds.len(), leds.last()) {
            return Err(Error::new(last.span, "a pixel is one LED, or three: red, green and blue"));
        }
        Kind::Pixel { attributes, name }
    };
    input.parse::<Token![;]>()?;
    Ok(Entry { x, y, span, leds, kind })
}

fn number(input: ParseStream<'_>) -> Result<usize> {
    input.parse::<LitInt>()?.base10_parse::<u16>().map(usize::from)
}

fn pair(input: ParseStream<'_>) -> Result<(usize, usize, Span)> {
    let inside;
    let parentheses = parenthesized!(inside in input);
    let (first, _, second) = (number(&inside)?, inside.parse::<Token![,]>()?, number(&inside)?);
    Ok((first, second, parentheses.span.join()))
}

/// `chip[LED, ...]`.
fn wires(input: ParseStream<'_>, chips: &[(Ident, Type)]) -> Result<Vec<Led>> {
    let name: Ident = input.parse()?;
    let Some(chip) = chips.iter().position(|(known, _)| *known == name) else {
        let known: Vec<_> = chips.iter().map(|(name, _)| format!("`{name}`")).collect();
        return Err(Error::new(
            name.span(),
            format!("unknown chip `{name}`; the board has {}", known.join(", ")),
        ));
    };
    let which = |input: ParseStream<'_>| {
        if input.peek(token::Paren) {
            pair(input).map(|(row, col, span)| (Which::At(row, col), span))
        } else {
            input
                .parse::<Path>()
                .map(|path| (path.span(), path))
                .map(|(span, path)| (Which::Named(path), span))
        }
    };
    let list;
    bracketed!(list in input);
    let leds = list.parse_terminated(which, Token![,])?;
    if leds.is_empty() {
        return Err(Error::new(name.span(), "name an LED between the brackets"));
    }
    Ok(leds.into_iter().map(|(which, span)| Led { chip, which, span }).collect())
}

fn grid(input: ParseStream<'_>, span: Span) -> Result<Grid> {
    let mut grid = Grid::default();
    let mut seen = Vec::new();
    while input.parse::<Option<Token![,]>>()?.is_some() {
        let option: Ident = input.parse()?;
        let (word, refuse) = (option.to_string(), |message: &str| Err(Error::new(option.span(), message)));
        let colours = colours(&word);
        let topic = if colours.is_some() { "colours".to_owned() } else { word.clone() };
        if seen.contains(&topic) {
            return refuse("the grid already says this");
        }
        seen.push(topic);
        match word.as_str() {
            _ if colours.is_some() => grid.colours = colours,
            "rows" => grid.rows = number(input)?,
            "cols" => grid.cols = number(input)?,
            "serpentine" => grid.serpentine = true,
            "mirror_x" => grid.mirror_x = true,
            "mirror_y" => grid.mirror_y = true,
            "rotate" => match number(input)? {
                degrees @ (0 | 90 | 180 | 270) => grid.quarter_turns = degrees / 90,
                _ => return refuse("a grid turns by 90, 180 or 270 degrees"),
            },
            _ => {
                return refuse(
                    "expected `rows`, `cols`, `rgb_rows`, `rgb_cols`, `serpentine`, `rotate`, `mirror_x` or `mirror_y`",
                );
            }
        }
    }
    if !(1..=255).contains(&grid.rows) || !(1..=255).contains(&grid.cols) {
        return Err(Error::new(span, "a grid needs `rows` and `cols`, each from 1 to 255"));
    }
    Ok(grid)
}

/// `rgb_rows`, `grb_cols` and so on.
fn colours(word: &str) -> Option<(bool, [usize; 3])> {
    let (order, way) =
        word.split_once('_').filter(|(order, way)| order.len() == 3 && matches!(*way, "rows" | "cols"))?;
    Some((way == "rows", [order.find('r')?, order.find('g')?, order.find('b')?]))
}
