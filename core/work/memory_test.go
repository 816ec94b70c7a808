package work

import (
	"runtime"
	"testing"
)

func TestFreeMemoryComesFromTheMachine(t *testing.T) {
	runtime.GC()
	free := freeMemory()
	if free < 32<<20 || free > 1<<46 {
		t.Errorf("%s is free, which no machine that runs the tests has", FormatBytes(free))
	}
	if assumed := 8<<30 - liveHeap(); free == assumed {
		t.Errorf("%s is free, which is only what is assumed when the system does not answer", FormatBytes(free))
	}
}
