//! One case: a reference's figures beside hopsweep's, and whether they agree.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    Icarus,
    LibCacheSim,
    ClosedForm,
    Ns2,
    Sumo,
}

impl Reference {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Icarus => "Icarus",
            Self::LibCacheSim => "libCacheSim",
            Self::ClosedForm => "closed form",
            Self::Ns2 => "ns-2",
            Self::Sumo => "SUMO",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// Of so many requests.
    Hits(u64),
    HitRatio,
    Hops,
    Accessibility,
    Latency,
    /// Named by its case.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Margin {
    /// To the four decimals that the reference has.
    Exact,
    Difference(f64),
    Share(f64),
    Factor(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub quantity: Quantity,
    pub theirs: f64,
    pub ours: f64,
    /// With `network.breaks` set to what ns-2 did, where that can make a difference.
    pub like_for_like: Option<f64>,
    pub margin: Margin,
}

impl Pair {
    pub(crate) fn new(quantity: Quantity, theirs: f64, ours: f64, margin: Margin) -> Self {
        Self { quantity, theirs, ours, like_for_like: None, margin }
    }

    fn allows(&self, ours: f64) -> bool {
        let difference = (ours - self.theirs).abs();
        match self.margin {
            Margin::Exact => difference < 0.5e-4,
            Margin::Difference(most) => difference <= most,
            Margin::Share(most) => difference <= most * self.theirs,
            Margin::Factor(most) => (1.0 / most..=most).contains(&(ours / self.theirs)),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub reference: Reference,
    pub case: String,
    pub pairs: Vec<Pair>,
    /// Whether the model was written without this case, so that it cannot have been fitted to it.
    pub is_held_out: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Agreement {
    Agrees,
    AgreesLikeForLike,
    Differs,
}

impl Finding {
    pub(crate) fn new(reference: Reference, case: impl Into<String>, pairs: Vec<Pair>) -> Self {
        Self { reference, case: case.into(), pairs, is_held_out: false }
    }

    /// One figure that its case names, beside a closed form.
    pub(crate) fn of_closed_form(
        case: impl Into<String>,
        theirs: f64,
        ours: f64,
        margin: Margin,
    ) -> Self {
        Self::new(
            Reference::ClosedForm,
            case,
            vec![Pair::new(Quantity::Other, theirs, ours, margin)],
        )
    }

    pub(crate) fn held_out(self) -> Self {
        Self { is_held_out: true, ..self }
    }

    pub(crate) fn agreement(&self) -> Agreement {
        if !self.pairs.iter().all(|pair| pair.allows(pair.like_for_like.unwrap_or(pair.ours))) {
            Agreement::Differs
        } else if self.pairs.iter().all(|pair| pair.allows(pair.ours)) {
            Agreement::Agrees
        } else {
            Agreement::AgreesLikeForLike
        }
    }
}
