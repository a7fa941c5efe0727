use vitalfew_grouping::{Frame, Thrown};

fn parsed(message: &str, stack: &str) -> Vec<String> {
    let thrown = Thrown { message: message.into(), stack: stack.into(), ..Thrown::default() };
    let text = |value: Option<String>| value.unwrap_or("-".into());
    let number = |value: Option<u32>| text(value.map(|number| number.to_string()));
    let frames = thrown.parsed_frames().into_iter();
    frames.map(|it| [text(it.function), text(it.file), number(it.line), number(it.column)].join(" | ")).collect()
}

#[test]
fn each_form_of_frame_is_read() {
    for (line, wanted) in [
        ("  at Trip.book (https://a.example:8443/t.js:3:14)", "Trip.book | https://a.example:8443/t.js | 3 | 14"),
        ("  at https://a.example/(auth)/[id]/p.js:1:9", "- | https://a.example/(auth)/[id]/p.js | 1 | 9"),
        ("  at go (https://a.example/(auth)/p.js:1:9)", "go | https://a.example/(auth)/p.js | 1 | 9"),
        ("  at async load (https://a.example/t.js:5:1)", "load | https://a.example/t.js | 5 | 1"),
        ("  at async https://a.example/t.js:5:1", "- | https://a.example/t.js | 5 | 1"),
        ("  at async Promise.all (index 2)", "Promise.all | index 2 | - | -"),
        ("  at Array.sort (<anonymous>)", "Array.sort | <anonymous> | - | -"),
        ("  at go (D:\\Program Files (x86)\\t.js:7:2)", "go | D:\\Program Files (x86)\\t.js | 7 | 2"),
        (
            "  at eval (eval at a (eval at b (https://a.example/t.js:8:3)), <anonymous>:1:5)",
            "eval | https://a.example/t.js | 8 | 3",
        ),
        (
            "  at fit(int) (wasm://wasm/9c1e:wasm-function[4]:0x2f)",
            "fit(int) | wasm://wasm/9c1e:wasm-function[4]:0x2f | - | -",
        ),
        ("  at work (blob:https://a.example/77aa:2:6)", "work | blob:https://a.example/77aa | 2 | 6"),
        ("  at data:text/javascript,fail():1:1", "- | data:text/javascript,fail() | 1 | 1"),
        (
            "   at Anonymous function (https://a.example/t.js:4:2)",
            "Anonymous function | https://a.example/t.js | 4 | 2",
        ),
        ("async*book/<@https://a.example/t.js:3:14", "async*book/< | https://a.example/t.js | 3 | 14"),
        (
            "node_modules/@ui/kit.js/<@https://a.example/@fs/t.js:3:1",
            "node_modules/@ui/kit.js/< | https://a.example/@fs/t.js | 3 | 1",
        ),
        ("https://a.example/kit@2/t.js:3:1", "- | https://a.example/kit@2/t.js | 3 | 1"),
        ("on[\"@tap\"]@main.bundle:3:1", "on[\"@tap\"] | main.bundle | 3 | 1"),
        ("@https://a.example/t.js line 9 > Function:2:4", "- | https://a.example/t.js | 9 | -"),
        ("module code@https://a.example/t.js:12", "module code | https://a.example/t.js | 12 | -"),
        ("    at go (/srv/t.js:7:2) {", "go | /srv/t.js | 7 | 2"),
        ("reduce@[native code]", "reduce | [native code] | - | -"),
    ] {
        assert_eq!(parsed("", line), [wanted], "{line}");
    }
}

#[test]
fn lines_of_the_message_are_not_frames() {
    let message = "The server said:\n    at query (/srv/db.js:1:2)";
    let stack = format!("Error: {message}\n    at show (https://a.example/t.js:3:4)");
    assert_eq!(parsed(message, &stack), ["show | https://a.example/t.js | 3 | 4"]);
    assert_eq!(parsed("", "Error: write to help@a.example\nor call extension no:12"), [""; 0]);
    assert_eq!(parsed("", "Error: nothing listens\n  at http://a.example:8080"), [""; 0]);
}

#[test]
fn the_senders_frames_come_first_and_the_position_last() {
    let at = |line| Frame { file: Some("t.js".into()), line: Some(line), ..Frame::default() };
    let mut thrown =
        Thrown { frames: vec![at(1)], stack: "at t.js:2".into(), position: Some(at(3)), ..Thrown::default() };
    assert_eq!(thrown.parsed_frames(), [at(1)]);
    thrown.frames.clear();
    assert_eq!(thrown.parsed_frames(), [at(2)]);
    thrown.stack = "Error: no frames".into();
    assert_eq!(thrown.parsed_frames(), [at(3)]);
}

#[test]
fn frames_are_bounded() {
    assert_eq!(parsed("", &"    at deep (t.js:1:1)\r\n".repeat(5000)).len(), 128);
}
