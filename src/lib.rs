//! hopsweep
