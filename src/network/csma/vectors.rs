//! Runs a loop with the widest vector instructions that the CPU has. The loop is safe code that the
//! compiler translates once for each instruction set, with no fused multiply, so all agree exactly.

#[derive(Clone, Copy, Debug)]
pub(super) struct Vectors(Instructions);

/// Private, so that `Vectors` exist only for what the CPU was seen to have.
#[derive(Clone, Copy, Debug)]
enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Vectors {
    /// The fastest first.
    pub(super) fn available() -> Vec<Self> {
        let mut all = Vec::new();
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            all.extend(is_x86_feature_detected!("avx512f").then_some(Self(Instructions::Avx512)));
            all.push(Self(Instructions::Avx2));
        }
        all.push(Self(Instructions::Portable));
        all
    }

    /// Only what is inlined into `work`, which must be `#[inline(always)]` too, gets the instructions.
    #[inline(always)]
    pub(super) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `available` has seen the feature that each function is compiled for.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { avx512(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { avx2(work) },
            Instructions::Portable => portable(work),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
fn portable<R>(work: impl FnOnce() -> R) -> R {
    work()
}
