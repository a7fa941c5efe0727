fn main() -> std::process::ExitCode {
    vitalfew::run()
}
