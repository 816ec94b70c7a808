package work

import (
	"testing"
	"testing/fstest"
)

func TestContainerLimits(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"version 2, with the limit on a parent": {map[string]string{
			"proc/self/cgroup":                 "0::/pod/app\n",
			"sys/fs/cgroup/pod/app/memory.max": "max\n",
			"sys/fs/cgroup/pod/memory.max":     "1000\n",
			"sys/fs/cgroup/pod/memory.current": "700\n",
			"sys/fs/cgroup/pod/memory.stat":    "anon 600\ninactive_file 100\n",
		}, 400},
		"version 1, mounted at the container's own group": {map[string]string{
			"proc/self/cgroup":                           "3:cpu:/docker/x\n2:memory:/docker/x\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "250\n",
		}, 750},
		"none": {nil, unlimited},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := containerFree(root); got != c.want {
			t.Errorf("%s: %d bytes free, want %d", name, got, c.want)
		}
	}
}
