package httpx

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"slices"
	"time"
)

// clientWriter writes in steps that each have a deadline, so that a long download works and a stalled one ends.
type clientWriter struct {
	http.ResponseWriter
	client  *Client
	control *http.ResponseController
	body    *requestBody
	started bool
}

// watchClient prepares a request that has just arrived.
func watchClient(w http.ResponseWriter, r *http.Request, all *stalls) (*clientWriter, *http.Request) {
	out := &clientWriter{ResponseWriter: w, client: &Client{stalls: all}, control: http.NewResponseController(w)}
	r = r.WithContext(context.WithValue(r.Context(), clientKey{}, out.client))
	out.body = &requestBody{ReadCloser: r.Body, isDone: r.ContentLength == 0}
	r.Body = out.body
	return out, r
}

func (w *clientWriter) Write(b []byte) (written int, err error) {
	w.started = true
	w.giveUpOnBody()
	for part := range slices.Chunk(b, step) {
		n, err := w.client.Transfer(len(b), StallTimeout, w.control.SetWriteDeadline, func() (int, error) {
			return w.ResponseWriter.Write(part)
		})
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// giveUpOnBody bounds net/http's wait for the rest of a body that the handler did not read.
func (w *clientWriter) giveUpOnBody() {
	if !w.body.isDone {
		w.body.isDone = true
		_ = w.control.SetReadDeadline(time.Now().Add(StalledAfter)) // not every connection supports deadlines
	}
}

// finish bounds what net/http sends after the handler has returned.
func (w *clientWriter) finish() {
	w.giveUpOnBody()
	_ = w.control.SetWriteDeadline(time.Now().Add(StallTimeout))
}

func (w *clientWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// Hijack lets a websocket take over the connection.
func (w *clientWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) { return w.control.Hijack() }

// requestBody notes when a body has been read to its end.
type requestBody struct {
	io.ReadCloser
	isDone bool
}

func (b *requestBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if errors.Is(err, io.EOF) {
		b.isDone = true
	}
	return n, err
}

// clientReader gives each read its own deadline, so that a long upload works and a stalled one ends.
type clientReader struct {
	request *http.Request
	control *http.ResponseController
	// held returns the memory that waits for the rest of the body.
	held func() int
}

func (r clientReader) Read(p []byte) (int, error) {
	return ClientOf(r.request.Context()).Transfer(r.held(), StallTimeout, r.control.SetReadDeadline, func() (int, error) {
		return r.request.Body.Read(p)
	})
}

// Body returns the request's body, for a handler that does not keep it in memory.
func Body(w http.ResponseWriter, r *http.Request) io.Reader {
	return clientReader{r, http.NewResponseController(w), func() int { return 0 }}
}

// readUpTo reads the first bytes of a body into memory.
func readUpTo(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	var body bytes.Buffer
	_, err := body.ReadFrom(io.LimitReader(clientReader{r, http.NewResponseController(w), body.Cap}, limit))
	return body.Bytes(), err
}

// heldResponse keeps a response's body in memory until its handler has returned.
type heldResponse struct {
	http.ResponseWriter
	status int
	body   []byte
}

func (h *heldResponse) WriteHeader(status int) { h.status = status }

func (h *heldResponse) Write(b []byte) (int, error) {
	h.body = append(h.body, b...)
	return len(b), nil
}

func (h *heldResponse) send() error {
	h.ResponseWriter.WriteHeader(h.status)
	_, err := h.ResponseWriter.Write(h.body)
	return err
}
