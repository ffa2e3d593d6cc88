package httpx

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"time"
)

// StallTimeout is how long a client may go without sending or accepting a byte.
const StallTimeout = time.Minute

// deadlineWriter gives each write its own deadline, so that a long download works and a stalled one ends.
type deadlineWriter struct {
	http.ResponseWriter
	started bool
}

func (w *deadlineWriter) Write(b []byte) (int, error) {
	w.started = true
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(StallTimeout)) // not every writer supports deadlines
	return w.ResponseWriter.Write(b)
}

func (w *deadlineWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// Hijack lets a websocket take over the connection.
func (w *deadlineWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(w.ResponseWriter).Hijack()
}

type deadlineReader struct {
	body    io.Reader
	control *http.ResponseController
}

func (r deadlineReader) Read(p []byte) (int, error) {
	_ = r.control.SetReadDeadline(time.Now().Add(StallTimeout)) // not every connection supports deadlines
	defer func() { _ = r.control.SetReadDeadline(time.Time{}) }()
	return r.body.Read(p)
}

// Body returns the request's body. Each read has its own deadline, so that a long upload works and a stalled one ends.
func Body(w http.ResponseWriter, r *http.Request) io.Reader {
	return deadlineReader{r.Body, http.NewResponseController(w)}
}
