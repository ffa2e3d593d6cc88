package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"syscall"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/server/internal/library"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
	"starhash/templates"
	"starhash/web"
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
