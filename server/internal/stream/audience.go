package stream

import (
	"net/http"
	"slices"
	"sync"
	"time"

	"starhash/server/internal/httpx"
)

const (
	maxViewers = 256
	// maxWatched bounds the captures that websockets keep open, so that pages can still open others.
	maxWatched = 32
	// silentAfter is how long a viewer may go without answering the ping of each second, and still keep its seat from others.
	silentAfter = time.Second + httpx.StalledAfter
)

// audience holds a seat for each open websocket.
type audience struct {
	lock  sync.Mutex
	seats []*seat
}

type seat struct {
	capture  string
	answered time.Time
	// end closes the websocket.
	end func()
}

// admit gives a new viewer a seat. If there is none, it first ends the websockets that nobody reads.
func (a *audience) admit(capture string, end func()) (*seat, error) {
	a.lock.Lock()
	defer a.lock.Unlock()
	if a.checkRoom(capture) != nil {
		a.endSilent()
	}
	if err := a.checkRoom(capture); err != nil {
		return nil, err
	}
	taken := &seat{capture, time.Now(), end}
	a.seats = append(a.seats, taken)
	return taken, nil
}

func (a *audience) checkRoom(capture string) error {
	watched := map[string]bool{capture: true}
	for _, s := range a.seats {
		watched[s.capture] = true
	}
	switch {
	case len(a.seats) == maxViewers:
		return httpx.Errorf(http.StatusServiceUnavailable, "%d websockets are open, which is the limit", maxViewers)
	case len(watched) > maxWatched:
		return httpx.Errorf(http.StatusServiceUnavailable, "websockets are open on %d captures, which is the limit", maxWatched)
	}
	return nil
}

func (a *audience) endSilent() {
	var staying []*seat
	for _, s := range a.seats {
		if time.Since(s.answered) < silentAfter {
			staying = append(staying, s)
		} else {
			s.end()
		}
	}
	a.seats = staying
}

func (a *audience) noteAnswer(s *seat) {
	a.lock.Lock()
	defer a.lock.Unlock()
	s.answered = time.Now()
}

func (a *audience) leave(s *seat) {
	a.lock.Lock()
	defer a.lock.Unlock()
	a.seats = slices.DeleteFunc(a.seats, func(other *seat) bool { return other == s })
}

func (a *audience) size() int {
	a.lock.Lock()
	defer a.lock.Unlock()
	return len(a.seats)
}
