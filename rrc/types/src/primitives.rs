//! Constrained building blocks, and the stand-ins for what the subset leaves out.

use std::ops::Deref;

use rasn::types::constraints::{Bounded, Constraint, Extensible, Size, Value};
use rasn::types::{BitString, Constraints, Identifier, Tag};
use rasn::{AsnType, Codec, Decode, Decoder, Encode, Encoder};

const fn values(min: i32, max: i32) -> Constraints {
    let range = Bounded::const_new(min as i128, max as i128);
    Constraints::new(&[Constraint::Value(Extensible::new(Value::new(range)))])
}

const fn sizes(min: usize, max: usize) -> Constraints {
    let size = if min == max { Size::fixed(min) } else { Size::new(Bounded::const_new(min, max)) };
    Constraints::new(&[Constraint::Size(Extensible::new(size))])
}

/// Implements the three rasn traits from a tag, constraints, and the bodies of the two methods.
macro_rules! codec {
    ([$($generics:tt)*] $type:ty, $universal:expr, $constraints:expr,
     |$this:ident, $encoder:ident, $tag:ident, $identifier:ident| $encode:expr,
     |$decoder:ident, $decode_tag:ident| $decode:expr) => {
        impl<$($generics)*> AsnType for $type {
            const TAG: Tag = $universal;
            const CONSTRAINTS: Constraints = $constraints;
        }

        impl<$($generics)*> Encode for $type {
            fn encode_with_tag_and_constraints<'e, E: Encoder<'e>>(
                &self,
                $encoder: &mut E,
                $tag: Tag,
                _: &Constraints,
                $identifier: Identifier,
            ) -> Result<(), E::Error> {
                let $this = self;
                $encode.map(drop)
            }
        }

        impl<$($generics)*> Decode for $type {
            fn decode_with_tag_and_constraints<D: Decoder>(
                $decoder: &mut D,
                $decode_tag: Tag,
                _: &Constraints,
            ) -> Result<Self, D::Error> {
                $decode
            }
        }
    };
}

/// An INTEGER from `MIN` to `MAX`, as the element of a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Int<const MIN: i32, const MAX: i32>(pub i32);

codec!(
    [const MIN: i32, const MAX: i32] Int<MIN, MAX>, Tag::INTEGER, values(MIN, MAX),
    |this, encoder, tag, id| encoder.encode_integer(tag, &Self::CONSTRAINTS, &this.0, id),
    |decoder, tag| decoder.decode_integer(tag, &Self::CONSTRAINTS).map(Self)
);

/// A slot within a period of `PERIOD` slots. With a period of one it is a NULL.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Offset<const PERIOD: i32>(pub u32);

codec!(
    [const PERIOD: i32] Offset<PERIOD>, Tag::INTEGER, values(0, PERIOD - 1),
    |this, encoder, tag, id| match PERIOD {
        1 => encoder.encode_null(tag, id),
        _ => encoder.encode_integer(tag, &Self::CONSTRAINTS, &this.0, id),
    },
    |decoder, tag| match PERIOD {
        1 => decoder.decode_null(tag).map(|()| Self(0)),
        _ => decoder.decode_integer(tag, &Self::CONSTRAINTS).map(Self),
    }
);

/// A BIT STRING of `N` bits, at most 64, as a number. The first bit is the most significant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Bits<const N: usize>(pub u64);

/// Too large a value gives more than `length` bits, which the size constraint then refuses.
fn bit_string(value: u64, length: usize) -> BitString {
    let length = length.max((u64::BITS - value.leading_zeros()) as usize);
    (0..length).rev().map(|bit| value >> bit & 1 == 1).collect()
}

fn number(bits: BitString) -> u64 {
    bits.iter().fold(0, |value, bit| value << 1 | u64::from(*bit))
}

codec!(
    [const N: usize] Bits<N>, Tag::BIT_STRING, sizes(N, N),
    |this, encoder, tag, id| {
        encoder.encode_bit_string(tag, &Self::CONSTRAINTS, &bit_string(this.0, N), id)
    },
    |decoder, tag| decoder.decode_bit_string(tag, &Self::CONSTRAINTS).map(number).map(Self)
);

/// A SEQUENCE OF `MIN` to `MAX` elements.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct List<T, const MIN: usize, const MAX: usize>(pub Vec<T>);

codec!(
    [T: Encode + Decode, const MIN: usize, const MAX: usize] List<T, MIN, MAX>,
    Tag::SEQUENCE, sizes(MIN, MAX),
    |this, encoder, tag, id| encoder.encode_sequence_of(tag, &this.0, &Self::CONSTRAINTS, id),
    |decoder, tag| decoder.decode_sequence_of(tag, &Self::CONSTRAINTS).map(Self)
);

impl<T, const MIN: usize, const MAX: usize> List<T, MIN, MAX> {
    /// A list of one element.
    pub fn one(element: T) -> Self {
        Self(vec![element])
    }

    /// The value of an optional list, which is absent when it has no elements.
    pub fn optional(elements: impl IntoIterator<Item = T>) -> Option<Self> {
        Some(Self::from_iter(elements)).filter(|list| !list.is_empty())
    }
}

impl<T, const MIN: usize, const MAX: usize> Default for List<T, MIN, MAX> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T, const MIN: usize, const MAX: usize> Deref for List<T, MIN, MAX> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const MIN: usize, const MAX: usize> FromIterator<T> for List<T, MIN, MAX> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self(elements.into_iter().collect())
    }
}

/// `SetupRelease`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum SetupRelease<T> {
    #[rasn(identifier = "release")]
    Release(()),
    #[rasn(identifier = "setup")]
    Setup(T),
}

impl<T> SetupRelease<T> {
    /// The configuration, unless it is released.
    pub fn setup(&self) -> Option<&T> {
        match self {
            Self::Release(()) => None,
            Self::Setup(value) => Some(value),
        }
    }
}

/// A SEQUENCE with no members.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
pub struct Empty {}

/// Holds the place of a member that the subset leaves out.
///
/// Its length is unknown, so nothing after it can be read: meeting one is a decoding error.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Unmodelled;

const UNMODELLED: &str = "this member is outside the subset of TS 38.331 that nrss reads";

codec!(
    [] Unmodelled, Tag::NULL, Constraints::NONE,
    |_this, encoder, _tag, _id| Err::<(), _>(rasn::enc::Error::custom(UNMODELLED, encoder.codec())),
    |decoder, _tag| Err(rasn::de::Error::custom(UNMODELLED, decoder.codec()))
);

/// The end of a message, left unread: a later release's extension, or a body that is only named.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Rest;

codec!(
    [] Rest, Tag::NULL, Constraints::NONE,
    |_this, encoder, tag, id| match encoder.codec() {
        Codec::Jer => encoder.encode_utf8_string(tag, &Constraints::NONE, "(not decoded)", id),
        codec => Err(rasn::enc::Error::custom(UNMODELLED, codec)),
    },
    |decoder, _tag| match decoder.codec() {
        Codec::Jer => Err(rasn::de::Error::custom(UNMODELLED, Codec::Jer)),
        _ => Ok(Self),
    }
);

/// An alternative that a later release added, left unread. Its encoding says where it ends.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Skipped;

codec!(
    [] Skipped, Tag::NULL, Constraints::NONE,
    |_this, encoder, tag, id| Rest.encode_with_tag_and_constraints(encoder, tag, &Constraints::NONE, id),
    |decoder, tag| {
        while decoder.codec() == Codec::Uper && decoder.decode_bool(tag).is_ok() {}
        Rest::decode_with_tag_and_constraints(decoder, tag, &Constraints::NONE).map(|_| Self)
    }
);
