package dissect

import (
	"fmt"
	"path"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/rule"
)

// panicLog records the frames on which our own code panicked. Such a bug must cost that frame
// and no more, on whichever goroutine it strikes. It is safe for concurrent use.
type panicLog struct {
	lock sync.Mutex
	// reasons holds what went wrong, by frame. It is bounded, so others counts the frames beyond it.
	reasons map[uint32]string
	others  int
	// used tells that there are any reasons, which spares most frames the lock.
	used atomic.Bool
}

// guard does some work on a frame, and tells whether it came to its end.
func (l *panicLog) guard(frame uint32, work func()) (finished bool) {
	defer func() {
		if !finished {
			l.record(frame, recover())
		}
	}()
	work()
	return true
}

// record must be called by the deferred function that recovered, while the stack still shows the panic.
func (l *panicLog) record(frame uint32, reason any) {
	const mostRecorded = 100_000
	l.lock.Lock()
	defer l.lock.Unlock()
	l.used.Store(true)
	switch _, known := l.reasons[frame]; {
	case known:
	case len(l.reasons) == mostRecorded:
		l.others++
	case l.reasons == nil:
		l.reasons = map[uint32]string{frame: describePanic(reason)}
	default:
		l.reasons[frame] = describePanic(reason)
	}
}

func (l *panicLog) count() int {
	l.lock.Lock()
	defer l.lock.Unlock()
	return len(l.reasons) + l.others
}

// findings gives the frame's finding, if it has one.
func (l *panicLog) findings(frame uint32) []Finding {
	if !l.used.Load() {
		return nil
	}
	l.lock.Lock()
	defer l.lock.Unlock()
	reason, failed := l.reasons[frame]
	if !failed {
		return nil
	}
	text := "starhash failed on this frame (" + reason + "). That is a fault of starhash, not of the capture."
	return []Finding{finding(&rule.Fault{Rule: rule.DecoderFault, Text: text, Field: field.Data.Name}, frame)}
}

// describePanic says what happened and where. It leaves out any value that could hold a subscriber's data.
func describePanic(reason any) string {
	what := "a panic"
	switch reason := reason.(type) {
	case runtime.Error:
		what = strings.TrimPrefix(reason.Error(), "runtime error: ")
	case decode.DriftError:
		what = reason.Error()
	}
	var callers [32]uintptr
	frames, panicked := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])]), false
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if inRuntime := strings.HasPrefix(frame.Function, "runtime."); panicked && !inRuntime {
			return fmt.Sprintf("%s at %s:%d", what, path.Base(frame.File), frame.Line)
		}
		panicked = panicked || frame.Function == "runtime.gopanic"
	}
	return what
}
