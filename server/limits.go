package server

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"time"
)

// The limits on requests.
const (
	mostWorking   = 64
	mostUploading = 8
	// stall is how long a client may send or take nothing.
	stall = time.Minute
)

// patientWriter gives each write its own deadline, so that a long download works and a stalled one ends.
type patientWriter struct {
	http.ResponseWriter
	started bool
}

func (w *patientWriter) Write(b []byte) (int, error) {
	w.started = true
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(stall)) // not every writer has one
	return w.ResponseWriter.Write(b)
}

func (w *patientWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// patientBody does the same for reading a request.
type patientBody struct {
	io.ReadCloser
	control *http.ResponseController
}

func (b patientBody) Read(p []byte) (int, error) {
	_ = b.control.SetReadDeadline(time.Now().Add(stall)) // not every connection has one
	defer func() { _ = b.control.SetReadDeadline(time.Time{}) }()
	return b.ReadCloser.Read(p)
}

func patient(w http.ResponseWriter, r *http.Request) io.ReadCloser {
	return patientBody{r.Body, http.NewResponseController(w)}
}

// Hijack lets the websocket take the connection through handle's writers.
func (w *patientWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(w.ResponseWriter).Hijack()
}

// work is handle for requests that cost time or memory.
func (s *Server) work(serve handler) http.HandlerFunc {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		release, err := take(r.Context(), s.working, "requests")
		if err != nil {
			return err
		}
		defer release()
		return serve(w, r)
	})
}

// take waits a moment for a slot.
func take(ctx context.Context, slots chan struct{}, what string) (release func(), err error) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	select {
	case slots <- struct{}{}:
		return func() { <-slots }, nil
	case <-ctx.Done():
		return nil, refuse(http.StatusServiceUnavailable, "%d %s are in progress, which is the limit; try again shortly", cap(slots), what)
	}
}
