//! A program that was written against the legacy API prints what it printed under the first release.

use std::sync::Mutex;

static PRINTED: Mutex<String> = Mutex::new(String::new());

macro_rules! println {
    ($($argument:tt)*) => {
        PRINTED.lock().unwrap().push_str(&(format!($($argument)*) + "\n"))
    };
}

#[allow(clippy::all, reason = "it stays as it was written")]
mod program {
    use super::PRINTED;
    include!("../fixtures/legacy-api/program.rs");

    #[test]
    fn prints_the_same() {
        main().unwrap();
        assert_eq!(*PRINTED.lock().unwrap(), include_str!("../fixtures/legacy-api/program.out"));
    }
}
