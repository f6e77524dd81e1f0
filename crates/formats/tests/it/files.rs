//! Atomic writing and bounded reading.

use std::{fs, io::Read};

use railsat_formats::{load, load_from, write_atomically};

#[test]
fn a_file_is_replaced_and_nothing_is_left_behind() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    write_atomically(&path, b"a long first text").unwrap();
    write_atomically(&path, b"second").unwrap();
    assert_eq!(load(&path).unwrap(), b"second");
    assert!(write_atomically(&folder.path().join("missing/out"), b"").is_err());
    assert!(write_atomically(folder.path(), b"x").is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn unreadable_and_endless_inputs_are_named() {
    let folder = tempfile::tempdir().unwrap();
    assert!(load(&folder.path().join("absent")).unwrap_err().file.ends_with("absent"));
    assert!(load(folder.path()).is_err());
    assert!(load_from(std::io::repeat(b' '), "-").unwrap_err().cause.contains("limit"));
    assert_eq!(load_from(std::io::repeat(b' ').take(2), "-").unwrap(), b"  ");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    symlink("target", &link).unwrap();
    write_atomically(&link, b"first").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    write_atomically(&link, b"second").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&target).unwrap(), b"second");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(unix)]
#[test]
fn pipes_and_open_descriptors_are_written_in_place() {
    use std::{io::Write, os::fd::AsRawFd};
    let folder = tempfile::tempdir().unwrap();
    let (fifo, log) = (folder.path().join("fifo"), folder.path().join("log"));
    assert!(std::process::Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| fs::read(&fifo).unwrap());
        write_atomically(&fifo, b"through").unwrap();
        assert_eq!(reader.join().unwrap(), b"through");
    });
    let mut open = fs::File::create(&log).unwrap();
    open.write_all(b"before ").unwrap();
    write_atomically(format!("/dev/fd/{}", open.as_raw_fd()).as_ref(), b"after").unwrap();
    assert_eq!(fs::read(&log).unwrap(), b"before after");
}
