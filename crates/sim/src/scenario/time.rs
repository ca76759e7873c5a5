//! `time.*`: how long a run lasts, and how finely it is cut.

use super::key::{Key, keys};

keys! {
    DURATION = Key::period("time.duration", "6000 s", "Simulated time, the warm-up included").label("Duration");
    WARMUP = Key::duration("time.warmup", "0 s", "Warm-up period: requests and traffic before this time are not measured").label("Warm-up").outside_world();
    TICK = Key::period("time.tick", "1 s", "Time step at which positions and links are computed; messages keep their exact times").label("Tick");
    WINDOW = Key::period("time.window", "", "Length of the windows of a time series: each window, those of the warm-up too, is measured on its own and written to windows.csv").label("Window").outside_world();
}
