//! The memory limit of a Linux control group. That of any group around it binds too.

use std::path::Path;

/// The lowest limit on a process whose `/proc/self/cgroup` is `membership`, with the groups mounted under `root`.
pub(crate) fn memory_limit(membership: &str, root: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { return None };
        let (folder, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join(controllers), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // Inside a container the outer folders are missing, and `max` stands for no limit.
        let read =
            |group: &Path| std::fs::read_to_string(folder.join(group).join(file)).ok()?.trim().parse::<u64>().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(read).min()
    };
    membership.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_around_a_nested_group_binds() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("memory.max", "max"),
            ("outer/memory.max", "2000\n"),
            ("outer/inner/memory.max", "3000\n"),
            ("beside/memory.max", "10"),
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/old/memory.limit_in_bytes", "700"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        assert_eq!(memory_limit("0::/outer/inner/job\n", root.path()), Some(2000));
        assert_eq!(memory_limit("5:cpu:/beside\n4:memory:/old/job\n0::/\n", root.path()), Some(700));
        assert_eq!(memory_limit("0::/\n", root.path()), None);
    }
}
