package server

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/server/internal/library"
	"starhash/server/internal/store"
	"starhash/web"
)

// capture is a stored capture with its index.
type capture struct {
	*library.Open
	stored store.Capture
}

type captureHandler func(http.ResponseWriter, *http.Request, capture) error

func (s *Server) withCapture(serve captureHandler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return s.using(chi.URLParam(r, "id"), func(c capture) error { return serve(w, r, c) })
	}
}

func (s *Server) using(id string, use func(capture) error) error {
	stored, err := s.store.Capture(id)
	if err != nil {
		return err
	}
	open, err := s.library.Acquire(stored)
	if err != nil {
		return err
	}
	defer open.Release()
	return use(capture{open, stored})
}

// briefly waits for the index just so long that a page still feels immediate, and for a large capture only until it has rows.
func (c capture) briefly(ctx context.Context) library.Status {
	ctx, cancel := context.WithTimeout(ctx, 400*time.Millisecond)
	defer cancel()
	const small = 16 << 20
	return c.Await(ctx, func(s library.Status) bool {
		return s.State == library.Live || c.stored.Size > small && s.Transactions > 0
	})
}

func (s *Server) describe(c store.Capture) *web.Capture {
	described := &web.Capture{
		ID: c.ID, URL: "/c/" + c.ID, Name: c.Name, Source: c.Source, State: library.Ready, Progress: 1, Frames: c.Frames, Transactions: c.Transactions,
		Size: c.Size, Created: c.Created, Pinned: c.Pinned, Note: c.Note, Notes: c.Notes, Shares: c.Shares, DecodeAs: append([]string{}, c.DecodeAs...),
	}
	if status, open := s.library.Status(c.ID); open {
		described.State, described.Progress, described.Error = status.State, status.Progress, status.Error
		described.Frames, described.Transactions = status.Frames, status.Transactions
	} else if c.Frames < 0 {
		described.State, described.Progress, described.Frames = library.Indexing, 0, 0
	}
	return described
}

func (s *Server) describeOpen(c capture) *web.Capture {
	described := s.describe(c.stored)
	described.Summary = new(c.Summary())
	described.Size = cmp.Or(described.Size, described.Summary.Bytes)
	return described
}

// allCaptures leaves out the current recording while it is empty.
func (s *Server) allCaptures() (all []*web.Capture, err error) {
	stored, err := s.store.Captures()
	for _, c := range stored {
		if described := s.describe(c); described.State != library.Live || described.Frames > 0 {
			all = append(all, described)
		}
	}
	return all, err
}

func (s *Server) listCaptures(w http.ResponseWriter, r *http.Request) error {
	all, err := s.allCaptures()
	if err != nil {
		return err
	}
	part := strings.ToLower(r.URL.Query().Get("filter"))
	return replyPart(w, r, slices.DeleteFunc(all, func(c *web.Capture) bool { return !strings.Contains(strings.ToLower(c.Name), part) }))
}

func (s *Server) getCapture(w http.ResponseWriter, _ *http.Request, c capture) error {
	return reply(w, http.StatusOK, s.describeOpen(c))
}

const longestName = 200

// cleanName makes a name fit for one line. It is only ever shown: files are named by ID.
func cleanName(name string) string {
	runes := []rune(strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, name)))
	return string(runes[:min(len(runes), longestName)])
}

func validateRules(rules []string) error {
	if err := (dissect.Options{DecodeAs: rules}).Validate(); err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	return nil
}

func (s *Server) refuseIfRecording(id string) error {
	if status, _ := s.library.Status(id); status.State == library.Live {
		return refuse(http.StatusConflict, "this recording is still being written; try again once it has rotated")
	}
	return nil
}

func (s *Server) editCapture(w http.ResponseWriter, r *http.Request) error {
	var edit store.Edit
	before, err := s.store.Capture(chi.URLParam(r, "id"))
	if err = errors.Join(err, readJSON(w, r, &edit)); err != nil {
		return err
	}
	if edit.Name != nil {
		if *edit.Name = cleanName(*edit.Name); *edit.Name == "" {
			return refuse(http.StatusBadRequest, "the name must not be empty")
		}
	}
	if edit.Note != nil {
		err = validateNote(*edit.Note)
	}
	rereads := edit.DecodeAs != nil && !slices.Equal(*edit.DecodeAs, before.DecodeAs)
	if rereads {
		err = errors.Join(err, validateRules(*edit.DecodeAs), s.refuseIfRecording(before.ID))
	}
	if err == nil {
		err = s.store.Edit(before.ID, edit)
	}
	if err != nil {
		return err
	}
	if rereads {
		s.library.Forget(before.ID)
	}
	return s.withCapture(s.getCapture)(w, r)
}

func (s *Server) deleteCapture(w http.ResponseWriter, r *http.Request) error {
	id := chi.URLParam(r, "id")
	_, missing := s.store.Capture(id)
	broken, err := s.shares(r, id)
	if err = errors.Join(missing, err, s.refuseIfRecording(id)); err == nil {
		err = s.library.Delete(id)
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, map[string]any{"id": id, "brokenShares": broken})
}
