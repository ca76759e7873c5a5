//! Watches a run. Whatever is sent, received, dropped, stored or answered is reported to the run's
//! [`Monitor`], which feeds the tally and any [`Observer`].

mod ending;
mod event;
mod histogram;
mod meter;
mod metrics;
mod monitor;
mod redundancy;
mod tally;

pub(crate) use ending::{Answer, RequestRecord};
pub use ending::{Ending, Outcome, RequestKind, bytes_carried, outcome_name};
pub(crate) use event::Label;
pub use event::{DropReason, Event, EventKind, MessageKind, Sending};
#[cfg(test)]
pub(crate) use meter::Traffic;
pub(crate) use meter::{Burst, Meter, Transmission};
pub use metrics::{Better, Measure, Metric, Metrics, QUANTILES, WINDOW_METRICS};
pub(crate) use monitor::Monitor;

/// Is told what happens in a run, once a tick. It cannot change the run.
pub trait Observer {
    /// Asked once, before the run. Keeping events costs time.
    fn wants_events(&self) -> bool {
        true
    }

    /// Every event from time 0 on, in order of time.
    fn event(&mut self, _event: &Event) {}

    /// Every measured request, in order of issue.
    fn ending(&mut self, _ending: &Ending) {}
}

pub type MaybeObserver<'a> = Option<&'a mut dyn Observer>;

/// A closure observes only the endings.
impl<F: FnMut(&Ending)> Observer for F {
    fn wants_events(&self) -> bool {
        false
    }

    fn ending(&mut self, ending: &Ending) {
        self(ending);
    }
}
