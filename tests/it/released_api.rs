//! A program that was written against release 0.1 prints what it printed then.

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
    include!("../fixtures/release-0.1/program.rs");

    #[test]
    fn prints_the_same() {
        main().unwrap();
        assert_eq!(*PRINTED.lock().unwrap(), include_str!("../fixtures/release-0.1/program.out"));
    }
}
