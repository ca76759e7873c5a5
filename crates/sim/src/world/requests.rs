//! Who asks for what, and when.

use super::requesters::Requesters;
use super::{Behaviour, Issue, LoggedRequest, Time, World, nanos};
use std::collections::VecDeque;
use std::iter::Peekable;

impl World {
    /// The requests for contents, in order of time. Those of a node that is away are never issued.
    pub fn requests(&self) -> Box<dyn Iterator<Item = LoggedRequest> + '_> {
        if let Some(demand) = self.setting.demand {
            return Box::new(Requesters::new(self, demand));
        }
        let behaviours = self.behaviours();
        let log = self.inputs.requests.as_deref().map_or(&[][..], Vec::as_slice);
        let in_time =
            log.iter().copied().take_while(|request| request.time < self.setting.duration);
        Box::new(
            in_time.filter(move |request| behaviours[request.node as usize] != Behaviour::Lazy),
        )
    }

    /// The requests for items: a content is played frame by frame.
    pub fn issues(&self) -> impl Iterator<Item = Issue> + '_ {
        let frames = self.setting.data.frames;
        let first_frames = self.requests().map(move |play| Issue {
            time: nanos(play.time),
            node: play.node,
            item: play.item * frames,
        });
        Playback {
            first_frames: first_frames.peekable(),
            later_frames: VecDeque::new(),
            frames,
            interval: nanos(self.setting.data.frame_interval),
            end: nanos(self.setting.duration),
        }
    }
}

struct Playback<I: Iterator> {
    first_frames: Peekable<I>,
    /// In order of time, because every frame follows its predecessor by the same interval.
    later_frames: VecDeque<Issue>,
    frames: u32,
    interval: Time,
    end: Time,
}

impl<I: Iterator<Item = Issue>> Iterator for Playback<I> {
    type Item = Issue;

    fn next(&mut self) -> Option<Issue> {
        if self.frames == 1 {
            return self.first_frames.next();
        }
        let next_play = self.first_frames.peek().map_or(self.end, |first| first.time);
        let issue = match self.later_frames.front() {
            Some(frame) if frame.time <= next_play => self.later_frames.pop_front()?,
            _ => self.first_frames.next()?,
        };
        let next = Issue { time: issue.time + self.interval, item: issue.item + 1, ..issue };
        if !next.item.is_multiple_of(self.frames) && next.time < self.end {
            self.later_frames.push_back(next);
        }
        Some(issue)
    }
}
