// Package httpx holds what all of the server's handlers share: routes whose
// handlers return errors, bounded requests, and JSON and HTML responses.
package httpx

import (
	"bytes"
	"io"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/internal/panics"
)

const (
	// maxCostly is how many requests to costly routes may run at once.
	maxCostly = 64
	// maxCostlyBody is more than any costly route takes.
	maxCostlyBody = 16 << 20
)

// Handler serves a request, or returns the error to answer it with.
type Handler func(http.ResponseWriter, *http.Request) error

// Middleware runs before a route's handler, and may answer in its place.
type Middleware func(next http.Handler) Handler

// Router adds Handlers to a chi router.
type Router struct {
	mux        chi.Router
	writeError func(http.ResponseWriter, *http.Request, error)
	costly     *Limiter
	stalls     *stalls
	panics     *panics.Guard
}

// NewRouter returns a Router that passes each handler's error to writeError. A panic is such an error too.
func NewRouter(mux chi.Router, guard *panics.Guard, writeError func(http.ResponseWriter, *http.Request, error)) Router {
	costly := NewLimiter(maxCostly, "requests", time.Second)
	return Router{mux: mux, panics: guard, writeError: writeError, costly: costly, stalls: new(stalls)}
}

// Handle adds a route.
func (r Router) Handle(method, pattern string, serve Handler) {
	r.mux.Method(method, pattern, r.Adapt(func(w http.ResponseWriter, request *http.Request) error {
		return r.panics.Do(method+" "+pattern, func() error { return serve(w, request) })
	}))
}

// HandleCostly adds a route that takes much time or memory.
func (r Router) HandleCostly(method, pattern string, serve Handler) {
	r.Handle(method, pattern, r.Costly(serve))
}

// Costly puts a handler under the one limit that all costly ones share.
// The body is read before it runs and the response is sent after it, so a slow client holds up nobody.
// A handler whose response may be large needs a Limiter of its own instead.
func (r Router) Costly(serve Handler) Handler {
	limited := r.costly.Limit(serve)
	return func(w http.ResponseWriter, request *http.Request) error {
		if request.Method != http.MethodGet && request.Method != http.MethodHead {
			body, err := readUpTo(w, request, maxCostlyBody)
			if err != nil {
				return err
			}
			request.Body = io.NopCloser(bytes.NewReader(body))
		}
		response := &heldResponse{ResponseWriter: w, status: http.StatusOK}
		if err := limited(response, request); err != nil {
			return err
		}
		request.Body = http.NoBody // it is not to stay in memory while the response is sent
		return response.send()
	}
}

// Use runs a middleware before every request, including those that match no route.
func (r Router) Use(m Middleware) { r.mux.Use(r.adaptMiddleware(m)) }

// With returns a Router whose routes run a middleware first.
func (r Router) With(m Middleware) Router {
	r.mux = r.mux.With(r.adaptMiddleware(m))
	return r
}

func (r Router) adaptMiddleware(m Middleware) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler { return r.Adapt(m(next)) }
}

// Adapt turns a Handler into one of net/http.
func (r Router) Adapt(serve Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		out, isWatched := w.(*clientWriter) // behind a middleware it is
		if !isWatched {
			out, request = watchClient(w, request, r.stalls)
			defer out.finish()
		}
		switch err := serve(out, request); {
		case err == nil:
		case out.started:
			// It is too late for an error status. Breaking the connection keeps a partial download from looking complete.
			panic(http.ErrAbortHandler)
		default:
			r.writeError(out, request, err)
		}
	}
}
