//! The values of information elements (TS 24.501 clause 9.11).

/// The value part of an information element: no identifier and no length.
pub(crate) trait Ie: Sized {
    fn to_octets(&self) -> Vec<u8>;
    /// `None` if the value is syntactically incorrect.
    fn from_octets(octets: &[u8]) -> Option<Self>;
}

/// Declares a number whose values have names. Unnamed values survive decoding and encoding.
macro_rules! code {
    ($(#[$doc:meta])* $name:ident & $mask:literal { $($constant:ident = $value:literal $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub u8);

        impl $name {
            $(pub const $constant: Self = Self($value);)*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self.0 {
                    $($value => write!(f, "{} (#{})", $text, self.0),)*
                    other => write!(f, "#{other}"),
                }
            }
        }

        debug_as_display!($name);

        impl $crate::ie::Ie for $name {
            fn to_octets(&self) -> Vec<u8> {
                vec![self.0]
            }

            fn from_octets(octets: &[u8]) -> Option<Self> {
                octets.first().map(|octet| Self(octet & $mask))
            }
        }
    };
}

/// Declares a string of flag octets. `(n, b)` is bit `b`, from 1, of value octet `n`, from 0.
macro_rules! flags {
    ($(#[$doc:meta])* $name:ident { $($get:ident / $set:ident = ($octet:literal, $bit:literal),)* }) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub Vec<u8>);

        impl Default for $name {
            fn default() -> Self {
                Self(vec![0])
            }
        }

        impl $name {
            $(
                pub fn $get(&self) -> bool {
                    self.0.iter().skip($octet).next().is_some_and(|octet| octet & (1 << ($bit - 1)) != 0)
                }

                #[must_use]
                pub fn $set(mut self, on: bool) -> Self {
                    self.0.resize(self.0.len().max($octet + 1), 0);
                    self.0[$octet] &= !(1 << ($bit - 1));
                    self.0[$octet] |= u8::from(on) << ($bit - 1);
                    self
                }
            )*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let flags = [$((stringify!($get), self.$get())),*];
                let set: Vec<_> = flags.iter().filter(|flag| flag.1).map(|flag| flag.0).collect();
                write!(f, "{} [{}]", hex::encode(&self.0), set.join(", "))
            }
        }

        debug_as_display!($name);

        impl $crate::ie::Ie for $name {
            fn to_octets(&self) -> Vec<u8> {
                self.0.clone()
            }

            fn from_octets(octets: &[u8]) -> Option<Self> {
                Some(Self(octets.to_vec()))
            }
        }
    };
}

macro_rules! debug_as_display {
    ($($name:ty),*) => {$(
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}

mod area;
mod cause;
mod identity;
mod mobility;
mod nitz;
mod session;
mod slice;
mod timer;

pub use area::*;
pub use cause::*;
pub use identity::*;
pub use mobility::*;
pub use nitz::*;
pub use session::*;
pub use slice::*;
pub use timer::*;

impl Ie for Vec<u8> {
    fn to_octets(&self) -> Vec<u8> {
        self.clone()
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        Some(octets.to_vec())
    }
}

impl<const N: usize> Ie for [u8; N] {
    fn to_octets(&self) -> Vec<u8> {
        self.to_vec()
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        octets.try_into().ok()
    }
}

impl Ie for u8 {
    fn to_octets(&self) -> Vec<u8> {
        vec![*self]
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        octets.first().copied()
    }
}

/// A value whose only meaningful bit is bit 1.
impl Ie for bool {
    fn to_octets(&self) -> Vec<u8> {
        vec![u8::from(*self)]
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        octets.first().map(|octet| octet & 1 != 0)
    }
}

/// Takes `N` octets off the front.
pub(crate) fn take<const N: usize>(octets: &mut &[u8]) -> Option<[u8; N]> {
    let (head, rest) = octets.split_first_chunk()?;
    *octets = rest;
    Some(*head)
}

/// Takes a length octet and the value that it counts off the front.
pub(crate) fn take_counted<'a>(octets: &mut &'a [u8]) -> Option<&'a [u8]> {
    let [length] = take(octets)?;
    octets.split_off(..usize::from(length))
}

/// `value` behind its length octet.
pub(crate) fn counted(value: &[u8]) -> Vec<u8> {
    [&[value.len() as u8], value].concat()
}

/// Reads entries until no octets are left.
fn entries<T>(mut octets: &[u8], read: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    std::iter::from_fn(|| (!octets.is_empty()).then(|| read(&mut octets))).collect()
}

fn u24(value: u32) -> [u8; 3] {
    let [_, a, b, c] = value.to_be_bytes();
    [a, b, c]
}

fn take_u24(octets: &mut &[u8]) -> Option<u32> {
    take(octets).map(|[a, b, c]| u32::from_be_bytes([0, a, b, c]))
}

/// Writes `{a, b, c}`.
fn write_set<T: std::fmt::Display>(
    f: &mut std::fmt::Formatter<'_>,
    items: impl IntoIterator<Item = T>,
) -> std::fmt::Result {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    write!(f, "{{{}}}", items.join(", "))
}
