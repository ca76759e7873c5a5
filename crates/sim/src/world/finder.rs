//! Moves the nodes, and finds which links come and go.

use super::churn::Attendance;
use super::linker::Linker;
use super::links::{Graph, Grid, Layout, LinkChange, Matrix};
use super::movement::Movement;
use super::{ChurnEvent, Time, World, seconds};

enum Method {
    Matrix(Matrix),
    Grid(Grid),
    Pairs(Box<Linker>),
}

pub(super) struct LinkFinder {
    pub movement: Movement,
    ranges: Vec<f64>,
    method: Method,
}

impl LinkFinder {
    pub(super) fn new(world: &World, graph: &Graph) -> Self {
        let method = match Linker::new(world) {
            Some(linker) => Method::Pairs(linker),
            None if graph.is_small() => Method::Matrix(Matrix::new(graph.nodes())),
            None => Method::Grid(Grid::default()),
        };
        Self { movement: Movement::new(world), ranges: world.ranges(), method }
    }

    /// Moves on to the tick that begins at `time`, and returns whether the links may have changed.
    pub(super) fn advance(&mut self, time: Time, attendance: &Attendance) -> bool {
        match &mut self.method {
            Method::Pairs(linker) => linker.advance(time, &mut self.movement, &attendance.nodes),
            _ => self.movement.advance(seconds(time)),
        }
    }

    /// Puts into `changes`, in order, how the links differ from those of the last tick in `graph`.
    pub(super) fn find(
        &mut self,
        attendance: &Attendance,
        churn_events: &[ChurnEvent],
        graph: &Graph,
        changes: &mut Vec<LinkChange>,
    ) {
        let Movement { x, y, .. } = &self.movement;
        let layout = Layout { x, y, ranges: &self.ranges, is_present: &attendance.is_present };
        match &mut self.method {
            Method::Matrix(matrix) => matrix.find(&layout, graph, changes),
            Method::Grid(grid) => grid.find(&layout, graph, changes),
            Method::Pairs(linker) => {
                linker.find_pairs(&self.movement, &self.ranges, attendance);
                linker.compare(attendance, churn_events, graph, changes);
            }
        }
    }
}
