package work

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// Monitor shows another goroutine how far the work under a context has come. The zero value is ready to use.
type Monitor struct {
	mu     sync.Mutex
	stages []*Stage
}

// Stage is one named part of an operation.
type Stage struct {
	monitor *Monitor
	name    string
	total   int64
	done    atomic.Int64
}

// Progress is a stage at one moment.
type Progress struct {
	Stage string
	Done  int64
	Total int64 // 0 when unknown
}

type monitorKey struct{}

// WithMonitor returns a context whose stages report to m. A nil monitor silences them.
func WithMonitor(ctx context.Context, m *Monitor) context.Context {
	return context.WithValue(ctx, monitorKey{}, m)
}

// Begin starts a stage of total units, or of unknown length if total is 0. The caller must End it.
func Begin(ctx context.Context, name string, total int64) *Stage {
	m, _ := ctx.Value(monitorKey{}).(*Monitor)
	s := &Stage{monitor: m, name: name, total: total}
	if m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.stages = append(m.stages, s)
	}
	return s
}

// Add records n more units as done. Any goroutine may call it.
func (s *Stage) Add(n int) { s.done.Add(int64(n)) }

// End closes the stage.
func (s *Stage) End() {
	if m := s.monitor; m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.stages = slices.DeleteFunc(m.stages, func(other *Stage) bool { return other == s })
	}
}

// Current returns the open stage that began last, if there is one.
func (m *Monitor) Current() (Progress, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.stages) == 0 {
		return Progress{}, false
	}
	s := m.stages[len(m.stages)-1]
	return Progress{Stage: s.name, Done: s.done.Load(), Total: s.total}, true
}
