//! Vectors of bytes in each instruction set, with the operations that the decoder and encoder need.
#![allow(unsafe_code)]

use crate::coding::InstructionSet;

/// The widest vector.
pub(super) const MAX_WIDTH: usize = 64;
/// Bit 0 of each byte, and bit n of byte n.
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const EACH_BIT: u64 = 0x8040_2010_0804_0201;

/// Work that is written once for every instruction set.
pub(super) trait Kernel {
    type Output;
    /// This and all that it calls must be `#[inline(always)]`. `any` vouches for the instruction set.
    fn run<V: Lanes>(self, any: V) -> Self::Output;
}

/// Runs `kernel` with `set`, or as plain code if the processor lacks that.
pub(super) fn run<K: Kernel>(set: InstructionSet, kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512bw,avx512vl")]
    fn avx512<K: Kernel>(kernel: K) -> K::Output {
        // SAFETY: this function runs only with the instruction set.
        kernel.run(unsafe { x86::Avx512::splat(0) })
    }
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn avx2<K: Kernel>(kernel: K) -> K::Output {
        // SAFETY: this function runs only with the instruction set.
        kernel.run(unsafe { x86::Avx2::splat(0) })
    }
    // SAFETY: each arm's instruction set is checked by its guard, and plain code needs none.
    unsafe {
        match set {
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 if set.is_available() => avx512(kernel),
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 if set.is_available() => avx2(kernel),
            #[cfg(target_arch = "aarch64")]
            InstructionSet::Neon if set.is_available() => kernel.run(arm::Neon::splat(0)),
            _ => kernel.run(Plain::splat(0)),
        }
    }
}

/// A vector of bytes. One can only be made by `splat`, which vouches for its instruction set.
pub(super) trait Lanes: Copy {
    const WIDTH: usize;
    /// What `look_up` needs added to its indices.
    const TABLE_BIAS: i8;
    /// # Safety
    /// The processor must have this type's instruction set.
    unsafe fn splat(value: i8) -> Self;
    /// Another vector, from the start of `from`.
    fn load(self, from: &[i8]) -> Self;
    fn store(self, to: &mut [i8]);
    #[inline(always)]
    fn store_unsigned(self, to: &mut [u8]) {
        let mut lanes = [0; MAX_WIDTH];
        self.store(&mut lanes);
        to[..Self::WIDTH].copy_from_slice(&lanes.map(i8::cast_unsigned)[..Self::WIDTH]);
    }
    /// Another vector, with bit n of `bits` as 0 or 1 in lane n.
    fn spread(self, bits: u64) -> Self;
    /// Another vector, with `table` in each group of 16 lanes.
    fn table(self, table: &[i8; 16]) -> Self;
    /// The entries of this table at biased `indices`. Beyond the table they are zero.
    fn look_up(self, indices: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The magnitude, as an unsigned byte.
    fn abs(self) -> Self;
    fn unsigned_min(self, other: Self) -> Self;
    fn unsigned_max(self, other: Self) -> Self;
    /// Stops at zero.
    fn unsigned_sub(self, other: Self) -> Self;
    /// Stops at 255.
    fn unsigned_add(self, other: Self) -> Self;
    fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self;
    /// Negates the lanes in which `signs` is negative.
    fn negate_by(self, signs: Self) -> Self;
}

/// Defines methods whose bodies are intrinsics.
macro_rules! methods {
    ($(fn $name:ident($this:ident $(, $argument:ident)*) $body:block)*) => {$(
        #[inline(always)]
        fn $name(self $(, $argument: Self)*) -> Self {
            let ($this, $($argument,)*) = (self.0, $($argument.0,)*);
            // SAFETY: `self` exists, so the processor has these instructions.
            Self(unsafe { $body })
        }
    )*};
}

/// Defines the methods that make a vector or touch memory.
macro_rules! memory {
    ($width:literal, $splat:ident, $load:ident, $store:ident) => {
        const WIDTH: usize = $width;
        #[inline(always)]
        unsafe fn splat(value: i8) -> Self {
            // SAFETY: the caller vouches for the instruction set.
            Self(unsafe { $splat(value) })
        }
        #[inline(always)]
        fn load(self, from: &[i8]) -> Self {
            // SAFETY: `self` vouches for the instruction set, and the slice holds one vector.
            Self(unsafe { $load(from[..$width].as_ptr().cast()) })
        }
        #[inline(always)]
        fn store(self, to: &mut [i8]) {
            // SAFETY: as for `load`.
            unsafe { $store(to[..$width].as_mut_ptr().cast(), self.0) }
        }
        #[inline(always)]
        fn table(self, table: &[i8; 16]) -> Self {
            self.load([*table; $width / 16].as_flattened())
        }
    };
}

#[derive(Clone, Copy)]
struct Plain([i8; 16]);

impl Plain {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(i8, i8) -> i8) -> Self {
        Self(std::array::from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }

    #[inline(always)]
    fn zip_unsigned(self, other: Self, operation: impl Fn(u8, u8) -> u8) -> Self {
        self.zip(other, |a, b| operation(a as u8, b as u8) as i8)
    }
}

impl Lanes for Plain {
    const WIDTH: usize = 16;
    const TABLE_BIAS: i8 = 0;
    unsafe fn splat(value: i8) -> Self {
        Self([value; 16])
    }
    fn load(self, from: &[i8]) -> Self {
        Self(std::array::from_fn(|lane| from[..16][lane]))
    }
    fn store(self, to: &mut [i8]) {
        to[..16].copy_from_slice(&self.0);
    }
    fn spread(self, bits: u64) -> Self {
        let eight = |bits: u64| {
            let own = ((bits & 0xff) * EACH_BYTE) & EACH_BIT;
            u128::from((own + 0x7f * EACH_BYTE) >> 7 & EACH_BYTE)
        };
        Self((eight(bits) | eight(bits >> 8) << 64).to_le_bytes().map(u8::cast_signed))
    }
    fn table(self, table: &[i8; 16]) -> Self {
        Self(*table)
    }
    fn look_up(self, indices: Self) -> Self {
        Self(indices.0.map(|index| self.0.get(usize::from(index as u8)).copied().unwrap_or(0)))
    }
    fn saturating_add(self, other: Self) -> Self {
        self.zip(other, i8::saturating_add)
    }
    fn saturating_sub(self, other: Self) -> Self {
        self.zip(other, i8::saturating_sub)
    }
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }
    fn abs(self) -> Self {
        Self(self.0.map(i8::wrapping_abs))
    }
    fn unsigned_min(self, other: Self) -> Self {
        self.zip_unsigned(other, u8::min)
    }
    fn unsigned_max(self, other: Self) -> Self {
        self.zip_unsigned(other, u8::max)
    }
    fn unsigned_sub(self, other: Self) -> Self {
        self.zip_unsigned(other, u8::saturating_sub)
    }
    fn unsigned_add(self, other: Self) -> Self {
        self.zip_unsigned(other, u8::saturating_add)
    }
    fn if_equal(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self(std::array::from_fn(|lane| {
            if self.0[lane] == other.0[lane] { then.0[lane] } else { otherwise.0[lane] }
        }))
    }
    fn negate_by(self, signs: Self) -> Self {
        self.zip(signs, |value, sign| if sign < 0 { value.wrapping_neg() } else { value })
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{EACH_BIT, EACH_BYTE, Lanes};

    /// A shuffle gives zero where the top bit of an index is set.
    const TABLE_BIAS: i8 = 0x70;

    #[derive(Clone, Copy)]
    pub(super) struct Avx2(__m256i);

    impl Lanes for Avx2 {
        const TABLE_BIAS: i8 = TABLE_BIAS;
        memory!(32, _mm256_set1_epi8, _mm256_loadu_si256, _mm256_storeu_si256);
        #[inline(always)]
        fn spread(self, bits: u64) -> Self {
            // SAFETY: `self` exists, so the processor has these instructions.
            Self(unsafe {
                let [a, b, c, d] = [0, 1, 2, 3].map(|byte| byte * EACH_BYTE as i64);
                let bytes = _mm256_shuffle_epi8(
                    _mm256_set1_epi32(bits as i32),
                    _mm256_setr_epi64x(a, b, c, d),
                );
                let own = _mm256_and_si256(bytes, _mm256_set1_epi64x(EACH_BIT as i64));
                _mm256_min_epu8(own, _mm256_set1_epi8(1))
            })
        }
        methods! {
            fn look_up(table, indices) { _mm256_shuffle_epi8(table, indices) }
            fn saturating_add(a, b) { _mm256_adds_epi8(a, b) }
            fn saturating_sub(a, b) { _mm256_subs_epi8(a, b) }
            fn xor(a, b) { _mm256_xor_si256(a, b) }
            fn abs(a) { _mm256_abs_epi8(a) }
            fn unsigned_min(a, b) { _mm256_min_epu8(a, b) }
            fn unsigned_max(a, b) { _mm256_max_epu8(a, b) }
            fn unsigned_sub(a, b) { _mm256_subs_epu8(a, b) }
            fn unsigned_add(a, b) { _mm256_adds_epu8(a, b) }
            fn if_equal(a, b, then, otherwise) { _mm256_blendv_epi8(otherwise, then, _mm256_cmpeq_epi8(a, b)) }
            fn negate_by(a, signs) { _mm256_sign_epi8(a, _mm256_or_si256(signs, _mm256_set1_epi8(1))) }
        }
    }

    #[derive(Clone, Copy)]
    pub(super) struct Avx512(__m512i);

    impl Lanes for Avx512 {
        const TABLE_BIAS: i8 = TABLE_BIAS;
        memory!(64, _mm512_set1_epi8, _mm512_loadu_si512, _mm512_storeu_si512);
        #[inline(always)]
        fn spread(self, bits: u64) -> Self {
            // SAFETY: `self` exists, so the processor has this instruction.
            Self(unsafe { _mm512_maskz_set1_epi8(bits, 1) })
        }
        methods! {
            fn look_up(table, indices) { _mm512_shuffle_epi8(table, indices) }
            fn saturating_add(a, b) { _mm512_adds_epi8(a, b) }
            fn saturating_sub(a, b) { _mm512_subs_epi8(a, b) }
            fn xor(a, b) { _mm512_xor_si512(a, b) }
            fn abs(a) { _mm512_abs_epi8(a) }
            fn unsigned_min(a, b) { _mm512_min_epu8(a, b) }
            fn unsigned_max(a, b) { _mm512_max_epu8(a, b) }
            fn unsigned_sub(a, b) { _mm512_subs_epu8(a, b) }
            fn unsigned_add(a, b) { _mm512_adds_epu8(a, b) }
            fn if_equal(a, b, then, otherwise) { _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), otherwise, then) }
            fn negate_by(a, signs) { _mm512_mask_sub_epi8(a, _mm512_movepi8_mask(signs), _mm512_setzero_si512(), a) }
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use std::arch::aarch64::{vreinterpretq_s8_u8 as signed, vreinterpretq_u8_s8 as unsigned, *};

    use super::{EACH_BIT, Lanes};

    #[derive(Clone, Copy)]
    pub(super) struct Neon(int8x16_t);

    impl Lanes for Neon {
        const TABLE_BIAS: i8 = 0;
        memory!(16, vdupq_n_s8, vld1q_s8, vst1q_s8);
        #[inline(always)]
        fn spread(self, bits: u64) -> Self {
            // SAFETY: `self` exists, so the processor has these instructions.
            Self(unsafe {
                let bytes = vcombine_u8(vdup_n_u8(bits as u8), vdup_n_u8((bits >> 8) as u8));
                let own = vandq_u8(bytes, vreinterpretq_u8_u64(vdupq_n_u64(EACH_BIT)));
                signed(vminq_u8(own, vdupq_n_u8(1)))
            })
        }
        methods! {
            fn look_up(table, indices) { vqtbl1q_s8(table, unsigned(indices)) }
            fn saturating_add(a, b) { vqaddq_s8(a, b) }
            fn saturating_sub(a, b) { vqsubq_s8(a, b) }
            fn xor(a, b) { veorq_s8(a, b) }
            fn abs(a) { vabsq_s8(a) }
            fn unsigned_min(a, b) { signed(vminq_u8(unsigned(a), unsigned(b))) }
            fn unsigned_max(a, b) { signed(vmaxq_u8(unsigned(a), unsigned(b))) }
            fn unsigned_sub(a, b) { signed(vqsubq_u8(unsigned(a), unsigned(b))) }
            fn unsigned_add(a, b) { signed(vqaddq_u8(unsigned(a), unsigned(b))) }
            fn if_equal(a, b, then, otherwise) { vbslq_s8(vceqq_s8(a, b), then, otherwise) }
            fn negate_by(a, signs) { vbslq_s8(vcltzq_s8(signs), vnegq_s8(a), a) }
        }
    }
}
