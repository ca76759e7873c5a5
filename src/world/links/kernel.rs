//! The distance loop of small networks, for each instruction set. The widest that the CPU has is
//! chosen at run time. All do the same IEEE operations, with no fused multiply, so all agree exactly.

pub(super) const CAPACITY: usize = 128;

/// Positions and squared ranges. A NaN position is linked to nothing.
#[repr(align(64))]
pub(super) struct Points {
    pub x: [f64; CAPACITY],
    pub y: [f64; CAPACITY],
    pub reach: [f64; CAPACITY],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel(Instructions);

/// Private, so that a `Kernel` exists only for what the CPU was seen to have.
#[derive(Clone, Copy, Debug)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Kernel {
    /// The fastest first.
    pub(super) fn available() -> Vec<Self> {
        let mut kernels = Vec::new();
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
            kernels
                .extend(is_x86_feature_detected!("avx512f").then_some(Self(Instructions::Avx512)));
            kernels.push(Self(Instructions::Avx2));
        }
        kernels.push(Self(Instructions::Portable));
        kernels
    }

    /// Fills in each node's neighbours and their number.
    pub(super) fn link(self, points: &Points, rows: &mut [u128], degrees: &mut [u8]) {
        match self.0 {
            // SAFETY: `available` has seen the features that each function is compiled for.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::avx512(points, rows, degrees) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::avx2(points, rows, degrees) },
            Instructions::Portable => link(points, rows, degrees, portable),
        }
    }
}

type Lanes = [f64; 8];

/// `near` compares one node (x, y, reach) with eight, and returns a bit for each.
#[inline(always)]
fn link(
    points: &Points,
    rows: &mut [u128],
    degrees: &mut [u8],
    near: impl Fn([f64; 3], [&Lanes; 3]) -> u8,
) {
    let blocks = rows.len().div_ceil(8).min(CAPACITY / 8);
    let [xs, ys, reaches] =
        [&points.x, &points.y, &points.reach].map(|values| values.as_chunks::<8>().0);
    let mut bytes = [[0; CAPACITY / 8]; CAPACITY];
    for block in 0..blocks {
        // Eight nodes stay in registers while all the others pass by.
        let eight = [xs[block], ys[block], reaches[block]];
        for (node, row) in bytes.iter_mut().enumerate().take(rows.len()) {
            row[block] =
                near([points.x[node], points.y[node], points.reach[node]], eight.each_ref());
        }
    }
    for (node, (row, degree)) in rows.iter_mut().zip(degrees).enumerate() {
        *row = u128::from_le_bytes(bytes[node]) & !(1 << node);
        *degree = row.count_ones() as u8;
    }
}

fn portable([x, y, reach]: [f64; 3], [xs, ys, reaches]: [&Lanes; 3]) -> u8 {
    (0..8).fold(0, |bits, lane| {
        let (across, up) = (xs[lane] - x, ys[lane] - y);
        let squared = across * across + up * up;
        bits | u8::from((squared <= reach) & (squared <= reaches[lane])) << lane
    })
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Lanes, Points, link};
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f,popcnt")]
    pub(super) fn avx512(points: &Points, rows: &mut [u128], degrees: &mut [u8]) {
        let load = |&[a, b, c, d, e, f, g, h]: &Lanes| _mm512_setr_pd(a, b, c, d, e, f, g, h);
        link(points, rows, degrees, |[x, y, reach], [xs, ys, reaches]| {
            let across = _mm512_sub_pd(load(xs), _mm512_set1_pd(x));
            let up = _mm512_sub_pd(load(ys), _mm512_set1_pd(y));
            let squared = _mm512_add_pd(_mm512_mul_pd(across, across), _mm512_mul_pd(up, up));
            _mm512_cmp_pd_mask::<_CMP_LE_OQ>(
                squared,
                _mm512_min_pd(load(reaches), _mm512_set1_pd(reach)),
            )
        });
    }

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn avx2(points: &Points, rows: &mut [u128], degrees: &mut [u8]) {
        let load = |lanes: &Lanes, at: usize| {
            _mm256_setr_pd(lanes[at], lanes[at + 1], lanes[at + 2], lanes[at + 3])
        };
        link(points, rows, degrees, |[x, y, reach], [xs, ys, reaches]| {
            let four = |at| {
                let across = _mm256_sub_pd(load(xs, at), _mm256_set1_pd(x));
                let up = _mm256_sub_pd(load(ys, at), _mm256_set1_pd(y));
                let squared = _mm256_add_pd(_mm256_mul_pd(across, across), _mm256_mul_pd(up, up));
                let limit = _mm256_min_pd(load(reaches, at), _mm256_set1_pd(reach));
                _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(squared, limit)) as u8
            };
            four(0) | four(4) << 4
        });
    }
}
