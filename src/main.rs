fn main() -> std::process::ExitCode {
    hopsweep::Hopsweep::new().main()
}
