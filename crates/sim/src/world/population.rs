//! What sets nodes apart: behaviour, radio range and resources.

use super::{Purpose, Stream, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    Ordinary,
    Selfish,
    Lazy,
    Greedy,
}

/// A node's means, each as a share of the best possible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resources {
    /// Charge left in the battery.
    pub battery: f64,
    /// Memory.
    pub memory: f64,
    /// Processing power.
    pub processing: f64,
}

impl World {
    pub fn behaviours(&self) -> Vec<Behaviour> {
        let shares = self.setting.behaviour;
        let mut random = Stream::new(self.seed, Purpose::Behaviour, 0);
        let mut pool: Vec<_> = self.clients().collect();
        let clients = pool.len() as f64;
        let mut behaviours = vec![Behaviour::Ordinary; self.setting.nodes as usize];
        let mut share_so_far = 0.0;
        for (behaviour, share) in [
            (Behaviour::Selfish, shares.selfish),
            (Behaviour::Lazy, shares.lazy),
            (Behaviour::Greedy, shares.greedy),
        ] {
            // Rounding the running sum keeps the total right.
            share_so_far += share;
            let stay_ordinary = (clients - (share_so_far * clients).round()).max(0.0) as usize;
            while pool.len() > stay_ordinary {
                behaviours[random.take(&mut pool) as usize] = behaviour;
            }
        }
        behaviours
    }

    pub(crate) fn ranges(&self) -> Vec<f64> {
        let mut random = Stream::new(self.seed, Purpose::Ranges, 0);
        (0..self.setting.nodes)
            .map(|_| self.setting.range + self.setting.range_sd * random.cut_gaussian())
            .collect()
    }

    /// At the start of the run. Added nodes have the best.
    pub(crate) fn resources(&self) -> Vec<Resources> {
        let mut random = Stream::new(self.seed, Purpose::Resources, 0);
        let mut draw = || random.between(self.setting.poorest, 1.0);
        let mut all: Vec<Resources> = (0..self.setting.network_nodes)
            .map(|_| Resources { battery: draw(), memory: draw(), processing: draw() })
            .collect();
        all.resize(
            self.setting.nodes as usize,
            Resources { battery: 1.0, memory: 1.0, processing: 1.0 },
        );
        all
    }
}
