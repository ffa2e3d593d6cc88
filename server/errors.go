package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/intake"
	"starhash/internal/panics"
	"starhash/server/internal/cluster"
	"starhash/server/internal/history"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
	"starhash/templates"
	"starhash/web"
)

// statusOf returns the status and the text with which an error is answered.
func statusOf(err error) (status int, text string) {
	if away, isAway := errors.AsType[*cluster.AwayError](err); isAway {
		return http.StatusServiceUnavailable, away.Error()
	}
	switch {
	case errors.Is(err, cluster.ErrNoSpace):
		return http.StatusInsufficientStorage, cluster.ErrNoSpace.Error()
	case errors.Is(err, live.ErrNotStored):
		return http.StatusServiceUnavailable, "the packets cannot be recorded now; the server's live page says why"
	case errors.Is(err, store.ErrNotFound):
		return http.StatusNotFound, "there is no such capture or link; it may have been deleted"
	case errors.Is(err, history.ErrUnavailable):
		status = http.StatusServiceUnavailable
	case errors.Is(err, history.ErrBadCursor), errors.As(err, new(*dissect.FilterError)), errors.As(err, new(*capfile.DamageError)):
		status = http.StatusBadRequest
	case errors.As(err, new(*capfile.NotCaptureError)), errors.As(err, new(*capfile.ArchiveError)):
		status = http.StatusUnsupportedMediaType
	case errors.As(err, new(*store.TooLargeError)):
		status = http.StatusRequestEntityTooLarge
	case errors.Is(err, intake.ErrNameInUse):
		status = http.StatusConflict
	case errors.Is(err, indexes.ErrTooManyOpen), errors.Is(err, intake.ErrTooManySources), errors.Is(err, context.Canceled):
		status = http.StatusServiceUnavailable
	case errors.Is(err, os.ErrDeadlineExceeded):
		return http.StatusRequestTimeout, fmt.Sprintf("nothing arrived for %v, which is the limit; nothing was stored", httpx.StallTimeout)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return http.StatusBadRequest, "the request ended before its body did; nothing was stored"
	case errors.Is(err, panics.ErrPanic):
		status = http.StatusInternalServerError
	case errors.Is(err, history.ErrDamaged):
		status = http.StatusInternalServerError
	case store.IsDamaged(err):
		return http.StatusInternalServerError, "the server's catalogue is damaged; restart the server, and it says how to go on"
	case store.IsDiskFull(err):
		return http.StatusInsufficientStorage, "the server's disk is full; delete some captures and try again"
	default:
		return httpx.StatusOf(err)
	}
	return status, err.Error()
}

// writeError answers with a handler's error, as JSON or as a page.
func (s *Server) writeError(w http.ResponseWriter, r *http.Request, err error) {
	status, text := statusOf(err)
	// A connection to PostgreSQL that ends can look like a request that does.
	if s.cluster != nil && (status == http.StatusInternalServerError || errors.Is(err, io.ErrUnexpectedEOF)) && r.Context().Err() == nil {
		err = s.cluster.Blame(r.Context(), err)
		status, text = statusOf(err)
	}
	if status == http.StatusInternalServerError && r.Context().Err() == nil {
		// Log the route's pattern, because the path may hold a token or an IMSI.
		s.log.Error("request failed", "route", chi.RouteContext(r.Context()).RoutePattern(), "error", err)
	}
	w.Header().Del("Content-Disposition")
	var badFilter *dissect.FilterError
	switch {
	case httpx.WantsJSON(r) && errors.As(err, &badFilter):
		err = httpx.JSON(w, status, badFilter)
	case httpx.WantsJSON(r):
		err = httpx.JSON(w, status, map[string]string{"error": text})
	default:
		shell := web.Shell{Title: http.StatusText(status), Public: !s.guard.SignedIn(r), Reload: errors.As(err, new(*cluster.AwayError)) && r.Method == http.MethodGet}
		err = httpx.HTML(w, r, status, templates.Problem(shell, web.Sentence(text)))
	}
	if err != nil {
		s.log.Debug("error not delivered")
	}
}
