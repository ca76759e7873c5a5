//! Who asks for what, and when.

use super::askers::Askers;
use super::generator::Generator;
use super::{Behaviour, Issue, LoggedRequest, World, nanos};
use std::collections::VecDeque;

impl World {
    /// The requests for contents, in order of time. Those of a node that is away are never issued.
    pub fn requests(&self) -> impl Iterator<Item = LoggedRequest> + '_ {
        let behaviours = self.behaviours();
        let (mut generator, mut askers) = (None, None);
        if let Some(demand) = self.setting.demand {
            askers = Askers::new(self, demand, &behaviours);
            if askers.is_none() {
                generator =
                    Some(Generator::new(self, self.seed, demand, self.clients(), &behaviours));
            }
        }
        let log = self.inputs.requests.as_deref().map_or(&[][..], Vec::as_slice);
        let mut logged =
            log.iter().filter(move |request| behaviours[request.node as usize] != Behaviour::Lazy);
        let end = self.setting.duration;
        std::iter::from_fn(move || match (&mut generator, &mut askers) {
            (Some(generator), _) => generator.next_before(end),
            (None, Some(askers)) => askers.next_before(end),
            (None, None) => logged.next().copied().filter(|request| request.time < end),
        })
        .fuse()
    }

    /// The requests for items: a content is played frame by frame.
    pub fn issues(&self) -> impl Iterator<Item = Issue> + '_ {
        let frames = self.setting.data.frames;
        let (interval, end) =
            (nanos(self.setting.data.frame_interval), nanos(self.setting.duration));
        let first_frame = move |play: LoggedRequest| Issue {
            time: nanos(play.time),
            node: play.node,
            item: play.item * frames,
        };
        let mut plays = self.requests().map(first_frame).peekable();
        // In order of time, because every frame follows its predecessor by the same interval.
        let mut later_frames = VecDeque::<Issue>::new();
        std::iter::from_fn(move || {
            if frames == 1 {
                return plays.next();
            }
            let next_play = plays.peek().map_or(end, |play| play.time);
            let issue = later_frames
                .pop_front_if(|frame| frame.time <= next_play)
                .or_else(|| plays.next())?;
            if (issue.item + 1) % frames != 0 && issue.time + interval < end {
                later_frames.push_back(Issue {
                    time: issue.time + interval,
                    item: issue.item + 1,
                    ..issue
                });
            }
            Some(issue)
        })
    }
}
