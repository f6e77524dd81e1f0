//! Just enough of the DevTools protocol to use a page with a real mouse, over Chromium's debugging pipe.

use std::{
    env, fs,
    io::{BufRead, BufReader, Write},
    os::unix::fs::MetadataExt,
    process::{Child, Command, Stdio},
    sync::mpsc::{Receiver, channel},
    thread,
    time::Duration,
};

use serde_json::{Value, json};
use tempfile::TempDir;

const PROGRAMS: [&str; 3] = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS: &str = "--headless --remote-debugging-pipe --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync --window-size=1400,1000";
/// Only a browser that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(180);

pub struct Browser {
    child: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    calls: u64,
    /// What the page has reported since it was opened.
    events: Vec<Value>,
    folder: TempDir,
}

impl Browser {
    /// `None` if there is no Chromium on `PATH`.
    pub fn start() -> Option<Self> {
        let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
        let program =
            PROGRAMS.iter().flat_map(|name| folders.iter().map(move |f| f.join(name))).find(|p| p.is_file())?;
        let folder = TempDir::new().unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        // Chromium reads commands from descriptor 3 and answers on 4.
        let mut child = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#])
            .arg(program)
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let answers = BufReader::new(child.stdout.take().unwrap()).split(0).map_while(Result::ok);
        thread::spawn(move || {
            answers.map(|bytes| serde_json::from_slice(&bytes).unwrap()).try_for_each(|m| sender.send(m))
        });
        let mut browser = Self { child, messages, session: None, calls: 0, events: Vec::new(), folder };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].take();
        let mut attached = browser.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}));
        browser.session = Some(attached["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn receive(&self) -> Value {
        self.messages.recv_timeout(PATIENCE).expect("Chromium does not answer")
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        self.session.iter().for_each(|session| request["sessionId"] = session.clone());
        self.child.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// Saves a page as a file and opens it.
    pub fn open(&mut self, page: &str) {
        let file = self.folder.path().join(format!("{}.html", self.calls));
        fs::write(&file, page).unwrap();
        self.events.clear();
        self.call("Page.navigate", json!({"url": format!("file://{}", file.display())}));
        while !self.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            self.events.push(self.receive());
        }
    }

    /// The value of a script's expression once the next frame is drawn.
    pub fn value(&mut self, expression: &str) -> Value {
        let expression = format!("new Promise(requestAnimationFrame).then(() => ({expression}))");
        let params = json!({"expression": expression, "returnByValue": true, "awaitPromise": true});
        let mut answer = self.call("Runtime.evaluate", params);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// `kind` is `mouseMoved`, `mousePressed`, `mouseReleased` or `mouseWheel`, which zooms in.
    pub fn mouse(&mut self, kind: &str, [x, y]: [f64; 2], button: &str) {
        let params =
            json!({"type": kind, "x": x, "y": y, "button": button, "clickCount": 1, "deltaX": 0, "deltaY": -300});
        self.call("Input.dispatchMouseEvent", params);
        self.value("0");
    }

    /// Fails if the page has loaded anything but itself, or has thrown or logged an error.
    pub fn assert_quiet(&self) {
        let of = |method: &'static str| self.events.iter().filter(move |event| event["method"] == method);
        let requests = of("Network.requestWillBeSent").map(|event| event["params"]["request"]["url"].as_str().unwrap());
        let loaded: Vec<&str> = requests.filter(|url| !url.starts_with("data:")).collect();
        assert!(matches!(loaded[..], [page] if page.starts_with("file://")), "{loaded:?}");
        assert_eq!(of("Runtime.exceptionThrown").chain(of("Log.entryAdded")).next(), None);
    }
}

impl Drop for Browser {
    /// Chromium ends by itself when its pipe closes.
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        if thread::panicking() {
            self.child.kill().ok();
        }
        self.child.wait().ok();
    }
}
