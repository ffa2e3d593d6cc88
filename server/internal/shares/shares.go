// Package shares makes and opens share links, which show one transaction or
// flow to someone who has not signed in.
package shares

import (
	"errors"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
	"starhash/web"
)

// Service keeps links in a store.
type Service struct {
	store  *store.Store
	origin func(*http.Request) string
}

// New returns a Service. origin returns the scheme and host that links begin with.
func New(s *store.Store, origin func(*http.Request) string) *Service {
	return &Service{store: s, origin: origin}
}

// Create makes a link. With a lifetime of 0 it lasts until it is revoked.
func (s *Service) Create(r *http.Request, c collection.Capture, t *dissect.Transaction, options Options, lifetime time.Duration) (web.Share, error) {
	snapshot, _, err := s.TakeSnapshot(r.Context(), c, t, options)
	if err != nil {
		return web.Share{}, err
	}
	if _, err := s.Detail(r, snapshot); err != nil { // a link that would not open is not made
		return web.Share{}, err
	}
	share := store.Share{Capture: c.ID, CaptureName: c.Stored.Name, Transaction: t.ID, Flow: options.Flow, Snapshot: snapshot}
	if lifetime > 0 {
		share.Expires = time.Now().UTC().Add(lifetime + time.Second).Truncate(time.Second)
	}
	err = s.store.AddShare(&share)
	return s.describe(r, share), err
}

// List describes the working links into a capture, or into all captures if its ID is empty.
func (s *Service) List(r *http.Request, capture string) ([]web.Share, error) {
	stored, err := s.store.Shares(capture)
	described := make([]web.Share, len(stored))
	for i, share := range stored {
		described[i] = s.describe(r, share)
	}
	return described, err
}

func (s *Service) describe(r *http.Request, share store.Share) web.Share {
	link := Describe(share.Mask)
	link.ID, link.URL = share.ID, s.origin(r)+"/s/"+share.Token
	link.Capture, link.CaptureName, link.CaptureIsGone = share.Capture, share.CaptureName, share.CaptureIsGone
	link.Transaction, link.Flow = share.Transaction, share.Flow
	link.Created, link.Expires = share.Created, share.Expires
	return link
}

// Describe gives a link that says only how it is masked.
func Describe(mask store.Mask) web.Share {
	return web.Share{
		Masked:    mask != store.Unmasked,
		HideText:  mask == store.TextHidden,
		TextShown: mask == store.TextShown,
	}
}

// Open returns the link that the route's {token} names, and its snapshot. The link has only what its visitors may see.
func (s *Service) Open(r *http.Request) (web.Share, store.Snapshot, error) {
	share, err := s.store.ShareByToken(chi.URLParam(r, "token"))
	if errors.Is(err, store.ErrNotFound) {
		err = httpx.Errorf(http.StatusNotFound, "this link has expired, was revoked, or is not whole; ask its sender for a new one")
	}
	if err == nil {
		err = clientError(share.Check())
	}
	if err != nil {
		return web.Share{}, store.Snapshot{}, err
	}
	link := Describe(share.Mask)
	link.URL, link.Expires = "/s/"+share.Token, share.Expires
	return link, share.Snapshot, nil
}

// Revoke ends a link.
func (s *Service) Revoke(id string) error { return s.store.Revoke(id) }
