//! Runs a loop with the widest vector instructions that the CPU has. The loop is safe code that the
//! compiler translates once for each instruction set, with no fused multiply, so all agree exactly.

use crate::fast_paths::FastPath;

/// Its field is private, so that it exists only for what the CPU was seen to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vectors(Instructions);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Default for Vectors {
    fn default() -> Self {
        if FastPath::VectorLoops.is_on() {
            Self::available()[0]
        } else {
            Self(Instructions::Portable)
        }
    }
}

impl Vectors {
    /// The fastest first.
    pub(crate) fn available() -> Vec<Self> {
        let mut all = Vec::new();
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") {
            all.extend(is_x86_feature_detected!("avx512f").then_some(Self(Instructions::Avx512)));
            all.push(Self(Instructions::Avx2));
        }
        all.push(Self(Instructions::Portable));
        all
    }

    pub(crate) fn instructions(self) -> Instructions {
        self.0
    }

    /// Only what is inlined into `work`, which must be `#[inline(always)]` too, gets the instructions.
    #[inline(always)]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `available` has seen the features that each function is compiled for.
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
#[target_feature(enable = "avx512f,bmi1")]
fn avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1")]
fn avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
fn portable<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Asks the CPU to load these values into its cache, and does not wait. It changes nothing else.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T]) {
    for offset in (0..size_of_val(values)).step_by(64) {
        prefetch_line(values.as_ptr().cast::<i8>().wrapping_add(offset));
    }
}

/// The same for the start of one value. A place beyond the end does no harm.
#[inline(always)]
pub(crate) fn prefetch_at<T>(values: &[T], place: usize) {
    prefetch_line(values.as_ptr().wrapping_add(place).cast());
}

#[inline(always)]
fn prefetch_line(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has the instruction, and it cannot fault at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
    let _ = address;
}
