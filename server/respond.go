package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/capfile"
	"starhash/server/internal/library"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
	"starhash/templates"
	"starhash/web"
)

// The limits on requests.
const (
	mostWorking   = 64
	mostUploading = 8
	// stall is how long a client may send or take nothing.
	stall = time.Minute
)

// refusal is an error that is the client's to mend.
type refusal struct {
	status int
	text   string
}

func (r *refusal) Error() string { return r.text }

func refuse(status int, format string, args ...any) error {
	return &refusal{status, fmt.Sprintf(format, args...)}
}

type handler func(http.ResponseWriter, *http.Request) error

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

func (s *Server) handle(serve handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		out := &patientWriter{ResponseWriter: w}
		switch err := serve(out, r); {
		case err == nil:
		case out.started:
			panic(http.ErrAbortHandler) // a cut-off download must not look whole
		default:
			s.fail(out, r, err)
		}
	}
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

func statusOf(err error) (status int, text string) {
	var refused *refusal
	switch {
	case errors.As(err, &refused):
		return refused.status, refused.text
	case errors.Is(err, store.ErrNotFound):
		return http.StatusNotFound, "there is no such capture or link; it may have been deleted"
	case errors.As(err, new(*dissect.FilterError)), errors.As(err, new(*capfile.DamageError)):
		status = http.StatusBadRequest
	case errors.As(err, new(*capfile.NotCaptureError)):
		status = http.StatusUnsupportedMediaType
	case errors.As(err, new(*store.TooLargeError)):
		status = http.StatusRequestEntityTooLarge
	case errors.Is(err, live.ErrNameInUse):
		status = http.StatusConflict
	case errors.Is(err, library.ErrFull), errors.Is(err, live.ErrTooManySources), errors.Is(err, context.Canceled):
		status = http.StatusServiceUnavailable
	case errors.Is(err, os.ErrDeadlineExceeded):
		return http.StatusRequestTimeout, fmt.Sprintf("nothing arrived for %v, which is the limit; nothing was stored", stall)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return http.StatusBadRequest, "the request ended before its body did; nothing was stored"
	case errors.Is(err, syscall.ENOSPC):
		return http.StatusInsufficientStorage, "the server's disk is full; delete some captures and try again"
	default:
		return http.StatusInternalServerError, "the server failed; its log says why"
	}
	return status, err.Error()
}

func wantsJSON(r *http.Request) bool {
	return strings.HasPrefix(r.URL.Path, "/api/") || r.URL.Path == "/metrics" || r.Header.Get("Accept") == "application/json"
}

func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	status, text := statusOf(err)
	if status == http.StatusInternalServerError && r.Context().Err() == nil {
		// The pattern, not the path: a path may hold a token or an IMSI.
		s.log.Error("request failed", "route", chi.RouteContext(r.Context()).RoutePattern(), "error", err)
	}
	w.Header().Del("Content-Disposition")
	var badFilter *dissect.FilterError
	switch {
	case wantsJSON(r) && errors.As(err, &badFilter):
		err = reply(w, status, badFilter)
	case wantsJSON(r):
		err = reply(w, status, map[string]string{"error": text})
	default:
		shell := web.Shell{Title: http.StatusText(status), Public: !s.signedIn(r)}
		err = page(w, r, status, templates.Problem(shell, strings.ToUpper(text[:1])+text[1:]+"."))
	}
	if err != nil {
		s.log.Debug("refusal not delivered")
	}
}

func reply(w http.ResponseWriter, status int, value any) error {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(value)
}

// listing is the shape of every list in the API.
type listing[T any] struct {
	Total int `json:"total"`
	Items []T `json:"items"`
}

// replyPart answers with the part of a list that the request asks for.
func replyPart[T any](w http.ResponseWriter, r *http.Request, all []T) error {
	offset, limit, err := window(r)
	if err != nil {
		return err
	}
	offset = min(offset, len(all))
	return reply(w, http.StatusOK, listing[T]{len(all), append([]T{}, all[offset:min(offset+limit, len(all))]...)})
}

func html(ctx context.Context, component templ.Component) (string, error) {
	var out bytes.Buffer
	err := component.Render(ctx, &out)
	return out.String(), err
}

func page(w http.ResponseWriter, r *http.Request, status int, component templ.Component) error {
	text, err := html(r.Context(), component)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, err = io.WriteString(w, text)
	return err
}

// readBody reads a request of limited size.
func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(patient(w, r), limit+1))
	if int64(len(body)) > limit {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d bytes", limit)
	}
	return body, err
}

// readJSON leaves value as it is if there is no body.
func readJSON(w http.ResponseWriter, r *http.Request, value any) error {
	body, err := readBody(w, r, 128<<10)
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(value); err != nil {
		return refuse(http.StatusBadRequest, "the body is not the JSON that this route takes: %v", err)
	}
	return nil
}

// number reads a query parameter that may be absent.
func number(r *http.Request, name string, fallback, least int) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback, nil
	}
	n, err := strconv.ParseInt(text, 10, 48)
	if err != nil || int(n) < least {
		return 0, refuse(http.StatusBadRequest, "%s must be a whole number from %d up", name, least)
	}
	return int(n), nil
}

func window(r *http.Request) (offset, limit int, err error) {
	const usualLimit, mostItems = 100, 10_000
	if offset, err = number(r, "offset", 0, 0); err == nil {
		limit, err = number(r, "limit", usualLimit, 0)
	}
	return offset, min(limit, mostItems), err
}
