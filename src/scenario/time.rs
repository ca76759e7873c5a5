//! `time.*`: how long a run lasts, and how finely it is cut.

use super::key::{Key, keys};

keys! {
    DURATION = Key::period("time.duration", "6000 s", "Simulated time, the warm-up included").label("Duration");
    WARMUP = Key::duration("time.warmup", "0 s", "Requests and traffic before this time are not measured").label("Warm-up");
    TICK = Key::period("time.tick", "1 s", "Time between two computations of the links").label("Tick");
    WINDOW = Key::period("time.window", "", "Also measures each window of this length, the warm-up included, into windows.csv").label("Window");
}
