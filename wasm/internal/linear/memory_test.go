package linear_test

import (
	"testing"

	"graphgen/wasm/internal/linear"
)

func TestGrowingKeepsWhatWasWrittenAndAddsZeros(t *testing.T) {
	const page, pages = 1 << 16, 64
	m := linear.New(pages * page)
	defer m.Free()
	for size := 0; size <= pages*page; size += page {
		whole, err := m.Grow(size)
		if err != nil || len(whole) != size {
			t.Fatalf("growing to %d bytes gave %d: %v", size, len(whole), err)
		}
		for end := page; end < size; end += page {
			if whole[end-1] != byte(end/page) {
				t.Fatalf("at %d bytes, the page that ends at %d has changed", size, end)
			}
		}
		if size > 0 {
			whole[size-1] += byte(size / page)
		}
	}
	if _, err := m.Grow((pages + 1) * page); err == nil {
		t.Error("it grew past its largest size")
	}
}
