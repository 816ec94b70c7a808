package work

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// Lock is a mutex that a cancelled goroutine stops waiting for. The zero value is unlocked.
type Lock struct {
	once sync.Once
	held chan struct{}
}

// Do runs f with the lock held.
func (l *Lock) Do(ctx context.Context, f func() error) error {
	l.once.Do(func() { l.held = make(chan struct{}, 1) })
	if err := l.acquire(ctx); err != nil {
		return err
	}
	defer func() { <-l.held }()
	return f()
}

func (l *Lock) acquire(ctx context.Context) error {
	select {
	case l.held <- struct{}{}:
		return nil
	default:
	}
	defer Stall(ctx, time.Second)() // the lock's holder may be waiting for this operation's memory
	select {
	case l.held <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Lazy is a value that is built on first use and then kept. A build that fails or is cancelled is not kept, so the
// next caller tries again. The zero value is ready to use.
type Lazy[T any] struct {
	lock  Lock
	value atomic.Pointer[T]
}

// Get returns the value, and calls build if there is none yet.
func (l *Lazy[T]) Get(ctx context.Context, build func() (T, error)) (T, error) {
	if value, ok := l.Peek(); ok {
		return value, nil
	}
	err := l.lock.Do(ctx, func() error {
		if l.value.Load() != nil {
			return nil
		}
		value, err := build()
		if err == nil {
			l.Set(value)
		}
		return err
	})
	value, _ := l.Peek()
	return value, err
}

// Set supplies the value.
func (l *Lazy[T]) Set(value T) { l.value.Store(&value) }

// Peek returns the value if it has been built.
func (l *Lazy[T]) Peek() (value T, ok bool) {
	if p := l.value.Load(); p != nil {
		return *p, true
	}
	return value, false
}
