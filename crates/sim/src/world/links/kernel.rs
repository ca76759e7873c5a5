//! The distance loop of small networks, for each instruction set. The widest that the CPU has is
//! chosen at run time. All do the same IEEE operations, with no fused multiply, so all agree exactly.
//! Left to the compiler's own vector code, a run takes a quarter longer.

use super::Layout;
use crate::vectors::{Instructions, Vectors};

type Lanes = [f64; 8];

/// Positions and squared ranges, eight to a block. A NaN position is linked to nothing.
pub(super) struct Points {
    nodes: usize,
    x: Vec<Lanes>,
    y: Vec<Lanes>,
    reach: Vec<Lanes>,
}

impl Points {
    pub(super) fn new(nodes: usize) -> Self {
        let nowhere = vec![[f64::NAN; 8]; nodes.div_ceil(8)];
        Self { nodes, x: nowhere.clone(), y: nowhere.clone(), reach: nowhere }
    }

    pub(super) fn place(&mut self, layout: &Layout) {
        let xs = self.x.as_flattened_mut().iter_mut();
        for ((point, &x), &is_present) in xs.zip(layout.x).zip(&layout.presence.is_present) {
            *point = if is_present { x } else { f64::NAN };
        }
        self.y.as_flattened_mut()[..self.nodes].copy_from_slice(layout.y);
        for (reach, range) in self.reach.as_flattened_mut().iter_mut().zip(&layout.rule.ranges) {
            *reach = range * range;
        }
    }
}

/// Fills in a row of bits for each node, from its own block of eight on. The earlier bits stay as they are.
pub(super) fn link_all(vectors: Vectors, points: &Points, rows: &mut [u8]) {
    match vectors.instructions() {
        // SAFETY: `Vectors` has seen the features that each function is compiled for.
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx512 => unsafe { x86::avx512(points, rows) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2 => unsafe { x86::avx2(points, rows) },
        Instructions::Portable => link(points, rows, portable),
    }
}

/// `near` compares one node (x, y, reach) with eight, and returns a bit for each.
#[inline(always)]
fn link(points: &Points, rows: &mut [u8], near: impl Fn([f64; 3], [&Lanes; 3]) -> u8) {
    let length = rows.len() / points.nodes;
    let [xs, ys, reaches] = [&points.x, &points.y, &points.reach].map(|all| all.as_flattened());
    for block in 0..points.x.len().min(length) {
        // Eight nodes stay in registers while all the others pass by.
        let eight = [points.x[block], points.y[block], points.reach[block]];
        let others = xs.iter().zip(ys).zip(reaches).take(8 * (block + 1));
        for (row, ((&x, &y), &reach)) in rows.chunks_exact_mut(length).zip(others) {
            row[block] = near([x, y, reach], eight.each_ref());
        }
    }
}

fn portable([x, y, reach]: [f64; 3], [xs, ys, reaches]: [&Lanes; 3]) -> u8 {
    let mut bits = 0;
    for lane in 0..8 {
        let across = xs[lane] - x;
        let up = ys[lane] - y;
        let squared = across * across + up * up;
        bits |= u8::from((squared <= reach) & (squared <= reaches[lane])) << lane;
    }
    bits
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Lanes, Points, link};
    use std::arch::x86_64::*;

    #[target_feature(enable = "avx512f")]
    pub(super) fn avx512(points: &Points, rows: &mut [u8]) {
        let load = |&[a, b, c, d, e, f, g, h]: &Lanes| _mm512_setr_pd(a, b, c, d, e, f, g, h);
        link(points, rows, |[x, y, reach], [xs, ys, reaches]| {
            let across = _mm512_sub_pd(load(xs), _mm512_set1_pd(x));
            let up = _mm512_sub_pd(load(ys), _mm512_set1_pd(y));
            let squared = _mm512_add_pd(_mm512_mul_pd(across, across), _mm512_mul_pd(up, up));
            _mm512_cmp_pd_mask::<_CMP_LE_OQ>(
                squared,
                _mm512_min_pd(load(reaches), _mm512_set1_pd(reach)),
            )
        });
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn avx2(points: &Points, rows: &mut [u8]) {
        let load = |lanes: &Lanes, at: usize| {
            _mm256_setr_pd(lanes[at], lanes[at + 1], lanes[at + 2], lanes[at + 3])
        };
        link(points, rows, |[x, y, reach], [xs, ys, reaches]| {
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
