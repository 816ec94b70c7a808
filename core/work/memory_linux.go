package work

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// freeMemory returns how far the heap can grow before the machine, the container or the address-space limit ends it.
func freeMemory() int64 {
	root := os.DirFS("/")
	idle := freeHeap()
	free := min(machineFree(root), containerFree(root)) + idle
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) == nil && limit.Cur < math.MaxInt64/2 {
		// Pages that the heap gave back stay mapped, so it can use them again. New ones come an arena at a time.
		const arena = 64 << 20
		mapped, _ := number(root, "proc/self/status", "VmSize:")
		unmapped := max(int64(limit.Cur)-mapped<<10-arena, 0)
		free = min(free, unmapped+idle+metric("/memory/classes/heap/released:bytes"))
	}
	return max(free, 0)
}

const unlimited = math.MaxInt64 / 4

// machineFree returns how much memory the kernel says that it can give out without swapping.
func machineFree(root fs.FS) int64 {
	if kilobytes, ok := number(root, "proc/meminfo", "MemAvailable:"); ok {
		return kilobytes << 10
	}
	return unlimited
}

// containerFree returns the least room in this process's control group and those above it, version 1 or 2.
// Idle page cache counts as room, because the kernel drops it before it kills.
func containerFree(root fs.FS) int64 {
	free := int64(unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) != 3 || fields[1] != "" && !strings.Contains(fields[1], "memory") {
			continue
		}
		mount, limitFile, usageFile, cacheKey := "sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "
		if fields[1] != "" {
			mount, limitFile, usageFile = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"
			cacheKey = "total_inactive_file "
		}
		for dir := path.Join(mount, fields[2]); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
			if limit, ok := number(root, path.Join(dir, limitFile), ""); ok && limit < unlimited {
				usage, _ := number(root, path.Join(dir, usageFile), "")
				cache, _ := number(root, path.Join(dir, "memory.stat"), cacheKey)
				free = min(free, limit-usage+cache)
			}
		}
	}
	return free
}

// number returns the integer that follows prefix on the first line of the file that starts with it.
func number(root fs.FS, file, prefix string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, prefix); ok {
			n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(rest), " kB"), 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}
