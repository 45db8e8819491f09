//! How much memory the process may still take. Only Linux tells; elsewhere no limit is known.

use std::fs;
use std::path::Path;

/// The process's limits on its address space and on its data, in bytes.
#[derive(Clone, Copy)]
pub(super) struct ProcessLimits([u64; 2]);

impl ProcessLimits {
    /// `None` if neither is set.
    #[cfg(target_os = "linux")]
    pub fn get() -> Option<Self> {
        use rlimit::{INFINITY, Resource};
        let limits = [Resource::AS, Resource::DATA].map(|of| of.get_soft().unwrap_or(INFINITY));
        (limits != [INFINITY; 2]).then_some(Self(limits))
    }

    #[cfg(not(target_os = "linux"))]
    pub fn get() -> Option<Self> {
        None
    }

    pub fn least(self) -> u64 {
        self.0[0].min(self.0[1])
    }

    /// What the process can still map. The free blocks of its heap come on top of that.
    pub fn room(self) -> Option<u64> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let left = |limit: u64, key| Some(limit.saturating_sub(number_after(&status, key)? << 10));
        Some(left(self.0[0], "VmSize:")?.min(left(self.0[1], "VmData:")?))
    }
}

/// What the tightest control group around the process has left, if one has a limit.
pub(super) fn container_room() -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    room_in_groups(&groups, &|path| fs::read_to_string(path).ok())
}

/// Cached files count as room, since the system gives them up before it ends a process.
fn room_in_groups(groups: &str, read: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
    let room_in = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, used) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "anon "),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let room = |group: &Path| {
            let folder = Path::new(mount).join(group);
            let limit: u64 = read(&folder.join(limit))?.trim().parse().ok()?;
            let usage = read(&folder.join("memory.stat")).unwrap_or_default();
            Some(limit.saturating_sub(number_after(&usage, used).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    };
    groups.lines().filter_map(room_in).min()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[test]
fn the_tightest_group_of_either_version_decides() {
    let files = [
        ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
        ("/sys/fs/cgroup/a/memory.max", "5000\n"),
        ("/sys/fs/cgroup/a/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n"),
        ("/sys/fs/cgroup/a/c/memory.max", "4500\n"),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "900\n"),
        ("/sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 100\n"),
    ];
    let read = |path: &Path| files.iter().find(|f| path == Path::new(f.0)).map(|f| f.1.to_owned());
    let room = |groups| room_in_groups(groups, &read);
    assert_eq!([room("0::/a/b\n"), room("0::/a/c\n")], [Some(4000); 2]);
    assert_eq!(room("5:cpu:/a\n4:memory:/seen/only/outside\n0::/\n"), Some(800));
    assert_eq!(room("0::/elsewhere\n"), None);
}
