// Package bridge runs operations for Python, and defines how their arguments and results cross over.
//
// An operation is a typed function, registered by name. It runs as a job whose context carries a memory budget and a
// progress monitor, and is cancelled when Python releases the job. While it runs it may [Ask] Python a question,
// [Yield] part of its result, or [Warn].
//
// The bridge charges the budget for what crosses, so an operation need not. A job that has to give way to others for lack of
// memory is run again, unless Python has already acted on something that it sent.
package bridge

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"graphgen/core/fault"
	"graphgen/core/work"
)

type operation func(ctx context.Context, request []byte) (any, error)

var operations = map[string]operation{}

// Nothing is the request or the result of an operation that has none.
type Nothing struct{}

// Register names an operation. Call it from an init function. The request is decoded from a map whose keys are the
// msgpack names of Request's fields.
func Register[Request, Result any](name string, run func(ctx context.Context, request Request) (Result, error)) {
	if operations[name] != nil {
		panic("bridge: two operations are named " + name)
	}
	operations[name] = func(ctx context.Context, data []byte) (any, error) {
		var request Request
		if err := decode(data, &request); err != nil {
			return nil, err
		}
		return run(ctx, request)
	}
}

// event is what Python gets from [Wait]. Its kind is "progress", "done", "error" or the topic of a question.
type event struct {
	Kind string `msgpack:"kind"`
	Body any    `msgpack:"body"`
}

type job struct {
	claim
	operation string
	enclosing *job // the job within which it was started; nil for none

	cancel context.CancelFunc
	closed chan struct{}
	ended  chan struct{}

	monitor  work.Monitor
	started  time.Time
	reported atomic.Int64 // when progress last was, in nanoseconds from the start

	asking  work.Lock // one question at a time
	events  chan *message
	pending atomic.Pointer[reader] // takes the answer to the question that is open

	unrepeatable atomic.Bool
	warnings     sync.Map // those given so far
}

// reader uses the answer to a question. Whoever takes it out of the job must either call it, or never let it be called.
type reader func(answer []byte)

type jobKey struct{}

// Start runs an operation on a new goroutine, and returns the job's handle.
func Start(name string, request []byte, memoryLimit int64) int64 {
	return StartWithin(0, name, request, memoryLimit)
}

// StartWithin is [Start] for a part of the call that another job stands for. The two share a budget, unless memoryLimit is
// neither 0 nor that job's.
func StartWithin(enclosing int64, name string, request []byte, memoryLimit int64) int64 {
	j := &job{
		operation: name, started: time.Now(),
		closed: make(chan struct{}), ended: make(chan struct{}), events: make(chan *message),
	}
	if enclosing != 0 {
		j.enclosing, _ = lookup[*job](enclosing) // one that has been closed encloses nothing
	}
	j.account = accountFor(j.enclosing, memoryLimit)
	j.setRunning(true)
	ctx, cancel := context.WithCancel(j.account.ctx)
	j.cancel = cancel
	ctx = work.WithMonitor(context.WithValue(ctx, jobKey{}, j), &j.monitor)
	go func() {
		defer close(j.ended)
		if err := j.runUntilSettled(ctx, request); err != nil {
			_, _ = j.send(ctx, event{Kind: "error", Body: describe(err)}) // fails only if nobody is listening
		}
	}()
	return keep(j)
}

// runUntilSettled runs the operation, and again for as long as it only had to give way to others.
func (j *job) runUntilSettled(ctx context.Context, request []byte) error {
	for {
		err := work.Guard(func() error { return j.run(ctx, request) })
		if err == nil {
			return nil
		}
		if overrun := context.Cause(j.account.ctx); overrun != nil {
			return overrun
		}
		if j.unrepeatable.Load() || j.account.hasUploads.Load() || !j.account.budget.Retry(ctx, err) {
			return err
		}
	}
}

func (j *job) run(ctx context.Context, request []byte) error {
	run := operations[j.operation]
	if run == nil {
		return fault.New(fault.Other, "the native library has no operation %q; reinstall graphgenpy", j.operation)
	}
	if err := j.account.ctx.Err(); err != nil { // the many small jobs of one call have outgrown its limit
		return err
	}
	result, err := run(ctx, request)
	if err != nil {
		return err
	}
	release, err := j.send(ctx, event{Kind: "done", Body: result})
	if err == nil {
		j.releaseAtEnd(release)
	}
	return err
}

// send hands an event to Wait. What it takes in Python counts against the budget until release is called. If the job is
// released first, so are the objects in the event.
func (j *job) send(ctx context.Context, e event) (release func(), err error) {
	m, err := encode(ctx, e)
	if err == nil {
		release, err = m.holdDecoded()
	}
	if err == nil {
		if j.isOutcome(e) { // Python may be making another call first, from a finalizer or a signal handler
			j.releaseAtEnd(work.Stall(j.account.ctx, answerPatience))
		}
		select {
		case j.events <- m:
			return release, nil
		case <-j.closed:
			release()
			err = context.Canceled
		}
	}
	for _, handle := range m.handles {
		Release(handle)
	}
	return nil, err
}

// isOutcome reports whether nothing is left of the job's work after the event. A block's work only begins with its result.
func (j *job) isOutcome(e event) bool {
	return j.operation != block && (e.Kind == "done" || e.Kind == "error")
}

// Close cancels the job. It waits a moment, so that a database hears of it before the process can exit.
func (j *job) Close() error {
	const patience = 300 * time.Millisecond
	defer j.end()
	close(j.closed)
	j.cancel()
	select {
	case <-j.ended:
	case <-time.After(patience):
	}
	return nil
}

// Wait returns a job's next event. Once in each interval that is a progress event, however many others there are.
func Wait(handle int64, interval time.Duration) []byte {
	j, err := lookup[*job](handle)
	if err != nil {
		return encodePlain(event{Kind: "error", Body: describe(err)})
	}
	if left := interval - time.Since(j.started) + time.Duration(j.reported.Load()); left > 0 {
		select {
		case m := <-j.events:
			return m.Bytes()
		case <-time.After(left):
		}
	}
	j.reported.Store(int64(time.Since(j.started)))
	p, _ := j.monitor.Current()
	return encodePlain(event{Kind: "progress", Body: []any{p.Stage, p.Done, p.Total}})
}

// Reply passes Python's answer to the job's pending [Ask] or [Borrow], and returns once that has read it.
func Reply(handle int64, answer []byte) {
	if j, err := lookup[*job](handle); err == nil {
		if read := j.pending.Swap(nil); read != nil {
			(*read)(answer)
		}
	}
}

// These say how long other jobs wait for the memory of one that is waiting for Python, which may be waiting for them.
const (
	answerPatience = 10 * time.Second
	workPatience   = 10 * time.Minute // see [Laborious]
)

var laboriousTopics = map[string]bool{}

// Laborious says that questions on these topics may take long to answer, as a database's statements do, and that their
// handlers report it if they have to wait for another job. Call it from an init function.
func Laborious(topics ...string) {
	for _, topic := range topics {
		laboriousTopics[topic] = true
	}
}

func patienceFor(topic string) time.Duration {
	if laboriousTopics[topic] {
		return workPatience
	}
	return answerPatience
}

var repeatableTopics = map[string]bool{"warning": true}

// Repeatable says that questions on these topics change nothing, so that a job that has asked them can start again. Call it
// from an init function.
func Repeatable(topics ...string) {
	for _, topic := range topics {
		repeatableTopics[topic] = true
	}
}

// Ask calls Python's handler for the topic, on the thread that waits for the job, and returns its answer. If the
// handler raises, Python releases the job and keeps the exception, and Ask returns [context.Canceled].
func Ask[Answer any](ctx context.Context, topic string, question any) (answer Answer, err error) {
	err = Borrow(ctx, topic, question, func(given Answer) { answer = given })
	return answer, err
}

// Borrow is [Ask] for an answer that holds [Lent] arrays. It calls use within Python's call of [Reply], so neither Ctrl-C
// nor Python's collector can free them in the meantime. Python hears nothing until use returns, so it must be brief.
func Borrow[Answer any](ctx context.Context, topic string, question any, use func(Answer)) error {
	j, ok := ctx.Value(jobKey{}).(*job)
	if !ok {
		return errors.New("bridge: Ask outside a job")
	}
	outcome := make(chan error, 1)
	var read reader = func(data []byte) {
		outcome <- work.Guard(func() error {
			var answer Answer
			err := decode(data, &answer)
			if err == nil {
				use(answer)
			}
			return err
		})
	}
	if !repeatableTopics[topic] {
		j.unrepeatable.Store(true)
	}
	return j.asking.Do(ctx, func() error {
		defer work.Stall(j.account.ctx, patienceFor(topic))()
		j.pending.Store(&read)
		release, err := j.send(ctx, event{Kind: topic, Body: question})
		if err == nil {
			defer release()
			if topic == "item" { // the next may be wanted in an hour, or by a thread that is waiting for memory
				j.setRunning(false)
				defer j.setRunning(true)
			}
			select {
			case err := <-outcome:
				return err
			case <-j.closed:
				err = context.Canceled
			}
		}
		if j.pending.Swap(nil) == nil { // a reply is being read on another thread
			return <-outcome
		}
		return err
	})
}

// Yield hands one item to the Python iterator over the job, and returns when that wants the next.
func Yield(ctx context.Context, item any) error {
	_, err := Ask[Nothing](ctx, "item", item)
	return err
}

// Warn raises a Python warning, unless the job has raised the same one already.
func Warn(ctx context.Context, text string) error {
	if j, ok := ctx.Value(jobKey{}).(*job); ok {
		if _, given := j.warnings.LoadOrStore(text, true); given {
			return nil
		}
	}
	_, err := Ask[Nothing](ctx, "warning", text)
	return err
}

type errorBody struct {
	Kind    fault.Kind `msgpack:"kind"`
	Message string     `msgpack:"message"`
	Line    int        `msgpack:"line"`
	Column  int        `msgpack:"column"`
	Needed  int64      `msgpack:"needed"`
	Allowed int64      `msgpack:"allowed"`
}

func describe(err error) errorBody {
	e, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return errorBody{Kind: fault.Other, Message: err.Error()}
	}
	return errorBody{Kind: e.Kind, Message: err.Error(), Line: e.Line, Column: e.Column, Needed: e.Needed, Allowed: e.Allowed}
}
