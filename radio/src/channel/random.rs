//! Random numbers that are functions of a key, so that any moment can be computed by itself.

/// The output function of SplitMix64.
pub(super) fn hash(value: u64) -> u64 {
    let mut x = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// A number from 0 to 1.
pub(super) fn uniform(key: u64) -> f64 {
    (hash(key) >> 11) as f64 / (1u64 << 53) as f64
}

/// A nearly Gaussian number of variance 1: the sum of four uniform ones.
pub(super) fn gaussian(key: u64) -> f32 {
    let bits = hash(key);
    let sum: i32 = (0..4).map(|n| i32::from((bits >> (16 * n)) as i16)).sum();
    sum as f32 * (3f32.sqrt() / 65536.0)
}
